# Pareto-optimal labels leg by leg, which carry the limits of their duty. A node keeps only its best few.
#
# Written by `make conf` from crewlab.pricing.leg_labels.LegLabels.

name: leg_labels
# the most that a source contributes to a round.
paths: 4000
# each leg is in at most this many of a round's columns.
overlap: 30
# the network learns which duties the users' functions reject or charge, and offers their rivals.
refine: true
# with `refine`, searches that need not prove anything keep to limits guessed from the rejections.
guess_limits: true
# with both, a proof begins by asking about every duty beyond those limits that could be attractive.
ask_ahead: true
# and in at most this many from one source.
source_overlap: 12
# the labels that a node keeps, except in a proof.
width: 1
# in a proof, they grow with each pass up to this many.
most_width: 1024
# the share of the sources that a round of partial pricing searches.
sources: 0.5
# such a round also draws for each source how many days its pairings may last. While the duals are too high, the longest
# pairings would else hide the short ones that the LP needs.
shortened: true
# a proof is put off while its first pass costs the bound more than this share of the run's gap.
promising: 0.1
# in a proof, a leg's dual falls in proportion to this power of the attraction of its routes; with 0, all legs of a
# route fall alike.
blame: 4.0
