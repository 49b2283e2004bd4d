# The default for a matrix in which some row has an upper side, as in set partitioning.
method: subproblem
selection: primal_dual
pricing: pareto
lp: dense
branching: ryan_foster
stabilisation: none
partial_pricing: none
heuristics: [rounding, beam_search]
cuts: [cliques]
node_order: dive
gap: 0.0
