"""Keeps what a test registers from the other tests."""

from unittest.mock import patch

from crewlab import registry


def forgetting_registrations():
    """A context in which the registry is a copy."""
    known = {
        family: {name: registry.find(family, name) for name in registry.names(family)} for family in registry.FAMILIES
    }
    return patch.object(registry, "_classes", known)
