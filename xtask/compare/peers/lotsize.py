"""Peers for lot sizing, on JSON and Trigeiro text."""

import gzip
import json
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

TOLERANCE = 1e-6
TRIGEIRO_WIDTH = 15  # products in one table of demands
MOST_LOTS = 4_000_000  # a written-out reformulation beyond this is not attempted


@dataclass(frozen=True)
class Plant:
    """Tables are products x periods; figures per product are columns, so that they broadcast."""

    names: list[str]
    demand: np.ndarray
    unit_hours: np.ndarray
    holding_cost: np.ndarray
    setup_hours: np.ndarray
    setup_cost: np.ndarray
    regular_hours: np.ndarray
    overtime_cost: np.ndarray  # NaN where no overtime is allowed

    def hours(self, production: np.ndarray, setups: np.ndarray) -> np.ndarray:
        return self.unit_hours * production + self.setup_hours * setups

    def costs(self, production: np.ndarray, setups: np.ndarray) -> np.ndarray:
        stock = (production - self.demand).cumsum(axis=1)
        return self.holding_cost * stock + self.setup_cost * setups

    def total_cost(self, production: np.ndarray, setups: np.ndarray, overtime: np.ndarray) -> float:
        return float(self.costs(production, setups).sum() + np.nan_to_num(self.overtime_cost) @ overtime)

    def overtime_bounds(self) -> np.ndarray:
        return np.where(np.isnan(self.overtime_cost), 0.0, np.inf)


def read(path: Path) -> Plant:
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return from_json(json.loads(data)) if data.lstrip().startswith(b"{") else from_trigeiro(data.decode("latin-1"))


def from_json(model: dict) -> Plant:
    products, periods = model["products"], model["periods"]
    keys = ("unit_hours", "holding_cost", "setup_hours", "setup_cost")
    return Plant(  # type: ignore[call-arg]  # the starred part has four arrays
        [product["name"] for product in products],
        np.array([product["demand"] for product in products], float),
        *(np.array([[product.get(key, 0)] for product in products], float) for key in keys),
        np.array(model["regular_hours"], float),
        np.broadcast_to(np.array(model.get("overtime_cost", 1), float), periods),
    )


def from_trigeiro(text: str) -> Plant:
    numbers = np.array(list(takewhile(lambda word: not word[0].isalpha(), text.split())), float)
    products, periods = int(numbers[0]), int(numbers[1])
    figures, demands = np.split(numbers[4:], [4 * products])
    step = TRIGEIRO_WIDTH * periods
    tables = [demands[at : at + step].reshape(periods, -1) for at in range(0, products * periods, step)]
    return Plant(  # type: ignore[call-arg]  # the starred part has four arrays
        [str(number + 1) for number in range(products)],
        np.hstack(tables).T,
        *np.hsplit(figures.reshape(products, 4), 4),
        np.full(periods, numbers[3]),
        np.full(periods, np.nan),
    )


def remaining(demand: np.ndarray) -> np.ndarray:
    return demand[:, ::-1].cumsum(axis=1)[:, ::-1]


def before(table: np.ndarray) -> np.ndarray:
    """Running totals with a leading zero: entry t sums the periods before t."""
    return np.pad(table.cumsum(axis=1), ((0, 0), (1, 0)))


def report(plant: Plant, relax: bool, production: np.ndarray, setups: np.ndarray, **head: Any) -> dict:
    """An answer, after dropping set-ups that make nothing and overtime that is not needed."""
    if not relax:
        production = np.where(setups > 0.5, production, 0.0)
        setups = production > TOLERANCE
    excess = plant.hours(production, setups).sum(axis=0) - plant.regular_hours
    overtime = np.clip(excess, 0.0, plant.overtime_bounds())
    tables = {"production": production, "setups": setups} if relax else {"production": production}
    solution = {key: dict(zip(plant.names, table.tolist(), strict=True)) for key, table in tables.items()}
    objective = plant.total_cost(production, setups, overtime)
    return head | {"objective": objective, "solution": solution | {"overtime": overtime.tolist()}}


@dataclass(frozen=True)
class Formulation:
    """Columns v >= 0 with `balance @ v == due`; the maps give tables flattened product by product."""

    balance: sparse.sparray
    due: np.ndarray
    holding: np.ndarray
    production: sparse.sparray
    setups: sparse.sparray  # the least set-up that v needs


def shortest_path(plant: Plant) -> Formulation:
    """Eppen and Martin's network: one column for each lot, made in `first` to last until `end`."""
    products, periods = plant.demand.shape
    first, end = np.triu_indices(periods + 1, 1)
    total, moment = before(plant.demand), before(plant.demand * np.arange(periods))
    size = total[:, end] - total[:, first]
    holding = plant.holding_cost * (moment[:, end] - moment[:, first] - first * size)
    nodes = sparse.eye_array(periods, periods + 1, format="csc")
    starts = sparse.kron(sparse.eye_array(products), nodes[:, first], format="csc")
    ends = sparse.kron(sparse.eye_array(products), nodes[:, end], format="csc")
    due = np.tile(np.arange(periods) == 0, products).astype(float)
    return Formulation(starts - ends, due, holding.ravel(), starts * size.ravel(), starts * (size.ravel() > 0))


