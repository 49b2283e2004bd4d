title: Railway set covering in 30 seconds
overrides: {instance: orlib_rail, gap: 0, time_limit: 30}
variants:
  crewlab: {}
  HiGHS: {method: direct}
  SCIP: {method: direct, method.solver: scip}

cases:
  rail507: {overrides: {instance.path: orlib/rail507.txt}, published: {crewlab: {objective: 174}}}
  rail516: {overrides: {instance.path: orlib/rail516.txt}, published: {crewlab: {objective: 182}}}

figures:
  objective: {label: objective, formula: objective}
  bound: {label: bound, formula: lower_bound}
  seconds: {label: seconds, formula: seconds.solve - seconds.handover}
