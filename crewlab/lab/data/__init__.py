"""`crewlab data`: the public instances, where they come from, and how a copy is recognised."""
