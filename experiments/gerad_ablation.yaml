title: What makes the default for pairings fast
source: No paper has this table. The months are those of Kasirzadeh, Saddoune and Soumis, GERAD G-2014-22.
stand_in: >-
  Eight devices set the default recipe apart from recipe=textbook. Each is added alone to the textbook, and taken alone
  from the default, in which the textbook's choice then stands. A run ends at a proven gap of 1%. The textbook would not
  finish a whole month, nor tell the devices apart by failing, so they are added on the first days of each month: 500
  to 1,000 legs. They are taken away on the whole months, of 1,000 to 7,800 legs, where a time-out is the finding.

overrides: {instance: gerad, rules: gerad, gap: 0.01, time_limit: 30}

variants:
  textbook: {recipe: textbook}
  with pdhg: {recipe: textbook, lp: pdhg}
  with boxstep: {recipe: textbook, stabilisation: boxstep}
  with narrowing: {recipe: textbook, partial_pricing: narrowing}
  with rapid: {recipe: textbook, branching: rapid}
  with rounding: {recipe: textbook, heuristics: [rounding]}
  with diving: {recipe: textbook, heuristics: [diving]}
  with windows: {recipe: textbook, heuristics: [windows]}
  with best_first: {recipe: textbook, node_order: best_first}
  # Without finishing, which acts only near the time limit, and would hide how far a variant gets by itself.
  default: &default {recipe: default, heuristics: [rounding, diving, windows]}
  without pdhg: {<<: *default, lp: simplex}
  without boxstep: {<<: *default, stabilisation: none}
  without narrowing: {<<: *default, partial_pricing: none}
  without rapid: {<<: *default, branching: ryan_foster, branching.probes: 0}
  without rounding: {recipe: default, heuristics: [diving, windows]}
  without diving: {recipe: default, heuristics: [rounding, windows]}
  without windows: {recipe: default, heuristics: [rounding, diving]}
  without best_first: {<<: *default, node_order: dive}

cases:
  month 1:
    overrides: {instance.path: gerad/instance1, instance.days: null}
    variants: &taken [default, without pdhg, without boxstep, without narrowing, without rapid,
      without rounding, without diving, without windows, without best_first, textbook]
  month 2:
    overrides: {instance.path: gerad/instance2, instance.days: null}
    variants: *taken
  month 4:
    overrides: {instance.path: gerad/instance4, instance.days: null}
    variants: *taken
  month 5:
    overrides: {instance.path: gerad/instance5, instance.days: null}
    variants: *taken
  month 7:
    overrides: {instance.path: gerad/instance7, instance.days: null}
    variants: *taken
  start of 1:
    overrides: {instance.path: gerad/instance1, instance.days: 16, time_limit: 60}
    variants: &added [textbook, with pdhg, with boxstep, with narrowing, with rapid,
      with rounding, with diving, with windows, with best_first, default]
  start of 2:
    overrides: {instance.path: gerad/instance2, instance.days: 12, time_limit: 60}
    variants: *added
  start of 4:
    overrides: {instance.path: gerad/instance4, instance.days: 5, time_limit: 60}
    variants: *added
  start of 5:
    overrides: {instance.path: gerad/instance5, instance.days: 5, time_limit: 60}
    variants: *added
  start of 7:
    overrides: {instance.path: gerad/instance7, instance.days: 4, time_limit: 60}
    variants: *added

quick:
  overrides: {gap: 0.05}
  cases:
    two days:
      overrides: {instance.path: gerad/instance1, instance.days: 2}
      variants: [textbook, with pdhg, default, without pdhg]

figures:
  time: {label: seconds, formula: seconds.solve, decimals: 1, effort: true}
  root: {label: seconds for the root, formula: seconds.root, decimals: 1}
  rounds: {label: pricing rounds, formula: counts.pricing_rounds, effort: true}
  gap: {label: gap %, formula: 100 * net_gap, decimals: 2}

