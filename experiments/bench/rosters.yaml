title: Rosters for the pilots of the GERAD months
overrides: {instance: gerad_roster}
variants:
  crewlab: {}

cases:
  instance 1:
    overrides: {instance.path: gerad/instance1, time_limit: 20}
    published: {crewlab: {open: 0, spread: 15.0}}
  instance 2:
    overrides: {instance.path: gerad/instance2, time_limit: 20}
    published: {crewlab: {open: 0, spread: 16.1}}
  instance 4:
    overrides: {instance.path: gerad/instance4, time_limit: 60}
    published: {crewlab: {open: 2, spread: 12.4}}
  instance 5:
    overrides: {instance.path: gerad/instance5, time_limit: 60}
    published: {crewlab: {open: 121, spread: 10.3}}
  instance 7:
    overrides: {instance.path: gerad/instance7, time_limit: 60}
    published: {crewlab: {open: 70, spread: 9.9}}

figures:
  open: {label: open legs, formula: measures.uncovered_legs}
  spread: {label: credit sd in hours, formula: measures.credit_hours_sd, decimals: 2}
  gap: {label: gap %, formula: 100 * gap, decimals: 3}
  seconds: {label: seconds, formula: seconds.solve, decimals: 1}
  memory: {label: MB, formula: peak_megabytes, decimals: 0}
