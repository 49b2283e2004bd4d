title: Rosters for 2,000 crew, and under a rule that is a function
# The large base has 10,000 trips, and each person a leave, likes and a history. Its tables are invented and not public;
# where they are neither here nor under CREWLAB_DATA, its cases are skipped.
# The second variant starts from a greedy pass in place of annealing, and has the same time to improve on it.
overrides: {}
variants:
  crewlab: {}
  greedy: {heuristics: [greedy]}

cases:
  2,000 crew in 3 s:
    overrides: &large
      instance: roster
      instance.trips: rosters/large-trips.csv
      instance.crew: rosters/large-crew.csv
      instance.preassignments: rosters/large-preassignments.csv
      time_limit: 3
  2,000 crew in 10 s:
    overrides: {<<: *large, time_limit: 10}
  2,000 crew in 180 s:
    overrides: {<<: *large, time_limit: 180}
    variants: [crewlab]
  GERAD 1 with 32 hours in 7 days:
    overrides:
      instance: gerad_roster
      instance.path: gerad/instance1
      rules: gerad_roster
      rules.callbacks:
        - {function: "crewlab.problems.rostering.example_rules:credit_within", parameters: {hours: 32, days: 7}}
      time_limit: 15

figures:
  open: {label: open trips, formula: uncovered}
  objective: {label: objective, formula: objective, decimals: 0}
  bound: {label: bound, formula: lower_bound, decimals: 0}
  first: {label: s to the first roster, formula: seconds.build, decimals: 1}
  total: {label: s with reading and checking, formula: seconds.read + seconds.solve + seconds.check, decimals: 1}
  memory: {label: MB, formula: peak_megabytes, decimals: 0}