tables:
  - title: Each device added to the textbook
    rows: [figure, variant]
    columns: [source, case]
    cases: &starts [start of 1, start of 2, start of 4, start of 5, start of 7, two days]
    figures: &all [time, root, rounds, gap]
  - title: Each device taken from the default
    rows: [figure, variant]
    columns: [source, case]
    cases: &months [month 1, month 2, month 4, month 5, month 7]
    figures: *all

claims:
  - text: The default is faster than the textbook
    figure: time
    variant: default
    against: textbook
    at_most: 1
    readings:
      first days: {cases: *starts}
      whole months: {cases: *months}
    why: >-
      Two devices make most of it, and they need each other: pdhg makes the root cheap, and rapid branching gets from
      its rough solution to a schedule in a few nodes.
  - text: pdhg saves time
    figure: time
    at_most: 1
    readings:
      added to the textbook:
        variant: with pdhg
        against: textbook
        why: >-
          The root becomes about ten times faster, but its rough solution is fractional, and Ryan-Foster branching
          then spends hundreds of rounds on it.
      kept in the default:
        variant: default
        against: without pdhg
        why: >-
          With the simplex method the three large months get through four pricing rounds at most.
  - text: boxstep saves time
    figure: time
    at_most: 1
    readings:
      added to the textbook:
        variant: with boxstep
        against: textbook
        why: >-
          It is the one device that helps on every month by itself: the simplex method's root takes a seventh to two
          thirds of the time.
      kept in the default:
        variant: default
        against: without boxstep
        why: >-
          With pdhg the root gains only on the two largest months, and on month 1 the search happens to take longer.
  - text: narrowing saves time
    figure: time
    at_most: 1
    readings:
      added to the textbook:
        variant: with narrowing
        against: textbook
        why: >-
          The textbook's time goes into the LP, so cheaper pricing gains little, and it adds rounds.
      kept in the default:
        variant: default
        against: without narrowing
        why: >-
          Once the LP is cheap, pricing matters. The gain is largest on the months 1 and 4.
  - text: rapid saves time
    figure: time
    at_most: 1
    readings:
      added to the textbook:
        variant: with rapid
        against: textbook
        why: >-
          Only the start of month 1 needs a real search, and there it turns a time-out into 4 s. Elsewhere the simplex
          method's root is integer or nearly so.
      kept in the default:
        variant: default
        against: without rapid
        why: >-
          Fixing many columns at once reaches a schedule, where one follow-on at a time does not on the three large
          months.
  - text: rounding saves time
    figure: time
    at_most: 1
    readings:
      added to the textbook: {variant: with rounding, against: textbook}
      kept in the default: {variant: default, against: without rounding}
    why: >-
      It gives a schedule for a run that is cut short, and none within 1%.
  - text: diving saves time
    figure: time
    at_most: 1
    readings:
      added to the textbook:
        variant: with diving
        against: textbook
        why: >-
          Like rapid branching, it rescues the start of month 1, and has little to do on the others.
      kept in the default:
        variant: default
        against: without diving
        why: >-
          Rapid branching dives once by itself, and that is enough: the runs take the same rounds.
  - text: windows saves time
    figure: time
    at_most: 1
    readings:
      added to the textbook:
        variant: with windows
        against: textbook
        why: >-
          They rescue the start of month 1, and take time from the tree on that of month 7.
      kept in the default:
        variant: default
        against: without windows
        why: >-
          Do not trust this verdict: it is noise in the timing. On four months the windows get no turn, so both arms
          take the same steps, and on month 1 they double the rounds.
  - text: best_first saves time
    figure: time
    at_most: 1
    readings:
      added to the textbook:
        variant: with best_first
        against: textbook
        why: >-
          Without a heuristic, best-first order is slow to reach a leaf: on the start of month 1 it has no useful
          schedule at the time limit.
      kept in the default:
        variant: default
        against: without best_first
        why: >-
          On four months the first dive ends the run, so the tree has no node to order.
