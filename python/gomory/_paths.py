"""Branch, cut and price on paths under resource limits, with no pricer to write."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple, TypeAlias

from . import _native
from ._model import Model, Row
from ._result import Choice, Result
from ._solving import Callbacks, Limits, Watcher, amount
from .errors import InputError

Ends: TypeAlias = tuple[float, float]
Listed: TypeAlias = list[tuple[int, list[int], float]]
PlainRow: TypeAlias = tuple[list[tuple[int, int, float]], float, float]


@dataclass(frozen=True, eq=False)
class Arc:
    """An arc of a `Graph`, with its use of each resource and its entries in rows."""

    tail: Any
    head: Any
    cost: float
    uses: Mapping[str, float]
    entries: Mapping[Row, float]


class Path(NamedTuple):
    """A path from a graph's source to its sink."""

    vertices: list[Any]
    arcs: list[Arc]


PathOracle: TypeAlias = Callable[
    [list[Choice]], Iterable[tuple[Mapping[Arc, float], float, float]] | None
]


class Rule:
    """A resource of your own: a state that arcs change. Write `start`, `extend` and `dominates`."""

    #: The least that `cost` adds up to along any part of a path. If it can be negative, set it.
    least_cost = 0.0

    def start(self) -> Any:
        """The state at the source."""
        raise NotImplementedError("a rule needs `start`")

    def extend(self, state: Any, arc: Arc) -> Any:
        """The state after an arc, or `None` if the arc is forbidden."""
        raise NotImplementedError("a rule needs `extend`")

    def dominates(self, one: Any, other: Any) -> bool:
        """Whether every way on from `other` is open to `one`, and costs it no more."""
        return bool(one == other)

    def cost(self, state: Any, arc: Arc) -> float:
        """What taking an arc in this state adds to the cost."""
        return 0.0

    def may_end(self, state: Any) -> bool:
        """Whether a path may end in this state."""
        return True


class BoundRule:
    """A rule as the extension module calls it."""

    def __init__(self, rule: Rule, arcs: list[Arc]) -> None:
        self.rule, self.arcs, self.first = rule, arcs, rule.start()

    def _state(self, held: Any) -> Any:
        return self.first if held is None else held

    def extend(self, held: Any, number: int) -> tuple[Any, float] | None:
        state, arc = self._state(held), self.arcs[number]
        after = self.rule.extend(state, arc)
        if after is None:
            return None
        cost = self.rule.cost(state, arc)
        if not cost >= min(self.rule.least_cost, 0.0):
            raise InputError(f"a rule added the cost {cost}, which is below its `least_cost`")
        return after, cost

    def dominates(self, one: Any, other: Any) -> float | None:
        return 0.0 if self.rule.dominates(self._state(one), self._state(other)) else None

    def finish(self, held: Any) -> float | None:
        return 0.0 if self.rule.may_end(self._state(held)) else None


