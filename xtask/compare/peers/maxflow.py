"""Peers for maximum flow, on DIMACS files."""

import gzip
import hashlib
import multiprocessing
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Graph:
    """Nodes are numbered from 0 here and from 1 in files and answers; an absent terminal is -1."""

    nodes: int
    tail: np.ndarray
    head: np.ndarray
    capacity: np.ndarray
    source: int
    sink: int

    def to_igraph(self, directed: bool) -> Any:
        import igraph

        return igraph.Graph(self.nodes, np.column_stack([self.tail, self.head]).tolist(), directed)


def read(path: Path) -> Graph:
    nodes, terminals, numbers = 0, {"s": -1, "t": -1}, []
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        for line in file:
            match line.split():
                case ["a", *arc]:
                    numbers += arc
                case ["p", _, count, _]:
                    nodes = int(count)
                case ["n", node, role]:
                    terminals[role] = int(node) - 1
    tail, head, capacity = np.array(numbers, float).reshape(-1, 3).T
    return Graph(nodes, tail.astype(int) - 1, head.astype(int) - 1, capacity, terminals["s"], terminals["t"])


def optimal(objective: float, seconds: float, solution: dict) -> dict:
    return {"status": "optimal", "objective": objective, "bound": objective, "seconds": seconds, "solution": solution}


def stopped(seconds: float) -> dict:
    return {"status": "limit", "objective": None, "bound": None, "seconds": seconds, "solution": None}


def capped(solve: Callable[[], Any], extract: Callable[[Any, float], dict], time_limit: float) -> dict:
    """Times a solver that has no limit of its own, in a child process that a CPU timer ends."""

    def child() -> None:
        start = time.thread_time()  # the process clock turns coarse while a timer is set
        signal.setitimer(signal.ITIMER_PROF, time_limit)
        result = solve()
        signal.setitimer(signal.ITIMER_PROF, 0)
        sender.send(extract(result, time.thread_time() - start))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    sender.close()
    try:
        return receiver.recv()
    except EOFError:
        process.join()
        if process.exitcode != -signal.SIGPROF:
            raise RuntimeError(f"the peer ended with code {process.exitcode}") from None
        return stopped(time_limit)
    finally:
        process.join()


def run_lemon(task: str, graph: Graph, time_limit: float) -> np.ndarray | None:
    """The output of lemon.cpp, or None at the limit. Needs g++ and Debian's liblemon-dev."""
    source = Path(__file__).with_name("lemon.cpp")
    cache = Path(os.environ.get("COMPARE_CACHE", tempfile.gettempdir()))
    binary = cache / f"lemon-{hashlib.sha256(source.read_bytes()).hexdigest()[:8]}"
    if not binary.exists():
        fresh = binary.with_suffix(f".{os.getpid()}")
        subprocess.run(["g++", "-std=c++17", "-O3", "-DNDEBUG", "-w", source, "-llemon", "-o", fresh], check=True)
        fresh.replace(binary)
    line = [str(binary), task, *map(str, (time_limit, graph.nodes, graph.tail.size, graph.source, graph.sink))]
    arcs = np.column_stack([graph.tail, graph.head, graph.capacity]).tobytes()
    done = subprocess.run(line, input=arcs, stdout=subprocess.PIPE, check=False)
    if done.returncode == -signal.SIGPROF:
        return None
    done.check_returncode()
    return np.frombuffer(done.stdout)


def flow_answer(graph: Graph, flow: Any, side: Any, seconds: float) -> dict:
    flow = np.asarray(flow)
    value = float(flow[graph.tail == graph.source].sum() - flow[graph.head == graph.source].sum())
    return optimal(value, seconds, {"source_side": [int(node) + 1 for node in side], "flows": flow.tolist()})


def with_ortools(path: Path, args: list[str], time_limit: float) -> dict:
    from ortools.graph.python.max_flow import SimpleMaxFlow

    graph, solver = read(path), SimpleMaxFlow()
    if (graph.capacity % 1).any():
        return stopped(time_limit)  # it takes whole capacities only
    arcs = solver.add_arcs_with_capacity(graph.tail, graph.head, graph.capacity.astype(np.int64))
    return capped(
        lambda: solver.solve(graph.source, graph.sink),
        lambda _, seconds: flow_answer(graph, solver.flows(arcs), solver.get_source_side_min_cut(), seconds),
        time_limit,
    )


def with_igraph(path: Path, args: list[str], time_limit: float) -> dict:
    from igraph import GraphBase

    graph = read(path)
    model, capacity = graph.to_igraph(directed=True), graph.capacity.tolist()
    return capped(
        lambda: GraphBase.maxflow(model, graph.source, graph.sink, capacity),
        lambda result, seconds: flow_answer(graph, result[1], result[3], seconds),
        time_limit,
    )


def with_lemon(path: Path, args: list[str], time_limit: float) -> dict:
    graph = read(path)
    if (output := run_lemon("maxflow", graph, time_limit)) is None:
        return stopped(time_limit)
    flow, inside = np.split(output[1:], [graph.tail.size])
    return flow_answer(graph, flow, np.flatnonzero(inside), float(output[0]))


PEERS: dict[str, Callable[[Path, list[str], float], dict]] = {
    "ortools": with_ortools,
    "lemon": with_lemon,
    "igraph": with_igraph,
}
