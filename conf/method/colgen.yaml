# Columns are priced as paths in a network, at the root and at every node of the search.
# Families used: selection, pricing, lp, branching, stabilisation, partial_pricing, heuristics, cuts, node_order,
# observers.
#
# Written by `make conf` from crewlab.methods.colgen.ColumnGeneration.

name: colgen
# the same as `node_order`.
search: null
# put that member into `heuristics`, or take it out.
rounding: null
# put that member into `heuristics`, or take it out.
windows: null
# stop at the first integer LP solution, as Ryan does.
first_solution: false
# the relative error to which an approximate LP engine solves a node, unless `gap` allows more.
accuracy: 0.0001
# let the simplex method finish an approximate LP where a proof needs it.
exact_finish: true
# a node gets so many rounds of cuts at most.
cut_rounds: 6
# for each unit of work that heuristics spend, the tree gets this much, times their failures in a row.
tree_share: 0.1
# but no more than this.
most_tree_share: 3.0
# a node whose LP leaves more uncovered than the root's waits until no other is open, as if it were infeasible (Ryan).
backtrack: false
# stop once the tree has solved so many below the root; null sets no limit.
most_nodes: null
# per row, the columns that stay in the LP from one round to the next beside those in use.
lp_columns: 2.0
# per row, the pool's capacity.
pool_columns: 25.0
# rounds of pricing at repaired duals, for a better bound from duals that are not quite optimal.
repairs: 8
# above 0, the same as `stabilisation=smoothing` with this alpha and no adjustment.
smoothing: null
# true is `stabilisation=boxstep`, and false takes that away.
boxstep: null
# true is `partial_pricing=narrowing`, and false takes that away.
narrowing: null
# under rules with functions, the share of the time that a first try at the LP without them may take, for its bound; 0
# leaves that LP out.
without_functions: 0.1
