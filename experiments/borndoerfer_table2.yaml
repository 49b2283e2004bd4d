title: The bundle method against a barrier solver in branch and generate
source: Borndörfer, Schelten, Schlechte and Weider, "A Column Generation Approach to Airline Crew Scheduling".
stand_in: >-
  Scenario 1 is Lufthansa Systems', and private: 4,104 legs, 14 days, 3 bases, 4 pairing types, and 56 base constraints
  or none. Ours is a generated airline with all those numbers. A production day costs 1,000, and a deadhead or a rest
  100. Of the constraints, 42 give each base a third of each day's crews and 14 limit long pairings; there is a crew for
  3.77 legs, as in the paper's solution. HiGHS's barrier stands in for CPLEX's. The paper gave a run two days. Here the
  true size serves for the master LP and for timing both engines on the same LPs, and borndoerfer_plunge takes it on to
  a schedule. Whole runs of both engines are compared on five airlines of 400 legs, where they differ in nothing but
  the engine. Compare ratios, not values.

overrides:
  instance: airline
  instance.days: 14
  instance.hubs: 3
  rules: production_days
  recipe: borndoerfer
  observers: [settling]
  time_limit: 300
seed_keys: [instance.seed]

variants:
  bundle: {lp: bundle}
  # Without a crossover it passes through the loop as the bundle method does: one LP a round, and no exact proof.
  barrier: {lp: barrier, lp.crossover: false}
  by threshold: {lp: bundle, branching.by_chance: false}
  default recipe: {recipe: default, heuristics: [rounding, diving, windows], gap: 0.005, time_limit: 10}
  same LPs: {branching: none, gap: 0.01, observers: [settling, lp_race], observers.lp_race.races: 2, time_limit: 900}

cases:
  Unconstrained, 4,104 legs:
    overrides: {instance.legs: 4104, instance.legs_per_crew: null}
    variants: [same LPs]
  Base constraints, 4,104 legs:
    overrides: {instance.legs: 4104, instance.legs_per_crew: 3.77}
    variants: [same LPs]
  Unconstrained:
    overrides: {instance.legs: 400, instance.legs_per_crew: null}
    variants: [bundle, barrier, by threshold, default recipe]
    seeds: 5
    published:
      bundle: {lp: 833, objective: 835, distance: 0.24, days: 1055}
      barrier: {lp: 836, objective: 836, distance: 0, days: 1057}
  Base constraints:
    overrides: {instance.legs: 400, instance.legs_per_crew: 3.77}
    variants: [bundle, barrier]
    seeds: 5
    published:
      bundle: {lp: 859, objective: 862, distance: 0.35, days: 1089}
      barrier: {lp: 860, objective: 864, distance: 0.47, days: 1091}

quick:
  overrides: {instance.days: 3, gap: 0.05}
  cases:
    small:
      overrides: {instance.legs: 40, instance.legs_per_crew: 3.77}
      variants: [bundle, barrier]
    small race:
      overrides: {instance.legs: 40, instance.legs_per_crew: null, observers.lp_race.every: 2}
      variants: [same LPs]

