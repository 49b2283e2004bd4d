title: Airline set partitioning to proven optimality
overrides: {instance: orlib_spp, gap: 0, time_limit: 120}
variants:
  crewlab: {}
  HiGHS: {method: direct}
  SCIP: {method: direct, method.solver: scip}

cases:
  sppaa01: {overrides: {instance.path: orlib/sppaa01.txt}, published: {crewlab: {objective: 56137}}}
  sppaa02: {overrides: {instance.path: orlib/sppaa02.txt}, published: {crewlab: {objective: 30494}}}
  sppaa04: {overrides: {instance.path: orlib/sppaa04.txt}, published: {crewlab: {objective: 26374}}}
  sppaa05: {overrides: {instance.path: orlib/sppaa05.txt}, published: {crewlab: {objective: 53839}}}
  sppkl01: {overrides: {instance.path: orlib/sppkl01.txt}, published: {crewlab: {objective: 1086}}}
  sppnw01: {overrides: {instance.path: orlib/sppnw01.txt}, published: {crewlab: {objective: 114852}}}
  sppnw03: {overrides: {instance.path: orlib/sppnw03.txt}, published: {crewlab: {objective: 24492}}}
  sppnw04: {overrides: {instance.path: orlib/sppnw04.txt}, published: {crewlab: {objective: 16862}}}
  sppnw07: {overrides: {instance.path: orlib/sppnw07.txt}, published: {crewlab: {objective: 5476}}}
  sppnw08: {overrides: {instance.path: orlib/sppnw08.txt}, published: {crewlab: {objective: 35894}}}
  sppnw09: {overrides: {instance.path: orlib/sppnw09.txt}, published: {crewlab: {objective: 67760}}}
  sppnw10: {overrides: {instance.path: orlib/sppnw10.txt}, published: {crewlab: {objective: 68271}}}
  sppnw11: {overrides: {instance.path: orlib/sppnw11.txt}, published: {crewlab: {objective: 116256}}}
  sppnw12: {overrides: {instance.path: orlib/sppnw12.txt}, published: {crewlab: {objective: 14118}}}
  sppnw14: {overrides: {instance.path: orlib/sppnw14.txt}, published: {crewlab: {objective: 61844}}}
  sppnw15: {overrides: {instance.path: orlib/sppnw15.txt}, published: {crewlab: {objective: 67743}}}
  sppnw18: {overrides: {instance.path: orlib/sppnw18.txt}, published: {crewlab: {objective: 340160}}}
  sppnw19: {overrides: {instance.path: orlib/sppnw19.txt}, published: {crewlab: {objective: 10898}}}
  sppnw20: {overrides: {instance.path: orlib/sppnw20.txt}, published: {crewlab: {objective: 16812}}}
  sppnw21: {overrides: {instance.path: orlib/sppnw21.txt}, published: {crewlab: {objective: 7408}}}
  sppnw22: {overrides: {instance.path: orlib/sppnw22.txt}, published: {crewlab: {objective: 6984}}}
  sppnw23: {overrides: {instance.path: orlib/sppnw23.txt}, published: {crewlab: {objective: 12534}}}
  sppnw24: {overrides: {instance.path: orlib/sppnw24.txt}, published: {crewlab: {objective: 6314}}}
  sppnw25: {overrides: {instance.path: orlib/sppnw25.txt}, published: {crewlab: {objective: 5960}}}
  sppnw26: {overrides: {instance.path: orlib/sppnw26.txt}, published: {crewlab: {objective: 6796}}}
  sppnw27: {overrides: {instance.path: orlib/sppnw27.txt}, published: {crewlab: {objective: 9933}}}
  sppnw28: {overrides: {instance.path: orlib/sppnw28.txt}, published: {crewlab: {objective: 8298}}}
  sppnw30: {overrides: {instance.path: orlib/sppnw30.txt}, published: {crewlab: {objective: 3942}}}
  sppnw31: {overrides: {instance.path: orlib/sppnw31.txt}, published: {crewlab: {objective: 8038}}}
  sppnw32: {overrides: {instance.path: orlib/sppnw32.txt}, published: {crewlab: {objective: 14877}}}
  sppnw33: {overrides: {instance.path: orlib/sppnw33.txt}, published: {crewlab: {objective: 6678}}}
  sppnw34: {overrides: {instance.path: orlib/sppnw34.txt}, published: {crewlab: {objective: 10488}}}
  sppnw35: {overrides: {instance.path: orlib/sppnw35.txt}, published: {crewlab: {objective: 7216}}}
  sppnw37: {overrides: {instance.path: orlib/sppnw37.txt}, published: {crewlab: {objective: 10068}}}
  sppnw38: {overrides: {instance.path: orlib/sppnw38.txt}, published: {crewlab: {objective: 5558}}}
  sppnw39: {overrides: {instance.path: orlib/sppnw39.txt}, published: {crewlab: {objective: 10080}}}
  sppnw40: {overrides: {instance.path: orlib/sppnw40.txt}, published: {crewlab: {objective: 10809}}}
  sppnw41: {overrides: {instance.path: orlib/sppnw41.txt}, published: {crewlab: {objective: 11307}}}
  sppnw42: {overrides: {instance.path: orlib/sppnw42.txt}, published: {crewlab: {objective: 7656}}}
  sppnw43: {overrides: {instance.path: orlib/sppnw43.txt}, published: {crewlab: {objective: 8904}}}
  sppus02: {overrides: {instance.path: orlib/sppus02.txt}, published: {crewlab: {objective: 5965}}}

figures:
  objective: {label: objective, formula: objective}
  seconds: {label: seconds, formula: seconds.solve - seconds.handover}
  memory: {label: MB, formula: peak_megabytes, decimals: 0}
