# Under pricing: half the sum of a few rows, rounded down. The rows are tasks, and bases' duties on a day.
#
# Written by `make conf` from crewlab.cuts.subset_rows.SubsetRowCuts.

subset_rows:
  name: subset_rows
  # in one cut.
  most_rows: 7
  # the most cuts that a round adds.
  per_round: 300
  # a row is in at most so many of a round's cuts.
  overlap: 4
  # a cut that is broken by less is not added.
  least_violation: 0.05
  # these cuts are priced on graphs that keep their dominated arcs. If those hold more, none is added.
  most_arcs: 2000000
