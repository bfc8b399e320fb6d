"""Peers for knapsacks, on the text of Pisinger and kplib."""

import gzip
import math
import resource
import signal
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from multiprocessing import get_context
from pathlib import Path

COMMAND: str = "knapsack"


@dataclass(frozen=True)
class Knapsack:
    """Weights and values are scaled to whole numbers; a true value is `value / scale`."""

    capacity: int
    values: list[int]
    weights: list[int]
    copies: list[int]
    scale: int

    def worth(self, counts: list[int]) -> float:
        return sum(count * value for count, value in zip(counts, self.values, strict=True)) / self.scale


def read(path: Path, args: list[str]) -> Knapsack:
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    lines = [line.split() for line in data.decode().splitlines() if line.strip()]
    if len(lines[0]) == 1:  # kplib gives the capacity a line of its own
        lines[:2] = [lines[0] + lines[1]]
    rows = [[Fraction(word) for word in line] for line in lines[1 : int(lines[0][0]) + 1]]
    scale = math.lcm(*(number.denominator for row in rows for number in row))
    capacity = math.floor(Fraction(lines[0][1]) * scale)
    values, weights = ([int(row[column] * scale) for row in rows] for column in (0, 1))
    if "--unbounded" in args:
        copies = [capacity // weight for weight in weights]
    else:
        copies = [int(row[2]) if len(row) > 2 else 1 for row in rows]
    return Knapsack(capacity, values, weights, copies, scale)


def _answer(problem: Knapsack, counts: list[int], seconds: float, bound: float | None = None) -> dict:
    objective = problem.worth(counts)
    return {
        "status": "optimal" if bound is None or bound <= objective * (1 + 1e-6) + 1e-6 else "feasible",
        "objective": objective,
        "bound": objective if bound is None else bound,
        "seconds": seconds,
        "solution": {"counts": counts},
    }


def _no_answer(seconds: float) -> dict:
    return {"status": "limit", "objective": None, "bound": None, "seconds": seconds, "solution": None}


def _bundles(problem: Knapsack) -> list[tuple[int, int]]:
    """(item, count) pairs of 1, 2, 4, ... copies, which turn any form into the 0/1 form."""
    bundles = []
    for item, copies in enumerate(problem.copies):
        left, size = copies, 1
        while left:
            bundles.append((item, min(size, left)))
            left, size = max(0, left - size), 2 * size
    return bundles


def _solve_ortools(kind: str, problem: Knapsack, time_limit: float) -> dict:
    from ortools.algorithms.python import knapsack_solver

    bundles = _bundles(problem)
    values = [size * problem.values[item] for item, size in bundles]
    weights = [size * problem.weights[item] for item, size in bundles]
    solver = knapsack_solver.KnapsackSolver(getattr(knapsack_solver.SolverType, kind), COMMAND)
    resource.setrlimit(resource.RLIMIT_DATA, (4 << 30, 4 << 30))  # branch and bound can fill any memory
    signal.setitimer(signal.ITIMER_PROF, time_limit)
    start = time.thread_time()  # the process clock moves in coarse ticks while that timer runs
    solver.init(values, [weights], [problem.capacity])
    solver.solve()
    seconds = time.thread_time() - start
    signal.setitimer(signal.ITIMER_PROF, 0)
    counts = [0] * len(problem.values)
    for index, (item, size) in enumerate(bundles):
        counts[item] += size * solver.best_solution_contains(index)
    return _answer(problem, counts, seconds)


def _ortools(kind: str, path: Path, args: list[str], time_limit: float) -> dict:
    """Solves in a child that a CPU timer ends, since the dynamic program has no time limit."""
    with ProcessPoolExecutor(1, get_context("fork")) as child:
        try:
            return child.submit(_solve_ortools, kind, read(path, args), time_limit).result()
        except (BrokenProcessPool, MemoryError):
            return _no_answer(time_limit)


def _highs(presolve: str, path: Path, args: list[str], time_limit: float) -> dict:
    import highspy

    problem = read(path, args)
    n = len(problem.values)
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 1e-6, "presolve": presolve}
    for name, value in {**options, "time_limit": float(time_limit)}.items():
        highs.setOptionValue(name, value)
    highs.addCols(n, problem.values, [0] * n, problem.copies, 0, [], [], [])
    highs.addRow(-math.inf, problem.capacity, n, range(n), problem.weights)
    highs.changeColsIntegrality(n, range(n), [1] * n)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    start = time.process_time()
    highs.run()
    seconds = time.process_time() - start
    if not (solution := highs.getSolution()).value_valid:
        return _no_answer(seconds)
    counts = [round(x) for x in solution.col_value]
    return _answer(problem, counts, seconds, highs.getInfo().mip_dual_bound / problem.scale)


def _cpsat(path: Path, args: list[str], time_limit: float) -> dict:
    from ortools.sat.python import cp_model

    problem = read(path, args)
    model = cp_model.CpModel()
    counts = [model.new_int_var(0, copies, "") for copies in problem.copies]
    model.add(cp_model.LinearExpr.weighted_sum(counts, problem.weights) <= problem.capacity)
    model.maximize(cp_model.LinearExpr.weighted_sum(counts, problem.values))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.relative_gap_limit = 1e-6
    solver.parameters.max_time_in_seconds = time_limit
    start = time.process_time()
    status = solver.solve(model)
    seconds = time.process_time() - start
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return _no_answer(seconds)
    return _answer(problem, [solver.value(x) for x in counts], seconds, solver.best_objective_bound / problem.scale)


PEERS: dict[str, Callable[[Path, list[str], float], dict]] = {
    "ortools-bb": partial(_ortools, "KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER"),
    "ortools-dp": partial(_ortools, "KNAPSACK_DIVIDE_AND_CONQUER_SOLVER"),
    "cpsat": _cpsat,
    "highs": partial(_highs, "on"),  # presolve merges repeated items, but can cost more than the search
    "highs-nopresolve": partial(_highs, "off"),
}
