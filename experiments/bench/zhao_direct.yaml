title: Zhao's size 1, beside HiGHS on the whole LP
overrides: {instance: zhao, time_limit: 300}
variants:
  crewlab: {}
  dual: {method: direct, method.algorithm: dual}
  primal: {method: direct, method.algorithm: primal}
  barrier: {method: direct, method.algorithm: barrier}

cases:
  No.1: {overrides: {instance.size: 1}}

figures:
  lp: {label: LP value, formula: lp_value, decimals: 2}
  seconds: {label: seconds, formula: seconds.solve - seconds.build, decimals: 1}
