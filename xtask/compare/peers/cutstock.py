"""Peers for cutting stock, on BPPLIB and fibre text."""

import gzip
import math
import time
from collections import Counter
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

TOLERANCE = 1e-6

Plan = list[tuple[float, np.ndarray]]  # (rolls, pieces of each length cut from one such roll)


def read(path: Path) -> tuple[int, dict[int, int]]:
    """The stock length, and the demand for each piece length, longest first."""
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    first, second, *rows = (line.split() for line in data.decode().splitlines() if line.strip())
    size, stock = (second, first) if first[0] == "L=" else (first, second)  # Umetani puts the stock first
    demands: Counter[int] = Counter()
    for length, *demand in rows[: int(size[-1])]:
        demands[int(length)] += int(demand[0]) if demand else 1
    return int(stock[-1]), dict(sorted(demands.items(), reverse=True))


def _answer(stock: int, lengths: list[int], plan: Plan, bound: float, seconds: float) -> dict:
    if not plan:
        return {"status": "limit", "objective": None, "bound": None, "seconds": seconds, "solution": None}
    patterns = [
        {
            "stock": stock,
            "count": rolls,
            "pieces": [{"length": lengths[i], "count": int(pieces[i])} for i in pieces.nonzero()[0]],
        }
        for rolls, pieces in plan
    ]
    objective = _rolls(plan)
    status = "optimal" if objective <= bound * (1 + TOLERANCE) else "feasible"
    solution = {"patterns": patterns}
    return {"status": status, "objective": objective, "bound": bound, "seconds": seconds, "solution": solution}


def _rolls(plan: Plan) -> float:
    return sum(rolls for rolls, _ in plan)


def _highs(**options: Any) -> Any:
    import highspy

    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


# Column generation


def _unbounded(stock: int, lengths: np.ndarray, prices: np.ndarray) -> np.ndarray:
    """For each length, the best pattern that holds it: Gilmore and Gomory's ordered step-off (1966)."""
    order = np.argsort(-prices / lengths)[: (prices > 0).sum()]
    size, price = lengths[order], prices[order]
    value = np.zeros(stock + 1)
    last = np.full(stock + 1, len(order) - 1, np.int32)  # the piece that was added to reach this load
    best = np.zeros(stock + 1, np.int32)  # the most valuable load up to this one
    for load in range(stock + 1):
        if load and value[load] <= value[best[load - 1]] + 1e-13:
            best[load] = best[load - 1]
            continue
        best[load] = load
        for k in range(last[load] + 1):
            to = load + size[k]
            if to <= stock and value[to] < value[load] + price[k]:
                value[to], last[to] = value[load] + price[k], k
    patterns = np.zeros((len(order), len(lengths)), np.int16)
    for k in range(len(order)):
        patterns[k, order[k]] = 1
        rest = int(best[stock - size[k]])
        while rest:
            patterns[k, order[last[rest]]] += 1
            rest -= size[last[rest]]
    return patterns[price + value[best[stock - size]] > 1 + 1e-9]


