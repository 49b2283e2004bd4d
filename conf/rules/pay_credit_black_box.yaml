# The rules of pay_credit, and a limit on a duty's length by its time of day and legs, which only the oracle knows.
defaults: [pay_credit, _self_]
callbacks:
  - function: crewlab.problems.pairing.example_rules:length_by_time_of_day
    scope: duty
