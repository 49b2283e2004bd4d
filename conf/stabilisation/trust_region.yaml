# At the root, each task's dual may rise by its own radius from one round to the next.
#
# Written by `make conf` from crewlab.stabilisation.trust_region.TrustRegion.

name: trust_region
# the first and least, as a share of the mean cost per row of the first columns.
radius: 0.06
# the factor by which a radius grows or shrinks.
growth: 1.5
