# Depth-first branch and bound, pruned by the Lagrangian relaxation of the resource limits (2b) and penalties.
#
# Written by `make conf` from crewlab.pricing.lagrangian.Lagrangian.

name: lagrangian
# the most that a source contributes to a round.
paths: 2000
# each task is in at most this many of a round's columns, for each crew that it needs.
overlap: 40
# the network learns which duties the users' functions reject or charge, and offers their rivals.
refine: true
# with `refine`, searches that need not prove anything keep to limits guessed from the rejections.
guess_limits: true
# with both, a proof begins by asking about every duty beyond those limits that could be attractive.
ask_ahead: true
# a source is searched so many times a round at most, each time without the tasks of the paths before.
passes: 8
# the multipliers of a source are improved so many times a round at most, each for a shortest path tree.
steps: 6
