# The default for pairings under limits on the bases' daily duties, up to 2,500 legs. Cuts lift the bound far more than
# the tree does, so that gets little of the work.
method: {name: colgen, cut_rounds: 12, most_tree_share: 0.2}
selection: sprint
pricing: pareto
lp: pdhg
branching: rapid
stabilisation: boxstep
partial_pricing: narrowing
heuristics: [rounding, finishing, cut_diving]
cuts: [subset_rows]
node_order: best_first
gap: 0.001
