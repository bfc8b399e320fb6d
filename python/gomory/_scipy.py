"""`linprog` and `milp`, with the arguments and the results of SciPy's."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from math import inf
from typing import Any

from ._model import Model
from ._result import Result
from .errors import InputError

METHODS = {
    "highs": "auto",
    "highs-ds": "direct",
    "highs-ipm": "interior-point",
    "simplex": "direct",
    "revised simplex": "direct",
}
MESSAGES = {
    0: "An optimal solution was found.",
    2: "The problem is infeasible.",
    3: "The problem is unbounded.",
}
# Options that only steer how HiGHS gets to its answer.
STEERING = {"presolve", "simplex_dual_edge_weight_strategy"}


def linprog(
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = (0, None),
    method: str = "highs",
    callback: Callable[..., object] | None = None,
    options: Mapping[str, Any] | None = None,
    x0: Any = None,
    integrality: Any = None,
) -> Any:
    """Minimises `c @ x` with `A_ub @ x <= b_ub` and `A_eq @ x == b_eq`, as `scipy.optimize.linprog`."""
    import numpy as np
    from scipy.optimize import OptimizeResult

    from ._arrays import numbers, vector

    if callback is not None:
        raise NotImplementedError("linprog takes no callback: use `progress` of `Model.solve`")
    c, sides, blocks = vector("c", c), [], []
    for name, matrix, side in [("ub", A_ub, b_ub), ("eq", A_eq, b_eq)]:
        sides.append(vector(f"b_{name}", [] if side is None else side))
        blocks.append(block(f"A_{name}", matrix, c.size))
        if blocks[-1].shape[0] != sides[-1].size:
            raise InputError(f"b_{name} must have one number for each row of A_{name}")
    if hasattr(bounds, "lb"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    pairs = np.atleast_2d(numbers("bounds", [] if bounds is None else bounds))
    pairs = np.array([[0, inf]]) if pairs.size == 0 else pairs.T if pairs.shape == (2, 1) else pairs
    if pairs.shape not in ((1, 2), (c.size, 2)):
        raise InputError(f"bounds must be one pair or {c.size}, but has the shape {pairs.shape}")
    lower, upper = (
        vector("bounds", np.where(np.isnan(end), none, end), c.size)
        for end, none in zip(pairs.T, (-inf, inf), strict=True)
    )
    split, side = sides[0].size, np.concatenate(sides)
    floor = np.where(np.arange(side.size) < split, -inf, side)
    model, kinds = assemble(c, blocks, (floor, side), (lower, upper), integrality)
    method = METHODS.get(method.lower(), method.lower())
    method = "auto" if kinds.any() and method == "interior-point" else method
    start = None if x0 is None or method == "interior-point" else vector("x0", x0)
    result = solve(model, options, method=method, start=start)

    found = outline(result)
    found["nit"] = result.pivots + result._found["interior_steps"]
    found["crossover_nit"] = result.pivots if result._found["interior_steps"] else 0
    residuals = marginals = [None] * 4
    if result.objective is not None:
        slack = side - np.array(result.activities)
        residuals = [slack[:split], slack[split:], found.x - lower, upper - found.x]
        duals = np.array(result.duals) if result.has_duals else np.zeros(side.size)
        rates = np.array(result.reduced_costs) if result.has_duals else np.zeros(c.size)
        marginals = [duals[:split], duals[split:], rates.clip(min=0), rates.clip(max=0)]
    found["slack"], found["con"] = residuals[:2]
    for place, name in enumerate(["ineqlin", "eqlin", "lower", "upper"]):
        found[name] = OptimizeResult(residual=residuals[place], marginals=marginals[place])
    return found


def milp(
    c: Any,
    *,
    integrality: Any = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> Any:
    """Minimises `c @ x` under `LinearConstraint`s and `Bounds`, as `scipy.optimize.milp`."""
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint

    from ._arrays import vector

    c = vector("c", c)
    try:
        if not isinstance(bounds, Bounds):
            bounds = Bounds(0, inf) if bounds is None else Bounds(*bounds)
    except TypeError:
        raise InputError("bounds must be `Bounds`, or the arguments that make one") from None
    if isinstance(constraints, LinearConstraint) or is_one_constraint(constraints):
        constraints = [constraints]
    try:
        rows = [
            row if isinstance(row, LinearConstraint) else LinearConstraint(*row)
            for row in constraints or []
        ]
    except TypeError:
        raise InputError("constraints must be `LinearConstraint`s, or their arguments") from None
    blocks = [block("A", row.A, c.size) for row in rows] or [block("A", None, c.size)]
    floor = np.concatenate([[], *(row.lb for row in rows)])
    ceiling = np.concatenate([[], *(row.ub for row in rows)])
    ends = vector("bounds", bounds.lb, c.size), vector("bounds", bounds.ub, c.size)
    model, _ = assemble(c, blocks, (floor, ceiling), ends, integrality)
    return outline(solve(model, options))


def is_one_constraint(given: Any) -> bool:
    """Whether `given` is `(A, lb, ub)`, and not a list of three constraints."""
    from scipy.optimize import LinearConstraint

    if not isinstance(given, tuple | list) or len(given) != 3:
        return False
    try:
        LinearConstraint(*given)
    except (TypeError, ValueError):
        return False
    return True


def block(name: str, matrix: Any, width: int) -> Any:
    from scipy import sparse

    from ._arrays import numbers

    if matrix is None:
        return sparse.csr_array((0, width))
    if not sparse.issparse(matrix):
        matrix = numbers(name, matrix)
    if len(matrix.shape) != 2 or matrix.shape[1] != width:
        raise InputError(f"{name} must have {width} columns, but has the shape {matrix.shape}")
    return sparse.csr_array(matrix)


def assemble(
    costs: Any, blocks: list[Any], sides: tuple[Any, Any], ends: tuple[Any, Any], integrality: Any
) -> tuple[Model, Any]:
    """The model, and the kind of each column: 1 is integer, 2 semi-continuous and 3 both."""
    import numpy as np
    from scipy import sparse

    from ._arrays import vector

    kinds = vector("integrality", 0 if integrality is None else integrality, costs.size)
    if kinds.any() and not np.isin(kinds, (0, 1, 2, 3)).all():
        raise InputError("integrality must hold only 0, 1, 2 and 3")
    matrix, (lower, upper) = sparse.vstack(blocks, format="csr"), ends
    integer = (kinds == 1) | (kinds == 3)
    model = Model.from_arrays(costs, matrix, *sides, lower=lower, upper=upper, integer=integer)
    for index in np.flatnonzero(kinds >= 2):
        model._native.set_semicontinuous(index, lower[index], upper[index])
    return model, kinds


def solve(model: Model, options: Mapping[str, Any] | None, **more: Any) -> Result:
    from scipy.optimize import OptimizeWarning

    rest = {name: value for name, value in (options or {}).items() if name not in STEERING}
    more["time_limit"], more["gap"] = rest.pop("time_limit", None), rest.pop("mip_rel_gap", None)
    more["node_limit"] = rest.pop("node_limit", rest.pop("mip_max_nodes", None))
    more["progress"] = print if rest.pop("disp", False) else None
    more["threads"] = rest.pop("threads", None)
    if rest:
        warnings.warn(f"options that Gomory does not use: {rest}", OptimizeWarning, stacklevel=3)
    return model.solve(**more)


def outline(result: Result) -> Any:
    import numpy as np
    from scipy.optimize import OptimizeResult

    unproven = 1 if result.stopped_by in ("time", "work") else 4
    status = {"optimal": 0, "infeasible": 2, "unbounded": 3}.get(result.status, unproven)
    why = f"The solve ended without a proof, for this reason: {result.stopped_by}."
    has_solution = result.objective is not None
    return OptimizeResult(
        status=status,
        success=status == 0,
        message=MESSAGES.get(status, why),
        x=np.array(result.values) if has_solution else None,
        fun=result.objective,
        mip_node_count=result.nodes if has_solution else None,
        mip_dual_bound=result.bound,
        mip_gap=result.gap,
    )
