"""Column generation and branch and price, with pricers written in Python."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from math import inf
from typing import Any, TypeAlias

from . import _native
from ._model import Model, Row
from ._result import Choice, Result
from ._solving import Callbacks, Limits, Watcher, amount

Pairs: TypeAlias = list[list[int]]
Rules: TypeAlias = tuple[list[tuple[int, tuple[float, float]]], Pairs, Pairs]


@dataclass(frozen=True, eq=False)
class Column:
    """A cost, an entry in each of some rows, and what the column stands for.

    The search branches on the entries, which must then be integers. Otherwise give `components`:
    numbered integers that tell the column from others. A `ray` counts as no copy of its block.
    """

    cost: float
    entries: Mapping[Row, float]
    payload: Any = None
    _: KW_ONLY
    components: Mapping[int, int] | None = None
    ray: bool = False


class Request:
    """The question put to a pricer: which column within the rules has the greatest `gain`?

    The gain is `sum(price * entry) - cost_weight * cost`. The weight is 1 when minimising, -1 when
    maximising, and 0 while the master has no solution. `together` and `apart` are pairs of rows of
    which a column has both or neither, and at most one. They occur only with `partitioning`.
    """

    def __init__(
        self, model: Model, prices: tuple[list[float], float], rules: Rules, is_thorough: bool
    ) -> None:
        self._model, self._bounds = model, dict(rules[0])
        self.prices, self.cost_weight = prices
        self.together = [(Row(model, one), Row(model, other)) for one, other in rules[1]]
        self.apart = [(Row(model, one), Row(model, other)) for one, other in rules[2]]
        self.is_thorough = is_thorough

    def __getitem__(self, row: Row) -> float:
        """The price of a row."""
        return self.prices[self._model._row_place(row)]

    def bounds(self, part: Row | int) -> tuple[float, float]:
        """The least and the most that a column may have in a row, or in a numbered component."""
        place = self._model._row_place(part) if isinstance(part, Row) else part
        return self._bounds.get(place, (-inf, inf))

    def gain(self, column: Column) -> float:
        """What a unit of the column gains."""
        worth = sum(self[row] * entry for row, entry in column.entries.items())
        return worth - self.cost_weight * column.cost

    def admits(self, column: Column) -> bool:
        """Whether the column obeys the rules."""
        parts: Mapping[int, float] | None = column.components
        if parts is None:
            parts = {row.index: entry for row, entry in column.entries.items()}
        for place, (lower, upper) in self._bounds.items():
            if column.ray:
                lower, upper = (end if abs(end) == inf else 0 for end in (lower, upper))
            if not lower <= parts.get(place, 0) <= upper:
                return False
        has = {place for place, value in parts.items() if value > 0}
        return column.ray or (
            all((one.index in has) == (other.index in has) for one, other in self.together)
            and not any(one.index in has and other.index in has for one, other in self.apart)
        )


Pricer: TypeAlias = Callable[[Request], Column | Iterable[Column] | None]


@dataclass(frozen=True)
class Block:
    """A pricer, the weights of whose columns add up to at least and at most `copies`.

    An `exact` pricer returns a column of the greatest gain, however small that is, or nothing if the
    rules allow no column. It may return others too. Any other pricer never leads to a proof.
    """

    pricer: Pricer
    copies: tuple[float, float] = (0, inf)
    exact: bool = True


@dataclass
class Pricers(Callbacks):
    blocks: list[Block]
    relax: bool
    partitioning: bool
    cost_step: float

    def __post_init__(self) -> None:
        self.copies = [tuple(block.copies) for block in self.blocks]

    def price(
        self, number: int, prices: tuple[list[float], float], rules: Rules, is_thorough: bool
    ) -> tuple[list[tuple[Any, ...]], bool]:
        block = self.blocks[number]
        reply = block.pricer(Request(self.model, prices, rules, is_thorough))
        columns = [] if reply is None else reply if isinstance(reply, Iterable) else [reply]
        return [self._plain(column) for column in columns], bool(block.exact)

    def _plain(self, column: Column) -> tuple[Any, ...]:
        if not isinstance(column, Column):
            raise TypeError(f"a pricer must return `Column`s, not {column!r}")
        entries = [(self.model._row_place(row), entry) for row, entry in column.entries.items()]
        components = None if column.components is None else list(column.components.items())
        return column.cost, entries, components, bool(column.ray), column

    def solve(self, limits: Limits) -> Result:
        found, chosen = _native.price(self.model._native, limits, self)
        result = Result(self.model, found)
        result.choices = [Choice(it.payload, weight, block) for block, it, weight in chosen]
        return result


def as_blocks(given: Iterable[Block | Pricer]) -> list[Block]:
    return [block if isinstance(block, Block) else Block(block) for block in given]


def generate_columns(
    master: Model,
    *blocks: Block | Pricer,
    time_limit: float | None = None,
    gap: float | None = None,
    progress: Watcher | None = None,
) -> Result:
    """Solves the linear program of the master's rows and variables, and the pricers' columns."""
    pricers = Pricers(master, progress, as_blocks(blocks), True, False, 0.0)
    return pricers.solve(Limits(time_limit, gap, None, progress))


def branch_and_price(
    master: Model,
    *blocks: Block | Pricer,
    partitioning: bool = False,
    cost_step: float = 0.0,
    time_limit: float | None = None,
    gap: float | None = None,
    node_limit: int | None = None,
    progress: Watcher | None = None,
) -> Result:
    """As `generate_columns`, with each column used a whole number of times.

    The pricers must obey the rules of each `Request`. `partitioning` promises that every entry in a
    row with an upper bound of 1 is 0 or 1, and `cost_step` that all solutions cost multiples of it.
    """
    step = amount("cost_step", cost_step)
    pricers = Pricers(master, progress, as_blocks(blocks), False, bool(partitioning), step)
    return pricers.solve(Limits(time_limit, gap, node_limit, progress))
