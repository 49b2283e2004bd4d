# Pareto-optimal labels over additive cost and resources, pruned by completion bounds.
#
# Written by `make conf` from crewlab.pricing.pareto.Pareto.

name: pareto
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
# return a good path through every node, and not only the paper's Pareto-optimal ones.
through_nodes: true
