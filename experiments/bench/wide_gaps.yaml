title: Set partitioning with a wide LP gap, in 6 seconds
overrides: {gap: 0, time_limit: 6}
variants:
  crewlab: {}
  without beam_search: {heuristics: [rounding]}

cases:
  eil33-2:
    overrides: {instance: mps, instance.path: mps/eil33-2.mps.gz}
    published: {crewlab: {objective: 934.01}}
  100 customers, long routes:
    overrides: {instance: routes, instance.customers: 100, instance.stops: 13, instance.plans: 5000, instance.seed: 11}
  100 customers, few routes:
    overrides: {instance: routes, instance.customers: 100, instance.stops: 8, instance.plans: 300, instance.seed: 12}
  160 customers:
    overrides: {instance: routes, instance.customers: 160, instance.stops: 9, instance.plans: 2000, instance.seed: 13}

figures:
  objective: {label: objective, formula: objective, decimals: 2}
  bound: {label: bound, formula: lower_bound, decimals: 2}
  found: {label: seconds to its objective, formula: seconds_to_best}
