"""Linear and integer programs, cutting plans and decompositions."""

from . import _hooks
from ._answer import Answer
from ._benders import benders
from ._commands import (
    cutstock,
    cuttree,
    knapsack,
    locate,
    lotsize,
    maxflow,
    network,
    route,
    sheets,
    solve,
    verify,
)
from ._expression import Constraint, Expression, Variable, dot, quicksum
from ._model import Model, Row
from ._native import VERSION
from ._paths import Arc, Graph, Path, Rule, solve_paths
from ._pricing import Block, Column, Request, branch_and_price, generate_columns
from ._result import Choice, Point, Result
from ._scipy import linprog, milp
from ._solving import Progress
from .errors import Error, InputError, NoSolutionError

__version__: str = VERSION
__all__ = [
    "Answer",
    "Arc",
    "Block",
    "Choice",
    "Column",
    "Constraint",
    "Error",
    "Expression",
    "Graph",
    "InputError",
    "Model",
    "NoSolutionError",
    "Path",
    "Point",
    "Progress",
    "Request",
    "Result",
    "Row",
    "Rule",
    "Variable",
    "benders",
    "branch_and_price",
    "cutstock",
    "cuttree",
    "dot",
    "generate_columns",
    "knapsack",
    "linprog",
    "locate",
    "lotsize",
    "maxflow",
    "milp",
    "network",
    "quicksum",
    "route",
    "sheets",
    "solve",
    "solve_paths",
    "verify",
]

_hooks.register_with_libraries()