def _bounded(stock: int, lengths: np.ndarray, prices: np.ndarray, demands: np.ndarray) -> np.ndarray:
    """For each single piece, the best pattern that adds only earlier pieces to it: Bellman's table."""
    pieces = np.repeat(np.arange(len(lengths)), np.minimum(demands, stock // lengths) * (prices > 0))
    value, worth = np.zeros(stock + 1), np.zeros(len(pieces))
    taken = np.zeros((len(pieces), stock + 1), np.bool_)
    for k, item in enumerate(pieces):
        size = lengths[item]
        candidate, current, marks = value[: stock + 1 - size] + prices[item], value[size:], taken[k, size:]
        worth[k] = candidate[-1]
        for load in range(len(current)):
            marks[load] = candidate[load] > current[load]
            current[load] = max(current[load], candidate[load])
    ends = np.flatnonzero(worth > 1 + 1e-9)
    patterns = np.zeros((len(ends), len(lengths)), np.int16)
    for row, end in enumerate(ends):
        room = stock
        for k in range(end, -1, -1):
            if k == end or taken[k, room]:
                patterns[row, pieces[k]] += 1
                room -= lengths[pieces[k]]
    return patterns


def _diverse(patterns: np.ndarray, prices: np.ndarray) -> np.ndarray:
    """The most valuable patterns, with no length in more than three of them."""
    uses, keep = np.zeros(len(prices), np.int64), np.zeros(len(patterns), np.bool_)
    for row in np.argsort(-(patterns * prices).sum(axis=1)):
        items = np.flatnonzero(patterns[row])
        if uses[items].max() < 3:
            uses[items] += 1
            keep[row] = True
    return patterns[keep]


@cache
def _compiled() -> tuple[Callable, Callable, Callable]:
    """The three functions above as machine code, built before any clock starts."""
    from numba import njit

    return (
        njit("(int64, int64[::1], float64[::1])")(_unbounded),
        njit("(int64, int64[::1], float64[::1], int64[::1])")(_bounded),
        njit("(int16[:, ::1], float64[::1])")(_diverse),
    )


def _first_fit(stock: int, lengths: np.ndarray, demands: np.ndarray) -> Plan:
    plan: Plan = []
    left = demands.copy()
    while left.any():
        pieces, room = np.zeros_like(left), stock
        while len(fitting := np.flatnonzero((lengths <= room) & (left > pieces))):
            item = fitting[0]
            pieces[item] = min(left[item], room // lengths[item])
            room -= pieces[item] * lengths[item]
        rolls = int((left[pieces > 0] // pieces[pieces > 0]).min())
        plan.append((rolls, pieces))
        left -= rolls * pieces
    return plan


class _Master:
    """The Gilmore-Gomory LP, kept warm in HiGHS. Only simplex and pricing time is counted."""

    def __init__(self, stock: int, lengths: np.ndarray, time_limit: float) -> None:
        self.stock, self.lengths, self.time_limit = stock, lengths, time_limit
        self.seconds = 0.0
        self.unbounded, self.bounded, self.diverse = _compiled()
        self.columns = np.zeros((0, len(lengths)), np.int16)
        self.highs = _highs(presolve="off", simplex_strategy=0, dual_feasibility_tolerance=1e-9)
        self.highs.addRows(len(lengths), np.zeros(len(lengths)), np.full(len(lengths), np.inf), 0, [], [], [])

    def timed(self, function: Callable, *args: Any) -> Any:
        start = time.process_time()
        result = function(*args)
        self.seconds += time.process_time() - start
        if self.seconds > self.time_limit:
            raise TimeoutError
        return result

    def add(self, patterns: np.ndarray) -> None:
        count, (column, row) = len(patterns), patterns.nonzero()
        starts = np.searchsorted(column, np.arange(count))
        costs, lower, upper = np.ones(count), np.zeros(count), np.full(count, np.inf)
        self.highs.addCols(count, costs, lower, upper, len(row), starts, row, patterns[column, row])
        self.columns = np.vstack([self.columns, patterns], dtype=np.int16)

    def drop(self, unwanted: np.ndarray) -> None:
        self.highs.deleteCols(int(unwanted.sum()), np.flatnonzero(unwanted))
        self.columns = self.columns[~unwanted]

    def solve(self, demands: np.ndarray, proper: bool) -> Plan:
        """The LP optimum; a proper pattern holds no more pieces of a length than are demanded."""
        m = len(demands)
        self.highs.changeRowsBounds(m, np.arange(m), demands, np.full(m, np.inf))
        floor = demands @ self.lengths / self.stock
        while True:
            self.timed(self.highs.run)
            solution = self.highs.getSolution()
            if self.highs.getObjectiveValue() <= floor + 1e-9:
                break
            prices = np.array(solution.row_dual)
            knapsack = (self.stock, self.lengths, prices)
            patterns = self.timed(self.bounded, *knapsack, demands) if proper else self.timed(self.unbounded, *knapsack)
            if not len(patterns):
                break
            if len(self.columns) > 10 * m:
                reduced = np.array(solution.col_dual)
                self.drop(reduced > max(1e-7, np.median(reduced)))
            self.add(self.timed(self.diverse, patterns, prices))
        return [(x, pieces) for x, pieces in zip(solution.col_value, self.columns, strict=True) if x > 1e-10]

    def dive(self, relaxed: Plan, demands: np.ndarray, rng: np.random.Generator, noise: float) -> Plan:
        """Fixes the whole rolls of the LP optimum, or else its most used pattern, and solves again."""
        plan: Plan = []
        left = demands.copy()
        while True:
            whole = [(int(x + 1e-6), pieces) for x, pieces in relaxed if x > 1 - 1e-6]
            for rolls, pieces in whole or [(1, max(relaxed, key=lambda pair: pair[0] + noise * rng.random())[1])]:
                plan.append((rolls, pieces))
                left = np.maximum(0, left - rolls * pieces.astype(int))
            if not left.any():
                return plan
            excess = (self.columns > left).any(axis=1)
            trimmed = [np.minimum(pieces, left) for _, pieces in relaxed if (pieces > left).any()]
            self.drop(excess)
            uncovered = np.diag(np.minimum(left, self.stock // self.lengths) * ~self.columns.any(axis=0))
            fresh = np.vstack([*trimmed, uncovered])
            self.add(fresh[fresh.any(axis=1)])
            relaxed = self.solve(left, proper=True)


def _colgen(path: Path, args: list[str], time_limit: float) -> dict:
    """Column generation, then up to ten dives; optimal only where they meet the rounded-up bound."""
    stock, order = read(path)
    lengths, demands = np.array(list(order)), np.array(list(order.values()))
    master = _Master(stock, lengths, time_limit)
    plan, bound = _first_fit(stock, lengths, demands), float(demands @ lengths / stock)
    try:
        if "--relax" in args or _rolls(plan) > math.ceil(bound):
            master.add(np.array([pieces for _, pieces in plan]))
            relaxed = master.solve(demands, proper=False)
            bound = _rolls(relaxed)
            if "--relax" in args:
                return _answer(stock, list(order), relaxed, bound, master.seconds)
            root, rng = master.columns, np.random.default_rng(0)
            for attempt in range(10):
                if _rolls(plan) <= math.ceil(bound - TOLERANCE):
                    break
                if attempt:
                    master.add(root)
                plan = min(plan, master.dive(relaxed, demands, rng, 0.5 * bool(attempt)), key=_rolls)
    except TimeoutError:
        pass
    bound = bound if "--relax" in args else math.ceil(bound - TOLERANCE)
    return _answer(stock, list(order), plan, bound, master.seconds)


# Arc flow


PEERS: dict[str, Callable[[Path, list[str], float], dict]] = {
    "highs-colgen": _colgen,
}
