title: Generated months, to a proven gap of 1%
overrides: {instance: airline, gap: 0.01, time_limit: 1200}
variants:
  crewlab: {}

cases:
  "1000": {overrides: {instance.legs: 1000}}
  "3000": {overrides: {instance.legs: 3000}}
  "5000": {overrides: {instance.legs: 5000}}
  "10000": {overrides: {instance.legs: 10000}}
  "20000": {overrides: {instance.legs: 20000}}
  "50000": {overrides: {instance.legs: 50000}}

figures:
  size: {label: legs, formula: counts.rows}
  gap: {label: gap %, formula: 100 * gap, decimals: 3}
  rounds: {label: pricing rounds, formula: counts.pricing_rounds}
  pricing: {label: s of pricing, formula: seconds.pricing, decimals: 1}
  lp: {label: s of LP, formula: seconds.subproblem + seconds.branching_lp, decimals: 1}
  seconds: {label: seconds, formula: seconds.solve, decimals: 1}
  memory: {label: MB, formula: peak_megabytes, decimals: 0}
