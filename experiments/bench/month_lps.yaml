title: Exact LP values of the small GERAD months
published_as: reference
overrides: {instance: gerad, branching: none}
variants:
  crewlab: {}

cases:
  1, gerad:
    overrides: {instance.path: gerad/instance1, rules: gerad, gap: 0, time_limit: 60}
    published: {crewlab: {lp: 176910.116}}
  2, gerad:
    overrides: {instance.path: gerad/instance2, rules: gerad, gap: 0, time_limit: 60}
    published: {crewlab: {lp: 199848}}
  1, pay_credit:
    overrides: {instance.path: gerad/instance1, rules: pay_credit, gap: 0, time_limit: 60}
    published: {crewlab: {lp: 127626.922}}
  2, pay_credit:
    overrides: {instance.path: gerad/instance2, rules: pay_credit, gap: 0, time_limit: 60}
    published: {crewlab: {lp: 128123.75}}

figures:
  lp: {label: LP value, formula: lp_value, decimals: 3}
  bound: {label: bound, formula: lower_bound, decimals: 3}
  seconds: {label: seconds, formula: seconds.solve, decimals: 1}
