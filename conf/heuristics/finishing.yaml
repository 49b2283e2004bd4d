# When time runs short and there is no good schedule, dive from the present LP at a pace that ends in time.
#
# Written by `make conf` from crewlab.heuristics.finishing.Finishing.

finishing:
  name: finishing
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
  # time is short when less is left than so many of the root's rounds take.
  reserve: 70.0
  # and less than this share of the time that the search had.
  reserve_share: 0.55
  # a root that has used this share of the time limit is interrupted once before that, for a quick schedule; with 1 it
  # is not.
  early: 0.25
  # a schedule that costs at most this share more than the present LP needs no other.
  good_enough: 0.02
