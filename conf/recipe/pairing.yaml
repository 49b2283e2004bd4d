# The default for pairings.
method: colgen
selection: sprint
pricing: pareto
lp: pdhg
branching: rapid
stabilisation: boxstep
partial_pricing: narrowing
heuristics: [rounding, finishing, diving, windows]
cuts: []
node_order: best_first
gap: 0.001
