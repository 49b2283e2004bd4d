title: Pairings for GERAD instance 1 with base limits
overrides: {instance: gerad, instance.path: gerad/instance1, instance.base_limits: true, gap: 0.02, time_limit: 180}
variants:
  crewlab: {}

cases:
  seed 0:
    overrides: {seed: 0}
  seed 1:
    overrides: {seed: 1}
  seed 2:
    overrides: {seed: 2}

figures:
  lp: {label: LP value, formula: lp_value, decimals: 2}
  objective: {label: objective, formula: objective, decimals: 2}
  bound: {label: bound, formula: lower_bound, decimals: 2}
  gap: {label: gap %, formula: 100 * gap, decimals: 3}
  uncovered: {label: open legs, formula: uncovered}
  seconds: {label: seconds, formula: seconds.solve, decimals: 1}
  memory: {label: MB, formula: peak_megabytes, decimals: 0}
