# Borndörfer et al.: the bundle method, Lagrangian pricing, and one plunge of rapid branching on columns.
method: {name: colgen, first_solution: true, exact_finish: false, without_functions: 0}
selection: sprint
pricing: {name: lagrangian, paths: 64, refine: false}
lp: bundle
branching: {name: rapid, follow_ons: false, by_chance: true, constraint_branch: false}
stabilisation: none
partial_pricing: none
heuristics: []
cuts: []
node_order: dive
# Any other gap would let fixings stand that miss their targets.
gap: 0