figures:
  rows: {label: Rows, formula: counts.rows}
  lp: {label: LP value, formula: curves.last_lp_value, decimals: 0}
  objective: {label: IP value, formula: objective, decimals: 0}
  distance: {label: IP above LP %, formula: 100 * (objective / curves.last_lp_value - 1), decimals: 2}
  days: {label: Production days, formula: measures.production_days}
  rounds: {label: Rounds until the LP value settles, formula: curves.rounds_to_settle, decimals: 1}
  all_rounds: {label: Pricing rounds in all, formula: counts.pricing_rounds, effort: true}
  time: {label: Seconds, formula: seconds.solve, decimals: 1, effort: true}
  cold_barrier: {label: "Barrier, first LP", formula: curves.race_cold_rival, decimals: 2}
  cold_rough: {label: "Bundle from nothing, to 1%", formula: curves.race_cold_rough, decimals: 2}
  cold_fine: {label: "Bundle from nothing, to 0.1%", formula: curves.race_cold_fine, decimals: 2}
  warm_barrier: {label: "Barrier, next LP", formula: curves.race_warm_rival, decimals: 2}
  warm_rough: {label: "Bundle from the LP before, to 1%", formula: curves.race_warm_rough, decimals: 2}
  warm_fine: {label: "Bundle from the LP before, to 0.1%", formula: curves.race_warm_fine, decimals: 2}
  given_up: {label: "% of LPs on which it was given up short of 0.1%", formula: 100 * curves.race_given_up, decimals: 0}
  error: {label: "Error of its primal solution then, %", formula: 100 * curves.race_error, decimals: 2}
  cold_rough_ratio: {label: bundle / barrier, formula: curves.race_cold_rough / curves.race_cold_rival}
  cold_fine_ratio: {label: bundle / barrier, formula: curves.race_cold_fine / curves.race_cold_rival}
  warm_rough_ratio: {label: bundle / barrier, formula: curves.race_warm_rough / curves.race_warm_rival}
  warm_fine_ratio: {label: bundle / barrier, formula: curves.race_warm_fine / curves.race_warm_rival}

tables:
  - title: "Table 2: solving the reduced master LP"
    rows: [figure, source]
    columns: [case, variant]
    variants: [bundle, barrier]
    figures: [lp, objective, distance, days, rounds, all_rounds, time]
    note: Ours are of 400 legs, where one production day is about 0.9% of the objective.
  - title: "The same LPs in both engines: seconds of the processor for each"
    rows: [figure]
    columns: [case, source]
    variants: [same LPs]
    figures: [rows, lp, rounds, cold_barrier, cold_rough, cold_fine, warm_barrier, warm_rough, warm_fine, given_up, error]
    note: >-
      The LPs are those of rounds 9, 10, 19 and 20. The barrier solver goes on to an optimal basis. The bundle method is
      timed until its multipliers prove that optimum to 1% and to 0.1%. Where it was given up, it would need longer.
  - title: How far any search gets on the small airlines
    rows: [case, variant]
    columns: [source, figure]
    cases: [Unconstrained]
    figures: [objective, distance]
    note: >-
      "By threshold" fixes every column above 0.6, where "bundle" draws them by their values. The default recipe has
      10 s. If it too stays far above the LP, the distance may be the airline's own.

# "No loss" and "almost equal" are taken as 0.5%: the paper's widest distance is 0.47%.
claims:
  - text: The bundle method loses no quality
    variant: bundle
    against: barrier
    at_most: 1.005
    readings:
      LP value:
        figure: lp
        why: >-
          Both engines bring column generation to the same value, to four digits.
      IP value:
        figure: objective
        why: >-
          The bundle method's schedules are on average 2% cheaper. One plunge scatters much more than that, and both
          end 5 to 10% above the LP.
  - text: The bundle method solves an individual LP faster
    variant: same LPs
    over: every
    at_most: 1
    readings:
      from the LP before, to 1%: {figure: warm_rough_ratio}
      from the LP before, to 0.1%: {figure: warm_fine_ratio}
      from nothing, to 1%: {figure: cold_rough_ratio}
      from nothing, to 0.1%: {figure: cold_fine_ratio}
    why: >-
      At 4,104 legs a barrier solve takes about 15 s, and the bundle method a second at most. It only has to prove the
      optimum roughly, and the barrier solver is HiGHS's, so the size of the lead may not carry over to CPLEX.
  - text: Its approximate solutions lead to more rounds
    figure: rounds
    variant: bundle
    against: barrier
    at_least: 1
    why: >-
      Here it needs a fifth of the rounds. Its multipliers stay near the last ones, which probably stabilises column
      generation, while the barrier solver starts each LP anew.
  - text: Rapid branching almost reaches the LP value
    figure: distance
    over: every
    at_most: 0.5
    no_verdict: at 400 legs one production day is more than 0.5%; borndoerfer_plunge tests it at the true size
    readings:
      columns drawn by chance: {variant: bundle}
      columns above a threshold: {variant: by threshold}
    why: >-
      The figure is the worst seed's. The default recipe also stays 3.9% above the LP after 10 s, so much of the
      distance may be these small airlines' own.
