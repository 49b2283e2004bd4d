# Galia and Hjorring: the Pareto-optimal paths at the sinks, with merging from the first round on.
# The paper is about pricing, so the rest is the textbook's.
method: {name: colgen, without_functions: 0}
selection: sprint
pricing: {name: pareto_merged, initial: 0.25, through_nodes: false, refine: false}
lp: simplex
branching: {name: ryan_foster, probes: 0}
stabilisation: none
partial_pricing: none
heuristics: []
cuts: []
node_order: dive
