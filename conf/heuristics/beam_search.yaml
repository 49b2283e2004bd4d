# Build many partitions side by side, column by column, and go on with those whose smoothed duals promise most.
#
# Written by `make conf` from crewlab.heuristics.beam_search.BeamSearch.

beam_search:
  name: beam_search
  # it begins once the tree has so many nodes, if there is no solution or the gap is 20% or more. A gap of half that
  # waits twice as long, and so on; one of 50% does not wait. Slow nodes count as several.
  after_nodes: 50
  # it stays out if the root's LP values add up to more, since its search would be too deep.
  most_columns: 30
  # of the smoothing, as a share of the mean cost of a column in the root's LP solution.
  temperature: 0.02
  # each partial partition moves the dual of every open row so many times.
  sweeps: 3
