"""The default strategies. All but the pricer are crewlab's own."""

from crewlab.plugin import Recipe

# Up to so many legs, a tree search has a fair chance to prove the optimum within minutes.
_MOST_LEGS_TO_PROVE = 400
# The dearer a node is, the more it pays to try several branches before one is chosen.
_LEGS_PER_PROBE = 25

_SHARED = {
    "selection": "sprint",
    "pricing": "shift_labels",
    "stabilisation": "boxstep",
    "partial_pricing": {"name": "narrowing", "drawn": 24},
    "heuristics": ["greedy", "rounding", "finishing", "paced_diving", "windows"],
    "cuts": [],
    "node_order": "best_first",
}


def recipe_for(legs: int) -> Recipe:
    return _for_a_proof(legs) if legs <= _MOST_LEGS_TO_PROVE else _for_a_good_solution()


def _for_a_proof(legs: int) -> Recipe:
    """Exact LPs, even branches, and most of the work for the tree."""
    method = {"name": "colgen", "tree_share": 3.0, "most_tree_share": 20.0}
    branching = {"name": "ryan_foster", "prefer": 0.5, "probes": legs // _LEGS_PER_PROBE}
    return Recipe.of(_SHARED | {"method": method, "lp": "simplex", "branching": branching, "gap": 0.0})


def _for_a_good_solution() -> Recipe:
    """Approximate LPs, and most of the work for the heuristics: branching hardly raises the root's bound."""
    method = {"name": "colgen", "tree_share": 0.02, "most_tree_share": 0.2, "repairs": 3}
    return Recipe.of(_SHARED | {"method": method, "lp": "pdhg", "branching": "rapid", "gap": 0.001})
