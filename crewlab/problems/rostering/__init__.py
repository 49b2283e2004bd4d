"""Crew rostering: trips are given to named crew members, fairly (Ryan 1990; Zhao, Liu and Wang)."""