def textbook(plant: Plant) -> Formulation:
    """Production and stock columns with the smallest big M; the solver's own cuts tighten it."""
    products, periods = plant.demand.shape
    room = (plant.regular_hours + plant.overtime_bounds() - plant.setup_hours) / np.maximum(plant.unit_hours, 1e-9)
    largest = np.maximum(np.minimum(remaining(plant.demand), room), TOLERANCE).ravel()
    carry = sparse.kron(sparse.eye_array(products), sparse.eye_array(periods, k=-1) - sparse.eye_array(periods))
    made = sparse.eye_array(largest.size, 2 * largest.size, format="csr")
    balance = sparse.hstack([sparse.eye_array(largest.size), carry])
    holding = np.r_[np.zeros(largest.size), plant.holding_cost.repeat(periods)]
    return Formulation(balance, plant.demand.ravel(), holding, made, sparse.diags_array(1 / largest) @ made)


def new_highs(**options: Any) -> Any:
    import highspy

    solver = highspy.Highs()
    for name, value in ({"output_flag": False, "threads": 1, "mip_rel_gap": 1e-6} | options).items():
        solver.setOptionValue(name, value)
    return solver


def add_columns(solver: Any, cost: np.ndarray, upper: np.ndarray, matrix: sparse.sparray) -> None:
    matrix = sparse.csc_array(matrix)
    matrix.eliminate_zeros()
    lower = np.zeros(len(cost))
    solver.addCols(len(cost), cost, lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)


def highs(path: Path, args: list[str], limit: float, formulate: Callable = shortest_path, **options: Any) -> dict:
    plant, relax = read(path), "--relax" in args
    products, periods = plant.demand.shape
    if products * periods * (periods + 1) // 2 > MOST_LOTS or (relax and formulate is textbook):
        return {"status": "limit", "seconds": limit}
    form = formulate(plant)
    by_period = sparse.kron(np.ones((1, products)), sparse.eye_array(periods), format="csr")
    run_hours = (by_period * plant.unit_hours.repeat(periods)) @ form.production
    setup_hours, setup_cost = by_period * plant.setup_hours.repeat(periods), plant.setup_cost.repeat(periods)
    cells, columns = products * periods, len(form.holding)
    overtime, price = -sparse.eye_array(periods), np.nan_to_num(plant.overtime_cost)
    upper = np.r_[np.full(columns, np.inf), plant.overtime_bounds()]
    if relax:  # set-ups are substituted out
        blocks = [[form.balance, None], [run_hours + setup_hours @ form.setups, overtime]]
        cost, rhs = np.r_[form.holding + setup_cost @ form.setups, price], np.r_[form.due, plant.regular_hours]
    else:
        needed = form.setups.max(axis=1).toarray().ravel()
        scale = sparse.diags_array(1 / np.where(needed > 0, needed, 1.0))  # puts the big M on the set-up
        blocks = [[form.balance, None, None], [run_hours, overtime, setup_hours], [scale @ form.setups, None, -scale]]
        cost, rhs = np.r_[form.holding, price, setup_cost], np.r_[form.due, plant.regular_hours, np.zeros(cells)]
        upper = np.r_[upper, np.ones(cells)]

    solver = new_highs(time_limit=limit, **options)
    solver.addRows(len(rhs), np.r_[form.due, np.full(len(rhs) - cells, -np.inf)], rhs, 0, [], [], [])
    add_columns(solver, cost, upper, sparse.block_array(blocks))
    if not relax:
        solver.changeColsIntegrality(cells, np.arange(len(cost) - cells, len(cost)), np.ones(cells, np.uint8))
    start = time.process_time()
    solver.run()
    seconds = time.process_time() - start

    info, values = solver.getInfo(), np.array(solver.getSolution().col_value)
    found = not relax and info.primal_solution_status == 2
    known = {"kOptimal": "optimal", "kInfeasible": "infeasible"}
    status = known.get(solver.getModelStatus().name, "feasible" if found else "limit")
    if status in ("infeasible", "limit"):
        return {"status": status, "seconds": seconds}
    production = (form.production @ values[:columns]).reshape(products, periods)
    setups = (form.setups @ values[:columns] if relax else values[-cells:]).reshape(products, periods)
    bound = info.objective_function_value if relax else info.mip_dual_bound
    return report(plant, relax, production, setups, status=status, bound=bound, seconds=seconds)


