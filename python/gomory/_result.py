"""Values and duals, read by variable and row."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import fsum
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, overload

from ._expression import Linear, Variable, common
from .errors import InputError, NoSolutionError

if TYPE_CHECKING:
    from ._model import Model, Row
    from ._native import _Found

K = TypeVar("K")
# How far out a direction is shown, so that a callback may treat it as any other point. The steps are
# small, since a row that is worked out far beyond its own size loses its constant to round-off.
DISTANCES = [10.0**power for power in range(9, 34, 3)]


class Values:
    """A value for each variable of a model."""

    _model: Model

    @property
    def values(self) -> list[float]:
        """The value of each variable, in the order in which they were added."""
        raise NotImplementedError

    @overload
    def __getitem__(self, what: Linear) -> float: ...
    @overload
    def __getitem__(self, what: Mapping[K, Linear]) -> dict[K, float]: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, what: Iterable[Linear]) -> list[float]: ...
    def __getitem__(self, what: Any) -> Any:
        """The value of a variable or an expression, or of each in a dictionary or a list."""
        if isinstance(what, Variable):
            return self._pick(self.values, what)
        if isinstance(what, Linear):
            expression, values = what._expression(), self.values
            common(self._model, expression._model)
            terms = expression._terms()
            if any(index >= len(values) for index, _ in terms):
                raise InputError("the expression has a variable that was added after this solve")
            return fsum([expression.constant, *(a * values[index] for index, a in terms)])
        if isinstance(what, Mapping):
            return {key: self[part] for key, part in what.items()}
        if isinstance(what, Iterable) and not isinstance(what, str):
            return [self[part] for part in what]
        raise TypeError(f"expected a variable or an expression, found {what!r}")

    def _pick(self, numbers: list[float], owner: Variable | Row) -> float:
        common(self._model, owner._model)
        if owner.index >= len(numbers):
            raise InputError(f"{owner.name} was added after this solve")
        return numbers[owner.index] + 0.0


class Point(Values):
    """The values that a callback is asked about.

    While the rows so far leave the model unbounded, it lies very far out along a ray, and
    `is_direction` is true.
    """

    def __init__(
        self,
        model: Model,
        values: list[float],
        is_direction: bool = False,
        distance: float = DISTANCES[0],
    ) -> None:
        scale = distance / (max(map(abs, values), default=0.0) or 1.0) if is_direction else 1.0
        self._model = model
        self._values = [scale * value for value in values] if is_direction else values
        self.is_direction = is_direction

    @property
    def values(self) -> list[float]:
        """The value of each variable, in the order in which they were added."""
        return self._values


class Choice(NamedTuple):
    """A generated column that a solution uses."""

    payload: Any
    weight: float
    block: int


class Result(Values):
    """The end of a solve.

    `status` is `optimal`, `feasible`, `infeasible`, `unbounded` or `limit`. Without a proof,
    `stopped_by` is `time`, `cancelled`, `work`, `memory`, `numerical` or `heuristic`. `objective`
    and `bound` are `None` where there is none. `choices` lists the generated columns in use.
    """

    def __init__(
        self,
        model: Model,
        found: _Found,
        activities: list[float] | None = None,
        reduced_costs: list[float] | None = None,
    ) -> None:
        self._model, self._found = model, found
        self._activities, self._reduced_costs = activities, reduced_costs
        self.status, self.stopped_by = found["status"], found["stopped_by"]
        self.objective, self.bound = found["objective"], found["bound"]
        self.seconds, self.pivots = found["seconds"], found["pivots"]
        self.nodes = found["nodes"]
        self.choices: list[Choice] = []

    @property
    def gap(self) -> float | None:
        """`|objective - bound| / max(1, |objective|)`."""
        if self.objective is None or self.bound is None:
            return None
        return abs(self.objective - self.bound) / max(1.0, abs(self.objective))

    @property
    def has_duals(self) -> bool:
        """Whether it is the solution of a linear program."""
        return self._found["duals"] is not None

    def _known(self, numbers: list[float] | None, what: str) -> list[float]:
        if self.objective is None:
            raise NoSolutionError(f"there are no {what}: the status is `{self.status}`")
        if numbers is None:
            raise NoSolutionError(f"this kind of solve gives no {what}")
        return numbers

    @property
    def values(self) -> list[float]:
        """The value of each variable, in the order in which they were added."""
        return self._known(self._found["values"], "values")

    @property
    def duals(self) -> list[float]:
        """The dual of each row: the rate at which the optimum moves with the row's bound."""
        return self._known(self._found["duals"], "duals")

    @property
    def reduced_costs(self) -> list[float]:
        """The reduced cost `c - A'y` of each variable, when minimising and maximising alike."""
        return self._known(self._reduced_costs, "reduced costs")

    @property
    def activities(self) -> list[float]:
        """The sum of each row's terms."""
        return self._known(self._activities, "activities")

    def dual(self, row: Row) -> float:
        """The dual of one row."""
        return self._pick(self.duals, as_row(row))

    def activity(self, row: Row) -> float:
        """The sum of one row's terms."""
        return self._pick(self.activities, as_row(row))

    def reduced_cost(self, variable: Variable) -> float:
        """The reduced cost of one variable."""
        if not isinstance(variable, Variable):
            raise TypeError(f"expected a variable, found {variable!r}")
        return self._pick(self.reduced_costs, variable)

    def __repr__(self) -> str:
        return f"Result(status={self.status!r}, objective={self.objective}, bound={self.bound})"


def as_row(given: Any) -> Row:
    if isinstance(given, Linear) or not hasattr(given, "_model"):
        raise TypeError(f"expected a row, as `Model.add` returns it, found {given!r}")
    return given  # type: ignore[no-any-return]
