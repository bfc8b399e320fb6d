"""Peers for plant location, on OR-Library files."""

import gzip
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Problem:
    capacity: np.ndarray | None  # None when capacities are ignored
    fixed: np.ndarray
    demand: np.ndarray
    cost: np.ndarray  # [plant, customer]: the cost of serving all of that customer's demand


def read(path: Path, args: list[str]) -> Problem:
    data = path.read_bytes()
    words = (gzip.decompress(data) if path.suffix == ".gz" else data).decode().split()
    m, n = int(words[0]), int(words[1])
    plants = words[2 : 2 + 2 * m]
    customers = np.array(words[2 + 2 * m :], dtype=float).reshape(n, m + 1)
    if "--uncapacitated" in args:
        capacity = None
    elif "--capacity" in args:
        capacity = np.full(m, float(args[args.index("--capacity") + 1]))
    else:
        capacity = np.array(plants[::2], dtype=float)
    return Problem(capacity, np.array(plants[1::2], dtype=float), customers[:, 0], customers[:, 1:].T)


def strong_model(problem: Problem) -> tuple[np.ndarray, sparse.csr_array, np.ndarray, np.ndarray]:
    """Costs, matrix and row bounds; the columns are the m plants, then the shares plant by plant."""
    m, n = problem.cost.shape
    plants = sparse.eye_array(m)
    rows = [
        ([None, sparse.kron(np.ones((1, m)), sparse.eye_array(n))], n, 1.0, 1.0),
        ([-sparse.kron(plants, np.ones((n, 1))), sparse.eye_array(m * n)], m * n, -np.inf, 0.0),
    ]
    if problem.capacity is not None:
        rows += [
            ([-sparse.diags_array(problem.capacity), sparse.kron(plants, problem.demand[None])], m, -np.inf, 0.0),
            # Implied by the rows above, but it gives the solver a knapsack to derive cuts from.
            ([sparse.coo_array(problem.capacity[None]), None], 1, problem.demand.sum(), np.inf),
        ]
    blocks, counts, lower, upper = zip(*rows, strict=True)
    matrix = sparse.block_array(blocks, format="csr")
    matrix.eliminate_zeros()
    return np.append(problem.fixed, problem.cost), matrix, np.repeat(lower, counts), np.repeat(upper, counts)


def answer_of(problem: Problem, status: str, values: list[float] | None, bound: float, seconds: float) -> dict:
    if values is None:
        return {"status": status, "objective": None, "bound": None, "seconds": seconds}
    m, n = problem.cost.shape
    opened, shares = np.array(values[:m]) > 0.5, np.reshape(values[m:], (m, n))
    shipments = [
        {"plant": i + 1, "customer": j + 1, "share": float(shares[i, j])}
        for i, j in np.argwhere((shares > 0) & opened[:, None]).tolist()
    ]
    return {
        "status": "optimal" if status == "optimal" else "feasible",
        "objective": float(np.append(problem.fixed, problem.cost) @ values),
        "bound": bound,
        "seconds": seconds,
        "solution": {"open": (np.flatnonzero(opened) + 1).tolist(), "shipments": shipments},
    }


def highs(path: Path, args: list[str], time_limit: float) -> dict:
    import highspy

    problem = read(path, args)
    cost, matrix, lower, upper = strong_model(problem)
    solver = highspy.Highs()
    for option in {"output_flag": False, "threads": 1, "mip_rel_gap": TOLERANCE, "time_limit": time_limit}.items():
        solver.setOptionValue(*option)
    solver.addCols(len(cost), cost, np.zeros_like(cost), np.ones_like(cost), 0, [], [], [])
    solver.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    for plant in range(len(problem.fixed)):
        solver.changeColIntegrality(plant, highspy.HighsVarType.kInteger)
    start = time.process_time()
    solver.run()
    seconds = time.process_time() - start
    status = {"kOptimal": "optimal", "kInfeasible": "infeasible"}.get(solver.getModelStatus().name, "limit")
    solution = solver.getSolution()
    values = solution.col_value if solution.value_valid else None
    return answer_of(problem, status, values, solver.getInfo().mip_dual_bound, seconds)


def scip(path: Path, args: list[str], time_limit: float) -> dict:
    from pyscipopt import Model, quicksum

    problem = read(path, args)
    cost, matrix, lower, upper = strong_model(problem)
    model = Model()
    model.hideOutput()
    model.setParams({"limits/gap": TOLERANCE, "limits/time": time_limit})
    columns = [model.addVar(vtype="B" if j < len(problem.fixed) else "C", ub=1, obj=c) for j, c in enumerate(cost)]
    for i, (low, high) in enumerate(zip(lower.tolist(), upper.tolist(), strict=True)):
        span = slice(matrix.indptr[i], matrix.indptr[i + 1])
        row = quicksum(a * columns[j] for j, a in zip(matrix.indices[span], matrix.data[span].tolist(), strict=True))
        model.addCons(low <= (row <= high))
    start = time.process_time()
    model.optimize()
    seconds = time.process_time() - start
    status = {"optimal": "optimal", "gaplimit": "optimal", "infeasible": "infeasible"}.get(model.getStatus(), "limit")
    values = [model.getVal(column) for column in columns] if model.getNSols() else None
    return answer_of(problem, status, values, model.getDualbound(), seconds)


PEERS: dict[str, Callable[[Path, list[str], float], dict]] = {"highs": highs, "scip": scip}
