"""`crewlab bench`: suites that are timed side by side, one run at a time and without tracking."""
