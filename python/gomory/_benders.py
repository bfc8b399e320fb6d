"""Benders decomposition, with subproblems written in Python."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import isclose
from typing import TypeAlias

from . import _native
from ._expression import Constraint, Operand, Terms, common, quicksum
from ._model import Model
from ._result import DISTANCES, Point, Result
from ._solving import Callbacks, Limits, Watcher, rate
from .errors import InputError

Subproblem: TypeAlias = Callable[[Point], Operand | Constraint]


@dataclass
class Subproblems(Callbacks):
    functions: tuple[Subproblem, ...]
    direction: list[float] | None = None

    def is_straight(self, number: int, direction: list[float]) -> bool:
        """Whether a subproblem keeps its slope along a direction, however far out it is asked."""
        slopes = []
        for distance in DISTANCES:
            reply = self.functions[number](Point(self.model, direction, True, distance))
            if isinstance(reply, Constraint):
                return False
            slopes.append(rate(quicksum([reply])._terms(), direction))
        return all(isclose(slope, slopes[0]) for slope in slopes)

    def subproblem(
        self, number: int, values: list[float], is_direction: bool
    ) -> tuple[bool, float, Terms]:
        self.direction = values if is_direction else self.direction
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
    result = Result(master, _native.benders(master._native, len(subproblems), limits, hooks))
    ray = hooks.direction if result.status == "unbounded" else None
    if ray and not all(hooks.is_straight(number, ray) for number in range(len(subproblems))):
        raise InputError("a subproblem changes very far out: bound the master's variables")
    return result
