"""All that a plugin needs to import. `docs/plugins.md` says which family uses what."""

from crewlab.branching.protocol import Child, Node, Shortcut
from crewlab.formats.files import read_text
from crewlab.formats.locations import data_path
from crewlab.lp.protocol import LinearProgram, LpSolution
from crewlab.methods.protocol import Strategies
from crewlab.model.added_rows import ColumnRow, Count
from crewlab.model.columns import Columns
from crewlab.model.decisions import TERMINAL, Apart, Ban, Link, Requires, Take
from crewlab.model.errors import InputError, Refusal, require
from crewlab.model.graph_builder import Amounts, GraphBuilder, Resource
from crewlab.model.master import Master
from crewlab.model.network import Graph, Network, route_keys
from crewlab.model.node import SolvedNode
from crewlab.model.problem import Bar, Exportable, Problem, Solution, Verdict
from crewlab.model.recipe import Recipe
from crewlab.model.restrictions import Restrictions
from crewlab.model.round import NodeSetting, RestrictedLp, Round
from crewlab.model.rows import Rows
from crewlab.model.schedule_view import OpenTask, ScheduleView, Span, Timeline, Viewable
from crewlab.model.starting import Startable
from crewlab.model.steps import Connections, Steps
from crewlab.node_order.protocol import OpenNode, OpenNodes
from crewlab.observers.protocol import Observer
from crewlab.partial_pricing.protocol import Part, PartialPricer
from crewlab.pricing.paths.completion_bounds import Completions, ResourceBounds, completions
from crewlab.pricing.paths.driver import ATTRACTIVE, Diversification, Driver, Effort, Found, routes_of
from crewlab.pricing.paths.pareto_search import ParetoSearch
from crewlab.pricing.protocol import Priced
from crewlab.problems.matrix.problem import MatrixProblem
from crewlab.problems.priced.problem import PricedProblem
from crewlab.registry import build, register
from crewlab.runtime.arrays import Floats, Ints, Ragged, smallest
from crewlab.runtime.deadline import Deadline, OutOfTime
from crewlab.runtime.kernels import inlined, kernel, lean_kernel
from crewlab.runtime.run import Run
from crewlab.runtime.tolerances import REDUCED_COST
from crewlab.search.context import Search
from crewlab.search.dive import DiveSettings
from crewlab.selection.protocol import Pool, Subproblem
from crewlab.stabilisation.protocol import DualBox, Stabiliser

__all__ = [
    "REDUCED_COST",
    "Apart",
    "Ban",
    "Child",
    "ColumnRow",
    "Columns",
    "Connections",
    "Count",
    "Deadline",
    "DiveSettings",
    "DualBox",
    "Floats",
    "Graph",
    "InputError",
    "Ints",
    "LinearProgram",
    "Link",
    "LpSolution",
    "MatrixProblem",
    "Network",
    "Node",
    "NodeSetting",
    "Observer",
    "OpenNode",
    "OpenNodes",
    "OutOfTime",
    "Part",
    "PartialPricer",
    "Pool",
    "Priced",
    "Problem",
    "Ragged",
    "Recipe",
    "Refusal",
    "Requires",
    "RestrictedLp",
    "Restrictions",
    "Round",
    "Rows",
    "Run",
    "Search",
    "Shortcut",
    "Solution",
    "SolvedNode",
    "Stabiliser",
    "Strategies",
    "Subproblem",
    "Take",
    "build",
    "register",
    "require",
    "smallest",
]

# The parts of the path search; see `docs/pricing.md`.
__all__ += [
    "ATTRACTIVE",
    "Completions",
    "Diversification",
    "Driver",
    "Effort",
    "Found",
    "ParetoSearch",
    "ResourceBounds",
    "completions",
    "routes_of",
]

# For new problems; see `docs/new-problems.md`.
__all__ += [
    "TERMINAL",
    "Amounts",
    "Bar",
    "Exportable",
    "GraphBuilder",
    "Master",
    "PricedProblem",
    "Resource",
    "Startable",
    "Steps",
    "Verdict",
    "data_path",
    "inlined",
    "kernel",
    "lean_kernel",
    "read_text",
    "route_keys",
]

# For the schedule viewer; see `docs/viewer.md`.
__all__ += ["OpenTask", "ScheduleView", "Span", "Timeline", "Viewable"]
