"""Benders decomposition, with subproblems written in Python."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from . import _native
from ._expression import Constraint, Operand, Terms, common, quicksum
from ._model import Model
from ._result import Point, Result
from ._solving import Callbacks, Limits, Watcher
from .errors import InputError

Subproblem: TypeAlias = Callable[[Point], Operand | Constraint]


@dataclass
class Subproblems(Callbacks):
    functions: tuple[Subproblem, ...]

    def subproblem(
        self, number: int, values: list[float], is_direction: bool
    ) -> tuple[bool, float, Terms]:
        reply = self.functions[number](Point(self.model, values, is_direction))
        if not isinstance(reply, Constraint):
            plane = quicksum([reply])
            common(self.model, plane._model)
            return True, plane.constant, plane._terms()
        planes = [
            (lower, [(index, -value) for index, value in terms])
            for lower, terms in reply._cuts(self.model)
        ]

        def excess(plane: tuple[float, Terms]) -> float:
            return (0 if is_direction else plane[0]) + sum(a * values[i] for i, a in plane[1])

        if not planes or excess(worst := max(planes, key=excess)) <= 0:
            raise InputError(f"a subproblem returned `{reply}`, which the point does not violate")
        return False, *worst


def benders(
    master: Model,
    *subproblems: Subproblem,
    time_limit: float | None = None,
    gap: float | None = None,
    node_limit: int | None = None,
    progress: Watcher | None = None,
) -> Result:
    """Optimises the master's objective plus the optimum of each subproblem.

    A subproblem is given a point of the master, which may be fractional. It returns an expression
    that equals its optimum there and is nowhere worse than its optimum. If it has no solution there,
    it returns a constraint that the point violates and that holds wherever it has one.
    """
    limits = Limits(time_limit, gap, node_limit, progress)
    hooks = Subproblems(master, progress, subproblems)
    return Result(master, _native.benders(master._native, len(subproblems), limits, hooks))
