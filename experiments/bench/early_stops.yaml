title: Runs that are stopped at about 30% of their full time
# The limits are fixed. They were set at 30% of what each case needed for its gap in the suites months and airlines.
published_as: the LP's
overrides: {instance: gerad, rules: gerad, gap: 0.001}
variants:
  crewlab: {}
  without finishing: {heuristics: [rounding, diving, windows]}

cases:
  GERAD 4 in 2.2 s:
    overrides: {instance.path: gerad/instance4, time_limit: 2.2}
    published: {crewlab: {objective: 679605.5}}
  GERAD 5 in 0.75 s:
    overrides: {instance.path: gerad/instance5, time_limit: 0.75}
    published: {crewlab: {objective: 1277711}}
  GERAD 7 in 1.6 s:
    overrides: {instance.path: gerad/instance7, time_limit: 1.6}
    published: {crewlab: {objective: 1993134.1}}
  JetBlue in 12 s:
    overrides:
      instance: timetable
      instance.path: bts/jetblue.csv
      instance.bases: [JFK, BOS, FLL, MCO, LGB]
      rules: far117
      gap: 0.003
      time_limit: 12
    published: {crewlab: {objective: 5122244}}

figures:
  objective: {label: objective, formula: objective, decimals: 0}
  bound: {label: bound, formula: lower_bound, decimals: 0}
  uncovered: {label: open legs, formula: uncovered}
  total: {label: s with reading, formula: seconds.read + seconds.solve, decimals: 1}
