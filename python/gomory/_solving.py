"""The limits and the callbacks of a solve, as the extension module reads them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ._expression import NUMBERS, Constraint, Terms, as_constraint
from ._result import DISTANCES, Point, Result
from .errors import InputError

if TYPE_CHECKING:
    from ._model import Model

GAP = 1e-6
MOST_THREADS = 4096
Oracle: TypeAlias = Callable[[Point], Constraint | Iterable[Constraint] | None]


class Progress(NamedTuple):
    """Where a solve stands."""

    stage: str
    seconds: float
    objective: float | None
    bound: float | None

    def __str__(self) -> str:
        figures = [("best", self.objective), ("bound", self.bound)]
        shown = [f"{name} {value:.10g}" for name, value in figures if value is not None]
        return "  ".join([f"{self.seconds:.1f} s", *shown, self.stage])


Watcher: TypeAlias = Callable[[Progress], object]


def amount(name: str, value: object) -> float:
    if not isinstance(value, NUMBERS) or not float(value) >= 0:
        raise InputError(f"{name} must be a number of 0 or more, not {value!r}")
    return float(value)


def count(name: str, value: int) -> int:
    number = amount(name, value)
    if number != inf and not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {value!r}")
    return int(min(number, 2.0**63))


def says_stop(reply: object) -> bool:
    """Whether a callback has returned `True`, which may be NumPy's."""
    return type(reply).__name__ in ("bool", "bool_") and bool(reply)


def rate(terms: Terms, direction: list[float]) -> float:
    """How fast a sum changes along a direction: 0 if that is round-off."""
    parts = [factor * direction[index] for index, factor in terms]
    return total if abs(total := sum(parts)) > 1e-9 * sum(map(abs, parts)) else 0.0


class Limits:
    """What every solve of a model may be told. `None` is the default."""

    def __init__(
        self,
        time_limit: float | None,
        gap: float | None,
        node_limit: int | None,
        progress: Watcher | None,
        threads: int | None = None,
    ) -> None:
        self.time_limit = None if time_limit is None else amount("time_limit", time_limit)
        self.gap = GAP if gap is None else amount("gap", gap)
        self.node_limit = None if node_limit is None else count("node_limit", node_limit)
        self.threads = min(count("threads", threads or 0), MOST_THREADS)
        self.is_watched = progress is not None


@dataclass
class Callbacks:
    """What every solve of a model may call."""

    model: Model
    watcher: Watcher | None

    def progress(self, stage: str, seconds: float, best: float | None, bound: float | None) -> bool:
        return says_stop(self.watcher and self.watcher(Progress(stage, seconds, best, bound)))


@dataclass
class RowCallbacks(Callbacks):
    """The wishes and the oracles of `Model.solve`."""

    method: str
    relax: bool
    start: list[float] | None
    lazy_oracle: Oracle | None
    cut_oracle: Oracle | None
    listener: Callable[[Point], object] | None

    def __post_init__(self) -> None:
        self.has_lazy = self.lazy_oracle is not None
        self.has_cuts = self.cut_oracle is not None
        self.has_listener = self.listener is not None

    def _ask(self, oracle: Oracle | None, point: Point) -> list[tuple[float, Terms]]:
        rows = oracle(point) if oracle else None
        given = [] if rows is None else rows if isinstance(rows, Iterable) else [rows]
        return [cut for row in given for cut in as_constraint(row)._cuts(self.model)]

    def lazy(self, values: list[float], is_direction: bool) -> list[tuple[float, Terms]]:
        if not is_direction:
            return self._ask(self.lazy_oracle, Point(self.model, values))
        is_doubtful = False
        for distance in DISTANCES:
            cuts = self._ask(self.lazy_oracle, Point(self.model, values, True, distance))
            rates = [rate(terms, values) for _, terms in cuts]
            if any(it < 0 for it in rates):
                return cuts
            # A row that the far point violates, but that lets the ray pass, may hide one that stops it.
            is_doubtful = any(cut[0] > 0 and it == 0 for cut, it in zip(cuts, rates, strict=True))
        if is_doubtful:
            raise InputError(
                "the lazy rows leave open whether the model is unbounded: bound its variables"
            )
        return cuts

    def cuts(self, values: list[float], is_direction: bool) -> list[tuple[float, Terms]]:
        return self._ask(self.cut_oracle, Point(self.model, values, is_direction))

    def found(self, objective: float, values: list[float]) -> bool:
        return says_stop(self.listener and self.listener(Point(self.model, values)))


class Watch:
    """The progress of a solve for PuLP or Pyomo, which may show it and may set an absolute gap."""

    def __init__(self, is_shown: bool, gap: float | None, also: Watcher | None = None) -> None:
        self.is_shown, self.also = is_shown, also
        self.gap = -inf if gap is None else amount("the absolute gap", gap)

    def _is_close(self, now: Progress | Result) -> bool:
        best, bound = now.objective, now.bound
        return best is not None and bound is not None and abs(best - bound) <= self.gap

    def __call__(self, now: Progress) -> bool:
        if self.is_shown:
            print(now)
        return says_stop(self.also and self.also(now)) or self._is_close(now)

    def status(self, result: Result) -> str:
        """The status, by which a solution within the absolute gap is optimal."""
        return "optimal" if self._is_close(result) else result.status
