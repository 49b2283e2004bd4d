title: Pairings for the GERAD months
published_as: reference
overrides: {instance: gerad}
variants:
  crewlab: {}

cases:
  1, gerad:
    overrides: {instance.path: gerad/instance1, rules: gerad, gap: 0.01, time_limit: 30}
    published: {crewlab: {lp: 176910.116}}
  2, gerad:
    overrides: {instance.path: gerad/instance2, rules: gerad, gap: 0.01, time_limit: 30}
    published: {crewlab: {lp: 199848}}
  4, gerad:
    overrides: {instance.path: gerad/instance4, rules: gerad, gap: 0.001, time_limit: 60}
    published: {crewlab: {lp: 679605.5}}
  5, gerad:
    overrides: {instance.path: gerad/instance5, rules: gerad, gap: 0.001, time_limit: 60}
    published: {crewlab: {lp: 1277711}}
  7, gerad:
    overrides: {instance.path: gerad/instance7, rules: gerad, gap: 0.001, time_limit: 60}
    published: {crewlab: {lp: 1993134.1}}
  1, pay_credit:
    overrides: {instance.path: gerad/instance1, rules: pay_credit, gap: 0.01, time_limit: 30}
    published: {crewlab: {lp: 127626.922}}
  2, pay_credit:
    overrides: {instance.path: gerad/instance2, rules: pay_credit, gap: 0.01, time_limit: 30}
    published: {crewlab: {lp: 128123.75}}
  4, pay_credit:
    overrides: {instance.path: gerad/instance4, rules: pay_credit, gap: 0.02, time_limit: 600}
  5, pay_credit:
    overrides: {instance.path: gerad/instance5, rules: pay_credit, gap: 0.02, time_limit: 600}
  7, pay_credit:
    overrides: {instance.path: gerad/instance7, rules: pay_credit, gap: 0.02, time_limit: 600}
  2, gerad, base limits:
    overrides: {instance.path: gerad/instance2, instance.base_limits: true, gap: 0.01, time_limit: 180}
  7, gerad, base limits:
    overrides: {instance.path: gerad/instance7, instance.base_limits: true, gap: 0.01, time_limit: 180}

figures:
  lp: {label: LP value, formula: lp_value, decimals: 2}
  objective: {label: objective, formula: objective, decimals: 2}
  bound: {label: bound, formula: lower_bound, decimals: 2}
  gap: {label: gap %, formula: 100 * gap, decimals: 3}
  uncovered: {label: open legs, formula: uncovered}
  seconds: {label: seconds, formula: seconds.solve, decimals: 1}
  memory: {label: MB, formula: peak_megabytes, decimals: 0}
