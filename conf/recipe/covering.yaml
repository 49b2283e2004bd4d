# The default for a matrix of covering rows.
method: subproblem
selection: primal_dual
pricing: pareto
lp: dense
branching: ryan_foster
stabilisation: none
partial_pricing: none
heuristics: [rounding, row_weighting, windows]
cuts: []
node_order: dive
gap: 0.0
