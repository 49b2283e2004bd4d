"""The data that every layer shares. It imports nothing else of crewlab."""
