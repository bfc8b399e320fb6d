"""A linear or mixed-integer program."""

from __future__ import annotations

import itertools
import os
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from math import inf, isfinite
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

from . import _native
from ._expression import Constraint, Operand, Variable, as_constraint, common, quicksum
from ._result import Point, Result, as_row
from ._solving import Limits, Oracle, RowCallbacks, Watcher
from .errors import InputError

K = TypeVar("K", bound=Hashable)


class Row:
    """A constraint that was added to a model. Its bounds may be set between solves.

    The bounds are those on its terms, after any constant was moved to their side.
    """

    __slots__ = ("_model", "index")

    def __init__(self, model: Model, index: int) -> None:
        self._model = model
        self.index = index

    @property
    def name(self) -> str:
        """Its name: `R1`, `R2`, ... if it was given none."""
        return self._model._native.row(self.index)[0]

    @property
    def lower(self) -> float:
        """Its lower bound."""
        return self._model._native.row(self.index)[1]

    @lower.setter
    def lower(self, lower: float | None) -> None:
        self._model._native.set_row(self.index, *ends(lower, self.upper))

    @property
    def upper(self) -> float:
        """Its upper bound."""
        return self._model._native.row(self.index)[2]

    @upper.setter
    def upper(self, upper: float | None) -> None:
        self._model._native.set_row(self.index, *ends(self.lower, upper))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Row) and (other._model, other.index) == (self._model, self.index)

    def __hash__(self) -> int:
        return self.index

    def __repr__(self) -> str:
        return self.name


