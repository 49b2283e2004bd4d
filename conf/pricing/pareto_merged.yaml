# Labels that are nearly dominated are dropped too, by tolerances kappa that each source adapts every round.
#
# Written by `make conf` from crewlab.pricing.pareto_merged.ParetoMerged.

name: pareto_merged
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
# the effort that a source may spend; above it its tolerances double, below half they halve. The paper measures time;
# counting labels keeps runs repeatable.
labels_per_node: 4.0
# no tolerance exceeds this share of the spread of its cost or resource among the source's labels.
coarsest: 0.25
# the share at which a source's tolerances start. With 0 its first round is exact.
initial: 0.0
# return a good path through every node, and not only the paper's Pareto-optimal ones.
through_nodes: true
