title: A month of 13,954 legs from a user's table
# The file is that of problem F of the 2021 China Graduate Mathematical Contest in Modeling.
overrides: {instance: timetable, gap: 0.01, time_limit: 600}
variants:
  crewlab: {}

cases:
  contest-b: {overrides: {instance.path: timetables/contest-b.csv, instance.bases: [HOM, TGD]}}

figures:
  objective: {label: objective, formula: objective, decimals: 2}
  bound: {label: bound, formula: lower_bound, decimals: 2}
  gap: {label: gap %, formula: 100 * gap, decimals: 3}
  uncovered: {label: open legs, formula: uncovered}
  root: {label: seconds for the LP, formula: seconds.root, decimals: 1}
  seconds: {label: seconds, formula: seconds.solve, decimals: 1}
  memory: {label: MB, formula: peak_megabytes, decimals: 0}
