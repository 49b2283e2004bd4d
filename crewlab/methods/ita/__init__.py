"""Paek's iterative time-constraint addition. Importing the package registers `method=ita`."""

from crewlab.methods.ita.method import Ita

__all__ = ["Ita"]
