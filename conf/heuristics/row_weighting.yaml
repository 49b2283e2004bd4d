# Solve the most wasteful part of a cover again and again, by a local search that weighs the rows it leaves open.
#
# Written by `make conf` from crewlab.heuristics.row_weighting.RowWeighting.

row_weighting:
  name: row_weighting
  # a turn solves so many.
  parts: 10
  # the search in a part has so many columns of each row, those of least reduced cost.
  per_row: 5
  # and makes so many steps for each row.
  steps_per_row: 50
