# HiGHS's MIP solver on all columns at once, on one thread; with `branching=none`, its LP solver.
# Families used: branching.
#
# Written by `make conf` from crewlab.methods.direct.Direct.

name: direct
# for `branching=none`: the `dual` or `primal` simplex method, or `barrier` with crossover.
algorithm: dual
# `highs`; `scip` for integer solutions of binary columns; or `cft`, a heuristic for set covering.
solver: highs
