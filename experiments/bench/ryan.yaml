title: Ryan's 15 sizes, to within 1% of the LP value
overrides: {instance: ryan, time_limit: 10}
variants:
  crewlab: {}

cases:
  CH1: {overrides: {instance.size: CH1}}
  CH2: {overrides: {instance.size: CH2}}
  CH3: {overrides: {instance.size: CH3}}
  PU1: {overrides: {instance.size: PU1}}
  PU2: {overrides: {instance.size: PU2}}
  PU3: {overrides: {instance.size: PU3}}
  AP1: {overrides: {instance.size: AP1}}
  AP2: {overrides: {instance.size: AP2}}
  AP3: {overrides: {instance.size: AP3}}
  SE1: {overrides: {instance.size: SE1}}
  SE2: {overrides: {instance.size: SE2}}
  SE3: {overrides: {instance.size: SE3}}
  JU1: {overrides: {instance.size: JU1}}
  JU2: {overrides: {instance.size: JU2}}
  JU3: {overrides: {instance.size: JU3}}

figures:
  columns: {label: columns, formula: counts.columns}
  lp: {label: LP value, formula: lp_value, decimals: 2}
  objective: {label: objective, formula: objective, decimals: 2}
  distance: {label: above LP %, formula: 100 * (objective / lp_value - 1), decimals: 2}
  seconds: {label: seconds, formula: seconds.solve, decimals: 2}
