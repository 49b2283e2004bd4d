"""The exact pricer. Read `pricer.py` first; `labels.py` has the rules."""