def wagner_whitin(plant: Plant, prices: np.ndarray) -> np.ndarray:
    """Every product's cheapest plan when an hour of period t costs prices[t]."""
    products, periods = plant.demand.shape
    total = np.ascontiguousarray(before(plant.demand).T)
    fixed = plant.setup_cost.T + np.outer(prices, plant.setup_hours)
    slope = np.outer(prices, plant.unit_hours) - np.outer(np.arange(periods), plant.holding_cost)
    # Up to a constant, a last lot made in period t gives the cost intercept[t] + slope[t] * total[end].
    intercept, lines, best = np.empty_like(slope), np.empty_like(slope), np.zeros(products)
    wanted = np.diff(total, axis=0) > 0
    for end in range(1, periods + 1):
        intercept[end - 1] = best + fixed[end - 1] - slope[end - 1] * total[end - 1]
        np.multiply(slope[:end], total[end], out=lines[:end])
        lines[:end] += intercept[:end]
        best = np.where(wanted[end - 1], lines[:end].min(axis=0), best)
    production, planned_from = np.zeros((products, periods)), np.full(products, periods)
    for end in range(periods, 0, -1):
        lots = np.flatnonzero(wanted[end - 1] & (planned_from >= end))
        first = (intercept[:end, lots] + slope[:end, lots] * total[end, lots]).argmin(axis=0)
        production[lots, first] = total[end, lots] - total[first, lots]
        planned_from[lots] = first
    return production


def column_generation(path: Path, args: list[str], limit: float, groups: int = 100, smoothing: float = 0.7) -> dict:
    """Dzielinski and Gomory's method on a HiGHS master, one convexity row for each group of products.

    Gives the relaxation only, and "limit" where it cannot get within hard capacities.
    """
    plant = read(path)
    products, periods = plant.demand.shape
    if "--relax" not in args:
        return {"status": "limit", "seconds": limit}
    groups = min(groups, products)
    group_of = np.arange(products) % groups
    gather = sparse.eye_array(groups, format="csc")[:, group_of]
    master = new_highs(simplex_strategy=4, presolve="off")
    rhs = np.r_[plant.regular_hours, np.ones(groups)]
    master.addRows(len(rhs), np.r_[np.full(periods, -np.inf), np.ones(groups)], rhs, 0, [], [], [])
    dearest = np.nan_to_num(plant.overtime_cost, nan=1e5)
    add_columns(master, dearest, np.full(periods, np.inf), -sparse.eye_array(len(rhs), periods))

    start = time.process_time()
    rounds: list[tuple[np.ndarray, np.ndarray]] = []  # the prices used and the groups whose plans entered
    centre, duals, worth = np.zeros(periods), np.zeros(periods), np.full(groups, np.inf)
    objective, bound, weight = np.inf, -np.inf, smoothing
    while objective - bound > 1e-9 * max(1.0, bound):
        if time.process_time() - start > limit:
            return {"status": "limit", "bound": bound, "seconds": limit}
        prices = weight * centre + (1 - weight) * duals
        plans = wagner_whitin(plant, prices)
        hours, cost = gather @ plant.hours(plans, plans > 0), gather @ plant.costs(plans, plans > 0).sum(axis=1)
        if (value := cost.sum() + (hours.sum(axis=0) - plant.regular_hours) @ prices) > bound:
            bound, centre = value, prices
        entering = np.flatnonzero(cost + hours @ duals < worth - 1e-7)
        if not entering.size:
            if weight == 0:
                break
            weight = max(0.0, weight - (1 - smoothing))
            continue
        rounds.append((prices, entering))
        matrix = np.hstack([hours, np.eye(groups)])[entering].T
        add_columns(master, cost[entering], np.full(entering.size, np.inf), matrix)
        master.run()
        row_duals = np.array(master.getSolution().row_dual)
        duals, worth = np.clip(-row_duals[:periods], 0.0, dearest), row_duals[periods:]
        objective, weight = master.getObjectiveValue(), smoothing
    seconds = time.process_time() - start

    sizes = np.cumsum([periods] + [entering.size for _, entering in rounds])
    overtime, *shares = np.split(np.array(master.getSolution().col_value), sizes[:-1])
    if (overtime > plant.overtime_bounds() + TOLERANCE).any():
        return {"status": "limit", "bound": bound, "seconds": seconds}
    production, setups = np.zeros((2, products, periods))
    for (prices, entering), share in zip(rounds, shares, strict=True):
        if share.any():
            plans, mix = wagner_whitin(plant, prices), np.bincount(entering, share, groups)[group_of, None]
            production += mix * plans
            setups += mix * (plans > 0)
    return report(plant, True, production, setups, status="optimal", bound=bound, seconds=seconds)


PEERS: dict[str, Callable[[Path, list[str], float], dict]] = {
    "highs": highs,  # dual simplex under --relax, branch and cut without it
    "highs-ipm": partial(highs, solver="ipm"),
    "highs-textbook": partial(highs, formulate=textbook),  # plans only
    "highs-colgen": column_generation,  # --relax only
}
