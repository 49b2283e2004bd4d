# From the root and later nodes, take a few columns at a time, with one round of pricing after each step.
#
# Written by `make conf` from crewlab.heuristics.paced_diving.PacedDiving.

paced_diving:
  name: paced_diving
  # of `lp=pdhg`, for each LP.
  engine_steps: 200
  # before a step, columns are rewarded by alpha x^2 times the mean cost of their rows.
  alpha: 0.007
  # a step takes the columns from this value on, up to twice its share.
  threshold: 0.95
  # it goes on to lesser values until it has covered this share of the open tasks.
  step_share: 0.03
  # after one step in so many, pricing is on the whole network, and else partial.
  whole_every: 12
  # a step may be followed by so many further rounds, unless the dive is in a hurry.
  mending_rounds: 2
  # rounds end once the LP can fall by no more than about this share.
  accuracy: 0.003
