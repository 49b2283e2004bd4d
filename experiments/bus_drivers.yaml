title: Bus driver scheduling
source: >-
  Kletzander, Mannelli Mazzoli, Musliu and Van Hentenryck, Journal of Artificial Intelligence Research, 2025,
  doi 10.1613/jair.1.19027, and the benchmark's table of best values as it stood on 12 October 2026.
stand_in: >-
  These are 16 of the benchmark's 65 realistic instances themselves, read from CREWLAB_DATA. They are solved by the
  package in examples/bus_drivers with its default strategies, so install it, or add --plugin
  examples/bus_drivers/bus_drivers to the command. Those defaults were chosen in shorter trials on 13 of the same
  instances. The published times are of the authors' branch and price with Gurobi on a 2.2 GHz Xeon, which had an hour
  for each instance. The hardware differs, so the times do not compare the methods alone.

overrides: {instance: bus_drivers, time_limit: 300}
variants:
  default: {}

cases:
  realistic_10_1:
    overrides: {instance.path: drivers/realistic_10_1.json}
    published: {default: {objective: 14417, bound_to_best: 14417, bound: 14417, gap: 0, seconds: 4.4}}
  realistic_10_2:
    overrides: {instance.path: drivers/realistic_10_2.json}
    published: {default: {objective: 14572, bound_to_best: 14572, bound: 14572, gap: 0, seconds: 10.9}}
  realistic_10_3:
    overrides: {instance.path: drivers/realistic_10_3.json}
    published: {default: {objective: 15103, bound_to_best: 15103, bound: 15103, gap: 0, seconds: 23.1}}
  realistic_20_6:
    overrides: {instance.path: drivers/realistic_20_6.json}
    published: {default: {objective: 30427, bound_to_best: 30427, bound: 30427, gap: 0, seconds: 123.0}}
  realistic_20_8:
    overrides: {instance.path: drivers/realistic_20_8.json}
    published: {default: {objective: 30437, bound_to_best: 30437, bound: 30437, gap: 0, seconds: 1547.8}}
  realistic_30_11:
    overrides: {instance.path: drivers/realistic_30_11.json}
    published: {default: {objective: 48731, bound_to_best: 48731, bound: 48677.32, gap: 0.11}}
  realistic_40_16:
    overrides: {instance.path: drivers/realistic_40_16.json}
    published: {default: {objective: 66400, bound_to_best: 66400, bound: 66301.8, gap: 0.15}}
  realistic_50_21:
    overrides: {instance.path: drivers/realistic_50_21.json}
    published: {default: {objective: 82936, bound_to_best: 82936, bound: 82618.88, gap: 0.38}}
  realistic_60_26:
    overrides: {instance.path: drivers/realistic_60_26.json}
    published: {default: {objective: 99403, bound_to_best: 99403, bound: 99289.61, gap: 0.11}}
  realistic_70_31:
    overrides: {instance.path: drivers/realistic_70_31.json}
    published: {default: {objective: 116567, bound_to_best: 116567, bound: 96270, gap: 17.41}}
  realistic_80_36:
    overrides: {instance.path: drivers/realistic_80_36.json}
    published: {default: {objective: 133126, bound_to_best: 133126, bound: 109967, gap: 17.4}}
  realistic_90_41:
    overrides: {instance.path: drivers/realistic_90_41.json}
    published: {default: {objective: 148488, bound_to_best: 148488, bound: 124289, gap: 16.3}}
  realistic_100_46:
    overrides: {instance.path: drivers/realistic_100_46.json}
    published: {default: {objective: 164070, bound_to_best: 164070, bound: 137963, gap: 15.91}}
  realistic_150_51:
    overrides: {instance.path: drivers/realistic_150_51.json, time_limit: 900}
    published: {default: {objective: 249050, bound_to_best: 249050, bound: 203819, gap: 18.16}}
  realistic_200_56:
    overrides: {instance.path: drivers/realistic_200_56.json, time_limit: 900}
    published: {default: {objective: 337176, bound_to_best: 337176, bound: 279142, gap: 17.21}}
  realistic_250_61:
    overrides: {instance.path: drivers/realistic_250_61.json, time_limit: 900}
    published: {default: {objective: 419593, bound_to_best: 419593, bound: 346993, gap: 17.3}}

quick:
  overrides: {time_limit: 20}
  cases:
    a generated day: {overrides: {instance.legs: 30}}

figures:
  legs: {label: legs, formula: counts.rows}
  objective: {label: cost, formula: objective, decimals: 0, better: lower}
  bound: {label: lower bound, formula: lower_bound, decimals: 0, better: higher}
  gap: {label: gap %, formula: 100 * gap, decimals: 2}
  seconds: {label: seconds, formula: seconds.solve, decimals: 1, effort: true}
  # The bound again, with the best known cost as its published side.
  bound_to_best: {label: lower bound, formula: lower_bound, decimals: 0}

tables:
  - title: Costs, bounds and times
    rows: [case]
    columns: [figure, source]
    variants: [default]
    figures: [legs, objective, bound, gap, seconds]
    note: >-
      The published figures are those of the benchmark's table of 12 October 2026, which may have moved since. It gives a
      time only with a proof. Our runs on more than 400 legs end at a proven gap of 0.1%, or at the time limit.

claims:
  - text: No bound exceeds a best known cost
    figure: bound_to_best
    variant: default
    against: published
    over: every
    at_most: 1
    why: Seven bounds meet it, and the others stay below. All eleven that the table left open are raised.
  - text: The published optima are proven
    figure: bound_to_best
    variant: default
    against: published
    over: every
    at_least: 1
    at_most: 1
    cases: &proven [realistic_10_1, realistic_10_2, realistic_10_3, realistic_20_6, realistic_20_8]
    why: So are the best known costs of realistic_30_11 and realistic_40_16, for which the table has no proof.
  - text: Each of those proofs takes a tenth of the published time
    figure: seconds
    variant: default
    against: published
    over: every
    cases: *proven
    no_verdict: compares hardware
    why: Four do. The fifth, realistic_10_3, takes 3.1 s where a tenth is 2.3 s; its LP lies 0.8% below the optimum.
  - text: "Up to 1,000 legs, in 300 s: within 0.3% of the best known cost"
    figure: objective
    variant: default
    against: published
    over: every
    at_most: 1.003
    cases: &middling [realistic_30_11, realistic_40_16, realistic_50_21, realistic_60_26, realistic_70_31,
                      realistic_80_36, realistic_90_41, realistic_100_46]
    why: Three equal it, two are below it, and three are 0.12 to 0.16% above.
  - text: "Up to 1,000 legs, in 300 s: a proven gap of 1%"
    figure: gap
    variant: default
    over: every
    at_most: 1
    cases: *middling
    why: The LP lies at most 0.6% below our costs, and completion bounds keep a round of exact pricing within seconds.
  - text: "The three largest, in 900 s: within 1% of the best known cost"
    figure: objective
    variant: default
    against: published
    over: every
    at_most: 1.01
    cases: &largest [realistic_150_51, realistic_200_56, realistic_250_61]
    why: All three are 0.2 to 0.8% below the table of 12 October 2026.
  - text: "The three largest, in 900 s: a proven gap of 2%"
    figure: gap
    variant: default
    over: every
    at_most: 2
    cases: *largest
    why: The root's LP is solved on these too. Branching adds next to nothing to its bound.
