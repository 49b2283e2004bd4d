# Start from a solution found by simulated annealing, for a problem that has moves for it, as rostering has.
#
# Written by `make conf` from crewlab.heuristics.annealing.Annealing.

annealing:
  name: annealing
  # a base with more people starts from a greedy pass, and is annealed in teams of at most so many, side by side. Null
  # anneals every base as a whole, with a table of all its people and trips.
  team_size: 250
  # where callbacks harm the annealed roster, anneal on with moves that they accept. False only drops trips until they
  # accept each line.
  repair: true
