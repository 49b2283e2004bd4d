title: Railway set covering, by the time to the best known value
overrides: {instance: orlib_rail, gap: 0, threads: 1}
variants:
  crewlab: {}
  pycft: {method: direct, method.solver: cft}

cases:
  rail507, seed 0:
    overrides: {instance.path: orlib/rail507.txt, seed: 0, time_limit: 8}
    published: {crewlab: {objective: 174}}
  rail507, seed 1:
    overrides: {instance.path: orlib/rail507.txt, seed: 1, time_limit: 8}
    published: {crewlab: {objective: 174}}
  rail507, seed 2:
    overrides: {instance.path: orlib/rail507.txt, seed: 2, time_limit: 8}
    published: {crewlab: {objective: 174}}
  rail507, seed 3:
    overrides: {instance.path: orlib/rail507.txt, seed: 3, time_limit: 8}
    published: {crewlab: {objective: 174}}
  rail507, seed 4:
    overrides: {instance.path: orlib/rail507.txt, seed: 4, time_limit: 8}
    published: {crewlab: {objective: 174}}
  rail516, seed 0:
    overrides: {instance.path: orlib/rail516.txt, seed: 0, time_limit: 2.5}
    published: {crewlab: {objective: 182}}
  rail516, seed 1:
    overrides: {instance.path: orlib/rail516.txt, seed: 1, time_limit: 2.5}
    published: {crewlab: {objective: 182}}
  rail516, seed 2:
    overrides: {instance.path: orlib/rail516.txt, seed: 2, time_limit: 2.5}
    published: {crewlab: {objective: 182}}
  rail516, seed 3:
    overrides: {instance.path: orlib/rail516.txt, seed: 3, time_limit: 2.5}
    published: {crewlab: {objective: 182}}
  rail516, seed 4:
    overrides: {instance.path: orlib/rail516.txt, seed: 4, time_limit: 2.5}
    published: {crewlab: {objective: 182}}

figures:
  objective: {label: objective, formula: objective}
  found: {label: seconds to its objective, formula: seconds_to_best - seconds.handover}
