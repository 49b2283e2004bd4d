# The rules of far117 with Tables A and B as a function, which only the oracle knows.
# To the network a duty may then last 24 hours.
defaults: [far117, _self_]
tables:
  period: []
  flying: []
callbacks:
  - function: crewlab.problems.pairing.example_rules:within_far117_tables
    scope: duty
    parameters: {briefing: 60}
