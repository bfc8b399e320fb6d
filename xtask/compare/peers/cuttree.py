"""Peers for cut trees, on DIMACS files."""

from collections.abc import Callable, Iterable
from pathlib import Path

from .maxflow import capped, optimal, read, run_lemon, stopped


def tree_answer(tree: Iterable[tuple[float, float, float]], seconds: float) -> dict:
    edges = [{"u": int(u) + 1, "v": int(v) + 1, "capacity": capacity} for u, v, capacity in tree]
    return optimal(sum(edge["capacity"] for edge in edges), seconds, {"edges": edges})


def with_igraph(path: Path, args: list[str], time_limit: float) -> dict:
    graph = read(path)
    model, capacity = graph.to_igraph(directed=False), graph.capacity.tolist()
    return capped(
        lambda: model.gomory_hu_tree(capacity),
        lambda tree, seconds: tree_answer(((*edge.tuple, edge["flow"]) for edge in tree.es), seconds),
        time_limit,
    )


def with_lemon(path: Path, args: list[str], time_limit: float) -> dict:
    if (output := run_lemon("cuttree", read(path), time_limit)) is None:
        return stopped(time_limit)
    rows = enumerate(output[1:].reshape(-1, 2).tolist())
    return tree_answer(((node, parent, cut) for node, (parent, cut) in rows if parent >= 0), float(output[0]))


PEERS: dict[str, Callable[[Path, list[str], float], dict]] = {"lemon": with_lemon, "igraph": with_igraph}
