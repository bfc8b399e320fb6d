"""Variables, linear expressions and constraints."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from decimal import Decimal
from math import inf, isinf
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias

from .errors import InputError

if TYPE_CHECKING:
    from ._model import Model

Terms: TypeAlias = list[tuple[int, float]]
NUMBERS = (float, int, Real, Decimal)
# An operand with more terms has them merged, so that reusing expressions cannot double their length.
SHORT = 16


class Linear:
    """The arithmetic that variables and expressions share."""

    __slots__ = ("_model",)
    # NumPy's numbers then leave their comparisons with an expression to us.
    __array_priority__ = 1000
    _model: Model | None

    def _expression(self) -> Expression:
        raise NotImplementedError

    def __add__(self, other: Operand) -> Expression:
        return self._expression()._plus(other, 1.0)

    __radd__ = __add__

    def __sub__(self, other: Operand) -> Expression:
        return self._expression()._plus(other, -1.0)

    def __rsub__(self, other: Operand) -> Expression:
        return (-self)._plus(other, 1.0)

    def __mul__(self, factor: float) -> Expression:
        if not isinstance(factor, NUMBERS):
            return refuse_product(factor)
        own, factor = self._expression(), float(factor)
        terms = [(index, factor * value) for index, value in own._terms()]
        return Expression(own._model, terms, own.constant and factor * own.constant)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> Expression:
        return (
            self * (1 / float(divisor)) if isinstance(divisor, NUMBERS) else refuse_product(divisor)
        )

    def __neg__(self) -> Expression:
        return self * -1.0

    def __pos__(self) -> Expression:
        return self._expression()

    def __le__(self, other: Operand) -> Constraint:
        return self._compared(other, -inf, 0.0)

    def __ge__(self, other: Operand) -> Constraint:
        return self._compared(other, 0.0, inf)

    def __eq__(self, other: Operand) -> Constraint:  # type: ignore[override]
        return self._compared(other, 0.0, 0.0)

    def _compared(self, other: Operand, lower: float, upper: float) -> Constraint:
        difference = self._expression()._plus(other, -1.0)
        if difference is NotImplemented:
            return NotImplemented  # type: ignore[no-any-return]
        return Constraint(difference, lower, upper)

    def between(self, lower: float, upper: float) -> Constraint:
        """The constraint that it lies from `lower` to `upper`."""
        return Constraint(self._expression(), float(lower), float(upper))


Operand: TypeAlias = Linear | float


def refuse_product(other: object) -> Any:
    if isinstance(other, Linear):
        raise TypeError("a product or quotient of variables is not linear")
    return NotImplemented


class Expression(Linear):
    """A constant plus a multiple of each of some variables. No operator changes it."""

    # Its terms are the start of a list that its sums go on to extend, so `sum` takes linear time.
    __slots__ = ("_length", "_shared", "constant")

    def __init__(
        self, model: Model | None = None, terms: Terms | None = None, constant: float = 0.0
    ) -> None:
        self._model = model
        self._shared = terms or []
        self._length = len(self._shared)
        self.constant = constant

    def _expression(self) -> Expression:
        return self

    def _terms(self) -> Terms:
        return self._shared[: self._length]

    def _merged(self) -> dict[int, float]:
        merged: dict[int, float] = {}
        for index, value in self._terms():
            merged[index] = merged.get(index, 0.0) + value
        return merged

    def _plus(self, other: object, sign: float) -> Expression:
        model, constant = self._model, self.constant
        if isinstance(other, Linear):
            other = other._expression()
            model = common(model, other._model)
            added = other._terms() if other._length <= SHORT else list(other._merged().items())
            if sign != 1.0:
                added = [(index, sign * value) for index, value in added]
            constant += sign * other.constant
        elif isinstance(other, NUMBERS):
            added, constant = [], constant + sign * float(other)
        else:
            return NotImplemented  # type: ignore[no-any-return]
        shared, length = self._shared, self._length + len(added)
        if len(shared) == self._length:
            shared += added
        if shared[self._length : length] != added:
            shared = self._terms() + added
        total = Expression(model, shared, constant)
        total._length = length
        return total

    @property
    def terms(self) -> dict[Variable, float]:
        """The coefficient of each variable."""
        model, merged = self._model, self._merged().items()
        return {Variable(model, index): value for index, value in merged if value} if model else {}

    def __repr__(self) -> str:
        parts = [f"{value:g} {variable.name}" for variable, value in self.terms.items()]
        parts += [f"{self.constant:g}"] * bool(self.constant or not parts)
        return " + ".join(parts).replace("+ -", "- ")


def common(one: Model | None, other: Model | None) -> Model | None:
    if one is not other and one is not None and other is not None:
        raise InputError("a variable or row of another model was used")
    return other if one is None else one


def column_field(place: int, about: str) -> Any:
    def read(self: Variable) -> object:
        return self._model._native.column(self.index)[place]

    def write(self: Variable, value: Any) -> None:
        fields: list[Any] = list(self._model._native.column(self.index))
        fields[place] = {2: -inf, 3: inf}.get(place) if value is None else value
        self._model._native.set_column(self.index, *fields[1:])

    return property(read, write, doc=about)


class Variable(Linear):
    """A column of a model. Its cost, bounds and integrality may be set between solves."""

    __slots__ = ("index",)
    _model: Model
    cost: float = column_field(1, "Its coefficient in the objective.")
    lower: float = column_field(2, "Its lower bound.")
    upper: float = column_field(3, "Its upper bound.")
    integer: bool = column_field(4, "Whether it must be an integer.")

    def __init__(self, model: Model, index: int) -> None:
        self._model = model
        self.index = index

    @property
    def name(self) -> str:
        """Its name: `C1`, `C2`, ... if it was given none."""
        return self._model._native.column(self.index)[0]

    def _expression(self) -> Expression:
        return Expression(self._model, [(self.index, 1.0)])

    def __mul__(self, factor: float) -> Expression:
        if isinstance(factor, NUMBERS):
            return Expression(self._model, [(self.index, float(factor))])
        return refuse_product(factor)

    __rmul__ = __mul__

    def __eq__(self, other: Operand) -> Constraint:  # type: ignore[override]
        if isinstance(other, Variable):
            return Comparison(self, other)
        return super().__eq__(other)

    def __ne__(self, other: object) -> Any:
        # Not a `bool`, which `Model.add` would take for a constraint that always holds.
        return int(not (isinstance(other, Variable) and self == other))

    def __hash__(self) -> int:
        return hash((id(self._model), self.index))

    def __repr__(self) -> str:
        return self.name


class Constraint:
    """Bounds on an expression, made by `<=`, `>=`, `==` or `between`."""

    __slots__ = ("_expression", "lower", "upper")

    def __init__(self, expression: Expression, lower: float, upper: float) -> None:
        self._expression = expression
        self.lower = lower if isinf(lower) else lower - expression.constant
        self.upper = upper if isinf(upper) else upper - expression.constant

    def _row(self, model: Model) -> tuple[float, float, Terms]:
        common(model, self._expression._model)
        return self.lower, self.upper, self._expression._terms()

    def _cuts(self, model: Model) -> list[tuple[float, Terms]]:
        """A lower bound on some terms for each end that is not open."""
        lower, upper, terms = self._row(model)
        cuts = [(lower, terms), (-upper, [(index, -value) for index, value in terms])]
        return [cut for cut in cuts if cut[0] != -inf]

    def __bool__(self) -> bool:
        raise TypeError(
            "a constraint is neither true nor false: for `1 <= x <= 4` write `x.between(1, 4)`, "
            "and for a variable's value `result[x]`"
        )

    def __repr__(self) -> str:
        return f"{self.lower:g} <= {self._expression - self._expression.constant} <= {self.upper:g}"


class Comparison(Constraint):
    """`x == y`, which also says whether they are one variable, as lists and dictionaries ask."""

    __slots__ = ("_is_same", "_models", "_was_asked")

    def __init__(self, one: Variable, other: Variable) -> None:
        super().__init__(Expression(one._model, [(one.index, 1.0), (other.index, -1.0)]), 0.0, 0.0)
        self._models = one._model, other._model
        self._is_same = one._model is other._model and one.index == other.index
        self._was_asked = False

    def _row(self, model: Model) -> tuple[float, float, Terms]:
        if self._was_asked:
            raise TypeError("a chain such as `x == y == z` is two constraints: add each by itself")
        common(*self._models)
        return super()._row(model)

    def __bool__(self) -> bool:
        self._was_asked = True
        return self._is_same


def as_constraint(given: object) -> Constraint:
    """Also takes what `sum([]) <= 3` gives."""
    if isinstance(given, Constraint):
        return given
    if given is True:
        return Expression() <= 0
    advice = "; `quicksum` keeps an empty sum an expression" if given is False else ""
    raise TypeError(f"expected a constraint such as `x + y <= 4`, found {given!r}{advice}")


def quicksum(parts: Iterable[Operand] | Mapping[Any, Operand]) -> Expression:
    """The sum of variables, expressions or numbers, or of a dictionary's. It is faster than `sum`."""
    parts = parts.values() if isinstance(parts, Mapping) else parts
    model, constant = None, 0.0
    terms: Terms = []
    for part in parts:
        if isinstance(part, Variable):
            terms.append((part.index, 1.0))
        elif isinstance(part, Expression):
            terms += part._terms()
            constant += part.constant
        elif isinstance(part, NUMBERS):
            constant += float(part)
            continue
        else:
            raise TypeError(f"expected a variable, an expression or a number, found {part!r}")
        if part._model is not model:
            model = common(model, part._model)
    return Expression(model, terms, constant)


def dot(
    factors: Iterable[float] | Mapping[Any, float],
    variables: Iterable[Linear] | Mapping[Any, Linear],
) -> Expression:
    """The sum of each factor times its variable. There must be as many of each.

    Two dictionaries are paired by key, and so is a pandas series with a dictionary.
    """
    if hasattr(factors, "keys") and isinstance(variables, Mapping):
        by_key: Any = factors
        if differing := set(by_key.keys()) ^ variables.keys():
            raise InputError(f"{differing.pop()!r} has a factor or a variable, but not both")
        return quicksum(part * by_key[key] for key, part in variables.items())
    factors = factors.values() if isinstance(factors, Mapping) else factors
    variables = variables.values() if isinstance(variables, Mapping) else variables
    return quicksum(part * factor for factor, part in zip(factors, variables, strict=True))
