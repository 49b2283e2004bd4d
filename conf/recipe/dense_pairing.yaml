# The default for pairings on a network with so many duties that it is searched leg by leg.
method: colgen
selection: sprint
pricing: leg_labels
lp: {name: pdhg, steps: 240}
branching: rapid
stabilisation: trust_region
partial_pricing: {name: narrowing, worthwhile: 0.15, first_worthwhile: 0, most_in_a_row: 15}
heuristics: [rounding, finishing, paced_diving, windows]
cuts: []
node_order: best_first
gap: 0.01
