title: Southwest's month under FAR 117
overrides:
  instance: timetable
  instance.path: bts/southwest.csv
  instance.bases: [BWI, MDW, DAL, HOU, LAS, OAK, MCO, PHX]
  rules: far117
  gap: 0.02
  time_limit: 1800
variants:
  crewlab: {}

cases:
  4 days to 2%: {overrides: {instance.days: 4}}
  8 days to 2%: {overrides: {instance.days: 8}}
  16 days to 2%: {overrides: {instance.days: 16}}
  31 days to 2%: {overrides: {time_limit: 1800}}
  31 days in 300 s: {overrides: {time_limit: 300}}
  7 days to 1% in 120 s: {overrides: {instance.days: 7, gap: 0.01, time_limit: 120}}

figures:
  size: {label: legs, formula: counts.rows}
  objective: {label: objective, formula: objective, decimals: 2}
  bound: {label: bound, formula: lower_bound, decimals: 2}
  gap: {label: net gap %, formula: 100 * net_gap, decimals: 3}
  uncovered: {label: open legs, formula: uncovered}
  impossible: {label: of them without a legal pairing, formula: unavoidable / 10000}
  rounds: {label: pricing rounds, formula: counts.pricing_rounds}
  pricing: {label: s of pricing, formula: seconds.pricing, decimals: 1}
  seconds: {label: seconds, formula: seconds.solve, decimals: 1}
  memory: {label: MB, formula: peak_megabytes, decimals: 0}
