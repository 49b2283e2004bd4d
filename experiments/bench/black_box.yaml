title: Pairings under a duty rule that only a function knows
variants:
  crewlab: {}
  without asking ahead: {pricing.ask_ahead: false}
  without refinement: {pricing.refine: false}

cases:
  GERAD 1, duty length by time of day:
    overrides: {instance: gerad, instance.path: gerad/instance1, rules: pay_credit_black_box, gap: 0.02, time_limit: 60}
    variants: [crewlab, without refinement]
  Frontier, Tables A and B as data:
    overrides: &frontier {instance: timetable, instance.path: bts/frontier.csv, instance.bases: [DEN], rules: far117,
                          gap: 0.001, time_limit: 60}
    variants: [crewlab]
  Frontier, Tables A and B as a function:
    overrides: {<<: *frontier, rules: far117_black_box}
    variants: [crewlab, without asking ahead]

figures:
  objective: {label: objective, formula: objective, decimals: 2}
  cost: {label: cost, formula: cost, decimals: 2}
  bound: {label: bound, formula: lower_bound, decimals: 2}
  gap: {label: net gap %, formula: 100 * net_gap, decimals: 3}
  uncovered: {label: open legs, formula: uncovered}
  seconds: {label: seconds, formula: seconds.solve, decimals: 1}