def ends(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -inf if lower is None else float(lower), inf if upper is None else float(upper)


def member_name(stem: str, key: object) -> str:
    inside = ",".join(map(str, key)) if isinstance(key, tuple) else key
    return f"{stem}[{inside}]" if stem else ""


class Model:
    """A linear or mixed-integer program. After any change, the next solve goes on from the last."""

    def __init__(self) -> None:
        self._native = _native.Model()
        self._solver = _native.Solver()

    @classmethod
    def _of(cls, native: _native.Model) -> Model:
        model = cls()
        model._native = native
        return model

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Model:
        """Reads an MPS or LP file, in gzip or not."""
        return cls._of(_native.Model.read(path))

    @classmethod
    def from_arrays(
        cls,
        costs: Any,
        matrix: Any = None,
        row_lower: Any = -inf,
        row_upper: Any = inf,
        *,
        lower: Any = 0.0,
        upper: Any = inf,
        integer: Any = False,
        maximize: bool = False,
    ) -> Model:
        """Optimises `costs @ x` with `row_lower <= matrix @ x <= row_upper`.

        The matrix may be dense, or one of SciPy's sparse ones. One number stands for a whole vector.
        """
        from ._arrays import build

        model = cls._of(build(costs, matrix, (row_lower, row_upper), (lower, upper), integer))
        if maximize:
            model._native.set_maximize()
        return model

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes an .mps or .lp file. A further .gz packs it."""
        name = os.fspath(path).lower()
        ending = Path(name.removesuffix(".gz")).suffix
        if ending not in (".mps", ".lp"):
            raise InputError("the model's file must end in .mps, .lp, .mps.gz or .lp.gz")
        content, notes = self._native.write(ending == ".lp", name.endswith(".gz"))
        Path(path).write_bytes(content)
        for note in notes:
            warnings.warn(f"{path}: {note}", stacklevel=2)

    @property
    def variables(self) -> list[Variable]:
        """Every variable, in the order in which they were added."""
        return [Variable(self, index) for index in range(self._native.shape()[1])]

    @property
    def rows(self) -> list[Row]:
        """Every row, in the order in which they were added."""
        return [Row(self, index) for index in range(self._native.shape()[0])]

    def add_variable(
        self,
        name: str = "",
        *,
        lower: float | None = 0.0,
        upper: float | None = None,
        integer: bool = False,
        binary: bool = False,
        semicontinuous: bool = False,
    ) -> Variable:
        """Adds a variable. `None` is no bound. A semi-continuous one may also be zero."""
        lower, upper = ends(lower, upper)
        if binary:
            lower, upper = max(lower, 0.0), min(upper, 1.0)
        index = self._native.add_column(name, lower, upper, bool(integer or binary))
        if semicontinuous:
            self._native.set_semicontinuous(index, lower, upper)
        return Variable(self, index)

    def add_variables(
        self,
        keys: int | Iterable[Hashable],
        *more: int | Iterable[Hashable],
        name: str = "",
        lower: float | None = 0.0,
        upper: float | None = None,
        integer: bool = False,
        binary: bool = False,
    ) -> dict[Any, Variable]:
        """Adds a variable `name[key]` for each key, or for each tuple of keys. `n` means `range(n)`."""
        axes: list[Any] = [range(it) if isinstance(it, Integral) else it for it in (keys, *more)]
        if any(isinstance(axis, str) for axis in axes):
            raise TypeError("keys must not be one text: the name is given as `name=`")
        lower, upper = ends(lower, upper)
        if binary:
            lower, upper = max(lower, 0.0), min(upper, 1.0)
        add, integer = self._native.add_column, bool(integer or binary)
        return {
            key: Variable(self, add(name and member_name(name, key), lower, upper, integer))
            for key in dict.fromkeys(itertools.product(*axes) if more else axes[0])
        }

    def add(self, constraint: Constraint, name: str = "") -> Row:
        """Adds a constraint, and returns the row by which its dual is read."""
        return Row(self, self._native.add_row(name, *as_constraint(constraint)._row(self)))

    def add_all(self, constraints: Mapping[K, Constraint], name: str = "") -> dict[K, Row]:
        """Adds the constraint of each key, as the row `name[key]`."""
        if not isinstance(constraints, Mapping):
            raise TypeError("expected a dictionary of constraints, each under its key")
        return {key: self.add(it, member_name(name, key)) for key, it in constraints.items()}

    def add_row(
        self, name: str = "", *, lower: float | None = None, upper: float | None = None
    ) -> Row:
        """Adds a row with no terms yet, for generated columns or `set_coefficient` to fill."""
        return Row(self, self._native.add_row(name, *ends(lower, upper), []))

    def add_indicator(
        self, binary: Variable, value: bool, constraint: Constraint, name: str = ""
    ) -> None:
        """Adds a constraint that must hold only while `binary` has `value`. It needs no big M."""
        if value not in (0, 1):
            raise InputError(f"a binary variable is 0 or 1, and never {value!r}")
        row = as_constraint(constraint)._row(self)
        self._native.add_indicator(name, (self._place(binary), bool(value)), row)

    def add_sos(self, kind: int, variables: Iterable[Variable], name: str = "") -> None:
        """Lets at most one of the variables be other than zero, or two neighbours if `kind` is 2."""
        if kind not in (1, 2):
            raise InputError(f"a special ordered set is of kind 1 or 2, not {kind!r}")
        self._native.add_sos(name, kind == 2, [self._place(it) for it in variables])

    def set_coefficient(self, row: Row, variable: Variable, value: float) -> None:
        """Sets the coefficient of a variable in a row."""
        if not isfinite(value):
            raise InputError(f"a coefficient must be finite, not {value}")
        self._native.set_entry(self._row_place(row), self._place(variable), value)

    def minimize(self, objective: Operand) -> None:
        """Replaces the objective by one to minimise."""
        self._set_objective(False, objective)

    def maximize(self, objective: Operand) -> None:
        """Replaces the objective by one to maximise."""
        self._set_objective(True, objective)

    def _set_objective(self, maximize: bool, objective: Operand) -> None:
        expression = quicksum([objective])
        common(self, expression._model)
        self._native.set_objective(maximize, expression.constant, expression._shared)

    def _place(self, variable: Variable) -> int:
        if not isinstance(variable, Variable):
            raise TypeError(f"expected a variable, found {variable!r}")
        common(self, variable._model)
        return variable.index

    def _row_place(self, row: Row) -> int:
        common(self, as_row(row)._model)
        return row.index

    def solve(
        self,
        *,
        time_limit: float | None = None,
        gap: float | None = None,
        node_limit: int | None = None,
        threads: int | None = None,
        method: str = "auto",
        relax: bool = False,
        start: Mapping[Variable, float] | Iterable[float] | None = None,
        lazy: Oracle | None = None,
        cuts: Oracle | None = None,
        on_solution: Callable[[Point], object] | None = None,
        progress: Watcher | None = None,
    ) -> Result:
        """Solves the model. Infeasible and unbounded are results, not errors.

        `method` is as for `gomory solve --method`. `start` gives values to begin from, and those
        that it leaves out are zero. `lazy` returns rows that belong to the model, and must include
        one that the point violates if there is any. `cuts` returns rows that only tighten the
        relaxation. `on_solution` hears of each better integer solution, and `progress` of the solve
        twice a second. Either ends the solve by returning `True`.
        """
        limits = Limits(time_limit, gap, node_limit, progress, threads)
        first = None if start is None else self._start(start)
        hooks = RowCallbacks(self, progress, method, bool(relax), first, lazy, cuts, on_solution)
        return Result(self, *self._solver.solve(self._native, limits, hooks))

    def _start(self, start: Mapping[Variable, float] | Iterable[float]) -> list[float]:
        width = self._native.shape()[1]
        if isinstance(start, Mapping):
            values = [0.0] * width
            for variable, value in start.items():
                values[self._place(variable)] = float(value)
        else:
            values = [float(value) for value in start]
        if len(values) != width or not all(map(isfinite, values)):
            raise InputError(f"the start must give a finite number for each of {width} variables")
        return values

    def __repr__(self) -> str:
        return "<Model of {} rows and {} variables>".format(*self._native.shape())
