"""Peers for network design, on SNDlib files."""

import gzip
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import numpy as np
from scipy import sparse

from .maxflow import TOLERANCE, optimal, stopped

Requirement = tuple[int, int, float]


@dataclass(frozen=True)
class Network:
    """An arc is a link that can be built or, in a directed network, one direction of it."""

    directed: bool
    names: list[str]
    arcs: list[tuple[str, str, str]]  # link, from, to
    ends: np.ndarray
    cost: np.ndarray
    requirements: list[Requirement]

    def graph(self, chosen: Any = slice(None)) -> igraph.Graph:
        return igraph.Graph(len(self.names), self.ends[chosen].tolist(), self.directed)


def records(text: str, section: str) -> list[list[str]]:
    found = re.search(rf"^\s*{section}\s*\((.*?)^\s*\)", text, re.DOTALL | re.MULTILINE)
    lines = re.sub(r"[()]", " ", found[1]).splitlines() if found else []
    return [line.split() for line in lines if line.strip()]


def unit_cost(numbers: list[float]) -> float | None:
    """The best module's price per unit; failing that, the pre-installed capacity's; or None."""
    installed, installed_cost, _, _, *modules = numbers
    offers = list(zip(modules[::2], modules[1::2], strict=True)) or [(installed, installed_cost)]
    return min((price / size for size, price in offers if size > 0), default=None)


def dominant(nodes: int, demands: list[Requirement], directed: bool) -> list[Requirement]:
    """Drops what a chain of larger demands implies, since f(p, r) >= min(f(p, q), f(q, r))."""
    reaches, kept = np.eye(nodes, dtype=bool), []
    for p, q, value in sorted(demands, key=lambda demand: -demand[2]):
        if value > 0 and not reaches[p, q]:
            kept.append((p, q, value))
            for a, b in [(p, q)] if directed else [(p, q), (q, p)]:
                reaches[reaches[:, a].copy()] |= reaches[b]
    return kept


def read(path: Path, args: list[str]) -> Network:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        text = re.sub(r"#.*", "", file.read())
    directed = "--directed" in args
    index = {name: i for i, (name, *_) in enumerate(records(text, "NODES"))}
    costs = {}
    for link, u, v, *numbers in records(text, "LINKS"):
        if (cost := unit_cost([float(number) for number in numbers])) is not None:
            costs[link, u, v] = cost
            if directed:
                costs[link, v, u] = cost
    ends = np.array([(index[u], index[v]) for _, u, v in costs], int).reshape(-1, 2)
    demands = [(index[p], index[q], float(value)) for _, p, q, _, value, *_ in records(text, "DEMANDS")]
    requirements = dominant(len(index), demands, directed)
    return Network(directed, list(index), list(costs), ends, np.array(list(costs.values())), requirements)


class Master:
    """An LP on HiGHS whose first columns are the capacities, with a clock for solver time alone."""

    def __init__(self, network: Network, flows: int = 0) -> None:
        import highspy

        self.network, self.seconds = network, 0.0
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("threads", 1)
        arcs = len(network.arcs)
        self.highs.addVars(arcs + flows, np.zeros(arcs + flows), np.full(arcs + flows, np.inf))
        # Unit costs go down to 1e-7, which is the size of HiGHS's dual tolerance.
        self.highs.changeColsCost(arcs, np.arange(arcs), network.cost / (network.cost.mean() or 1))

    @contextmanager
    def clock(self) -> Iterator[None]:
        start = time.process_time()
        yield
        self.seconds += time.process_time() - start

    def add_rows(self, matrix: Any, lower: np.ndarray, upper: np.ndarray) -> None:
        rows = sparse.csr_array(matrix, dtype=float)
        self.highs.addRows(len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)

    def solve(self) -> str:
        with self.clock():
            self.highs.run()
        return self.highs.getModelStatus().name

    def capacities(self) -> np.ndarray:
        return np.maximum(self.highs.getSolution().col_value[: len(self.network.arcs)], 0)

    def answer(self, status: str, seconds: float) -> dict:
        if status != "kOptimal":
            return stopped(seconds) | {"status": "infeasible" if status == "kInfeasible" else "limit"}
        capacities = self.capacities()
        entries = zip(self.network.arcs, capacities.tolist(), strict=True)
        solution = {"capacities": [{"link": link, "from": u, "to": v, "capacity": y} for (link, u, v), y in entries]}
        return optimal(float(self.network.cost @ capacities), seconds, solution)


def tree_sides(tree: igraph.Graph) -> np.ndarray:
    """One row for each tree edge, marking the nodes below it."""
    order, _, parent = tree.bfs(0)
    below = np.eye(len(order), dtype=bool)
    for node in order[:0:-1]:
        below[parent[node]] |= below[node]
    return below[1:]


def violated(network: Network, sides: np.ndarray, capacities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows and right-hand sides of those cuts that the capacities fall short on."""

    def crossing(u: np.ndarray, v: np.ndarray) -> np.ndarray:
        return sides[:, u] & ~sides[:, v] if network.directed else sides[:, u] != sides[:, v]

    if network.directed:
        sides = np.array(list({side.tobytes(): side for side in (*sides, *~sides)}.values()))
    p, q, required = map(np.array, zip(*network.requirements, strict=True))
    rows, needed = crossing(*network.ends.T), (crossing(p, q) * required).max(axis=1)
    short = rows @ capacities < needed * (1 - TOLERANCE / 10)
    return rows[short], needed[short]


def candidates(master: Master, capacities: np.ndarray, creep: float) -> Iterator[np.ndarray]:
    """Batches of node sets, one a row. The last batch holds a violated cut if there is any."""
    network, nodes = master.network, np.arange(len(master.network.names))
    support = network.graph(capacities > 0)
    with master.clock():
        components = support.connected_components()
    yield np.arange(len(components))[:, None] == components.membership
    for point in [capacities + creep * network.requirements[-1][2], capacities] if creep else [capacities]:
        whole = np.round(point * 2.0**50 / point.sum())  # keeps igraph's arithmetic exact
        graph, weights = network.graph(whole > 0), whole[whole > 0].tolist()
        if network.directed:
            with master.clock():
                cuts = [igraph.GraphBase.st_mincut(graph, p, q, weights) for p, q, _ in network.requirements]
            yield np.array([np.isin(nodes, side) for _, _, side, _ in cuts])
        else:
            with master.clock():
                tree = graph.gomory_hu_tree(weights)
            yield tree_sides(tree)


def with_cuts(path: Path, args: list[str], time_limit: float, creep: float = 0.0) -> dict:
    """Row generation with a warm dual simplex. A little `creep` on each arc favours cuts of few arcs."""
    network = read(path, args)
    master, capacities = Master(network), np.zeros(len(network.arcs))
    while master.seconds < time_limit:
        for sides in candidates(master, capacities, creep):
            rows, needed = violated(network, sides, capacities)
            if needed.size:
                break
        else:
            return master.answer("kOptimal", master.seconds)
        master.add_rows(rows, needed, np.full(needed.size, np.inf))
        if (status := master.solve()) != "kOptimal":
            return master.answer(status, master.seconds)
        capacities = master.capacities()
    return stopped(master.seconds)


PEERS: dict[str, Callable[[Path, list[str], float], dict]] = {
    "highs-cuts": with_cuts,
    "highs-creep": partial(with_cuts, creep=1e-4),
}