class Graph:
    """Paths from `source` to `sink`, which may be one vertex. A vertex is any key.

    A solution has at least and at most `paths` of them. A visit to a vertex adds 1 to its row in
    `visits`, and no path visits a row twice. Each path also has `entries` in other rows.
    """

    def __init__(
        self,
        source: Hashable,
        sink: Hashable,
        *,
        paths: Ends = (0, inf),
        visits: Mapping[Any, Row] | None = None,
        entries: Mapping[Row, float] | None = None,
    ) -> None:
        self.source, self.sink, self.paths = source, sink, paths
        self.visits, self.entries = dict(visits or {}), dict(entries or {})
        self.arcs: list[Arc] = []
        self._loads: dict[str, float] = {}
        self._levels: dict[str, tuple[Mapping[Any, Ends], bool]] = {}
        self._rules: list[Rule] = []

    def add_arc(
        self,
        tail: Hashable,
        head: Hashable,
        cost: float,
        *,
        entries: Mapping[Row, float] | None = None,
        **uses: float,
    ) -> Arc:
        """Adds an arc. Each further keyword is its use of the resource of that name."""
        self.arcs.append(Arc(tail, head, cost, uses, dict(entries or {})))
        return self.arcs[-1]

    def add_capacity(self, resource: str, capacity: float) -> None:
        """Limits what a path uses of a resource."""
        self._loads[resource] = capacity

    def add_windows(self, resource: str, windows: Mapping[Any, Ends], waits: bool = True) -> None:
        """Keeps a resource within a window at some vertices, and at 0 or more at the others.

        A path that comes early `waits`, or is refused.
        """
        self._levels[resource] = windows, waits

    def add_rule(self, rule: Rule) -> None:
        """Adds a resource of your own. It runs on the solver's thread."""
        self._rules.append(rule)

    def _sketch(self, model: Model) -> dict[str, Any]:
        ends = [self.source, self.sink, *(end for arc in self.arcs for end in (arc.tail, arc.head))]
        number = {vertex: place for place, vertex in enumerate(dict.fromkeys(ends))}
        for vertex in [
            *self.visits,
            *(it for windows, _ in self._levels.values() for it in windows),
        ]:
            if vertex not in number:
                raise InputError(f"the vertex {vertex!r} has no arc")
        named, limited = {it for arc in self.arcs for it in arc.uses}, {*self._loads, *self._levels}
        if limited - named:
            raise InputError(f"no arc uses the resource `{min(limited - named)}`")
        if named - limited and not self._rules:
            raise InputError(
                f"the resource `{min(named - limited)}` has no capacity and no windows"
            )

        def uses(resource: str) -> list[float]:
            return [arc.uses.get(resource, 0.0) for arc in self.arcs]

        owners = [(None, self.entries), *enumerate(arc.entries for arc in self.arcs)]
        return {
            "shape": (len(number), number[self.source], number[self.sink]),
            "count": tuple(self.paths),
            "arcs": [(number[arc.tail], number[arc.head], arc.cost) for arc in self.arcs],
            "visits": [(number[it], model._row_place(row)) for it, row in self.visits.items()],
            "entries": [
                (model._row_place(row), arc, value)
                for arc, entries in owners
                for row, value in entries.items()
            ],
            "loads": [(uses(name), capacity) for name, capacity in self._loads.items()],
            "levels": [
                (uses(name), [tuple(windows.get(it, (0, inf))) for it in number], waits)
                for name, (windows, waits) in self._levels.items()
            ],
            "rules": [(BoundRule(rule, self.arcs), rule.least_cost) for rule in self._rules],
        }


@dataclass
class PathCallbacks(Callbacks):
    graphs: tuple[Graph, ...]
    cost_step: float
    lazy_oracle: PathOracle | None
    cut_oracle: PathOracle | None

    def __post_init__(self) -> None:
        self.sketches = [graph._sketch(self.model) for graph in self.graphs]
        self.has_lazy, self.has_cuts = self.lazy_oracle is not None, self.cut_oracle is not None
        self.places = {
            arc: (number, place)
            for number, graph in enumerate(self.graphs)
            for place, arc in enumerate(graph.arcs)
        }

    def choices(self, paths: Listed) -> list[Choice]:
        def path(graph: Graph, places: list[int]) -> Path:
            arcs = [graph.arcs[place] for place in places]
            return Path([graph.source, *(arc.head for arc in arcs)], arcs)

        return [Choice(path(self.graphs[it], arcs), weight, it) for it, arcs, weight in paths]

    def _ask(self, oracle: PathOracle | None, paths: Listed) -> list[PlainRow]:
        return [
            ([(*self.places[arc], value) for arc, value in terms.items()], lower, upper)
            for terms, lower, upper in (oracle(self.choices(paths)) if oracle else None) or []
        ]

    def lazy(self, paths: Listed) -> list[PlainRow]:
        return self._ask(self.lazy_oracle, paths)

    def cuts(self, paths: Listed) -> list[PlainRow]:
        return self._ask(self.cut_oracle, paths)


def solve_paths(
    master: Model,
    *graphs: Graph,
    cost_step: float = 0.0,
    lazy: PathOracle | None = None,
    cuts: PathOracle | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    node_limit: int | None = None,
    progress: Watcher | None = None,
) -> Result:
    """Chooses the cheapest paths that satisfy the master's rows. Each choice's payload is a `Path`.

    `lazy` and `cuts` are given the choices of a relaxation. They return rows on the uses of arcs,
    each as `({arc: coefficient}, lower, upper)`.
    """
    limits = Limits(time_limit, gap, node_limit, progress)
    hooks = PathCallbacks(master, progress, graphs, amount("cost_step", cost_step), lazy, cuts)
    found, paths = _native.solve_paths(master._native, limits, hooks)
    result = Result(master, found)
    result.choices = hooks.choices(paths)
    return result
