# The simplex method, exact pricing and Ryan and Foster's branch, and nothing else. The problem chooses the method.
method: {presolve: false, without_functions: 0}
selection: {name: sprint, spread: false}
pricing: {name: pareto, refine: false}
lp: simplex
branching: {name: ryan_foster, probes: 0}
stabilisation: none
partial_pricing: none
heuristics: []
cuts: []
node_order: dive
