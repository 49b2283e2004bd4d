# Start from a roster in which each trip, in order of time, goes to the least loaded person who may fly it.
#
# Written by `make conf` from crewlab.heuristics.greedy.Greedy.

greedy:
  name: greedy
