# Before the root, build a schedule window by window. Its columns and the windows' duals are the root's start.
#
# Written by `make conf` from crewlab.heuristics.rolling_horizon.RollingHorizon.

rolling_horizon:
  name: rolling_horizon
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
  # a window settles so many.
  days: 4.0
  # it holds so many further days, which should be enough for a long column.
  overlap: 4.0
  # deadheads may begin so many days before it.
  lead_in: 1.0
  # of column generation before a window's dive, at most.
  rounds: 40
  # the windows hurry if they would take more than this share of the time that is left.
  time_share: 0.6
  # start the root from the windows' columns and duals.
  suggest: true
