# Fix a few follow-ons, add the subset rows that the LP breaks, and go on: in windows of time, and from the root.
#
# Written by `make conf` from crewlab.heuristics.cut_diving.CutDiving.

cut_diving:
  name: cut_diving
  # follow-ons with this much flow may be fixed together, if no column in use joins their tasks.
  threshold: 0.6
  # a step fixes one follow-on, and one more for each so many open tasks.
  tasks_per_link: 80
  # a step that lifts the LP value by more than this share is tried again with a third of its follow-ons.
  rise: 0.0015
  # of the first windows, as a multiple of the length of a long column.
  width: 2.0
  # flows are shifted at random within a range of this size, so that dives differ.
  noise: 0.2
  # after so many windows in a row without a gain it dives from the root. Each such dive doubles this.
  patience: 8
