"""The limits and prices, in minutes, as the graph and the pricer use them. `checker.py` states the rules by itself."""

MOST_SPAN = 840
MOST_WORK = 600
MOST_DRIVING = 540
MOST_BLOCK = 240
MOST_SPLITS = 2

# Free time between two legs is a break, a long break or a split from these lengths on.
BREAK = 15
LONG_BREAK = 30
SPLIT = 180
# A driving block ends at a gap of LONG_BREAK, at its second of MEDIUM_GAP, or at its third of BREAK.
MEDIUM_GAP = 20

# From this much work on, a shift needs a long break, and a break that begins within this time.
WORK_WITHOUT_REST = 360
# Above this much work, its breaks must add up to ALL_BREAKS.
LONG_WORK = 540
ALL_BREAKS = 45

# Breaks are paid within this time of either end of the shift.
PAID_MARGIN = 120
# The unpaid time has the higher cap if there is a long break that keeps this far from both ends.
CENTRE_MARGIN = 180
MOST_UNPAID = 90
MOST_UNPAID_OFF_CENTRE = 60

LEAST_PAID = 390
WORK_PRICE = 2
CHANGE_PRICE = 30
SPLIT_PRICE = 180
