"""Times Gomory beside other solvers on a folder of instances, and prints one Markdown table."""

import argparse
import csv
import importlib
import json
import math
import shlex
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import tomllib

PROVEN = ("optimal", "infeasible", "unbounded")
COMPANIONS = (".dec", ".tim", ".sto", ".md")  # files that are no instances of their own
TOLERANCE = 1e-5  # the relative difference at which two optima disagree


@dataclass(frozen=True)
class Set:
    """One table of sets.toml."""

    name: str
    command: str
    module: str
    peers: list[str]
    limit: float = 20.0
    shift: float = 0.01


@dataclass(frozen=True)
class Run:
    """How one solver ended. A run without a proof counts as the whole time limit."""

    solver: str
    status: str
    objective: float | None
    seconds: float

    @property
    def is_proven(self) -> bool:
        return self.status in PROVEN

    def contradicts(self, other: "Run") -> bool:
        if not (self.is_proven and other.is_proven):
            return False
        if self.objective is None or other.objective is None:
            return self.status != other.status
        return not math.isclose(self.objective, other.objective, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def summary(solver: str, answer: dict[str, Any], limit: float) -> Run:
    seconds = min(answer["seconds"], limit) if answer["status"] in PROVEN else limit
    return Run(solver, answer["status"], answer.get("objective"), seconds)


def run_gomory(binary: Path, kind: Set, path: Path, flags: list[str]) -> Run:
    command = kind.command.split()
    line = [*command, str(path), *(flag for flag in flags if flag not in command)]
    line += ["--json", "--quiet", "--threads", "1", "--time-limit", f"{kind.limit:g}"]
    printed = subprocess.run([binary, *line], stdout=subprocess.PIPE, check=False).stdout
    return summary("gomory", json.loads(printed) if printed else {"status": "error"}, kind.limit)


def call_peer(module: str, peer: str, path: Path, flags: list[str], limit: float) -> Run:
    return summary(peer, importlib.import_module(f"peers.{module}").PEERS[peer](path, flags, limit), limit)


def run_peers(pools: dict[str, ProcessPoolExecutor], kind: Set, path: Path, flags: list[str]) -> Run:
    """The fastest peer. Each lives in a process of its own, and is stopped once another has beaten it."""
    best = Run("none", "limit", None, kind.limit)
    flags = flags + ["--relax"] * ("--relax" in kind.command)
    for peer in kind.peers:
        if peer not in pools:
            pools[peer] = ProcessPoolExecutor(1, get_context("spawn"))
        limit = min(kind.limit, best.seconds + 0.1)
        job = pools[peer].submit(call_peer, kind.module, peer, path, flags, limit)
        if error := job.exception():
            print(f"  {peer} failed on {path.name}, and counts as unfinished: {error!r}", file=sys.stderr)
            pools.pop(peer).shutdown()
        elif job.result().is_proven and job.result().seconds < best.seconds:
            best = job.result()
    return best


def cases(folder: Path) -> list[tuple[Path, list[str]]]:
    """The rows of cases.csv, with the columns `input` and `args`; or else every file."""
    if (folder / "cases.csv").exists():
        with (folder / "cases.csv").open(newline="") as table:
            return [(folder / row["input"], shlex.split(row.get("args") or "")) for row in csv.DictReader(table)]
    files = sorted(path for path in folder.iterdir() if path.is_file())
    return [(path, []) for path in files if not path.name.removesuffix(".gz").endswith(COMPANIONS)]


def compare(binary: Path, kind: Set, folder: Path) -> tuple[str, int]:
    """The set's row of the table, and the number of cases to which Gomory gave no answer."""
    pools: dict[str, ProcessPoolExecutor] = {}
    runs, ratios, faults = [], [], 0
    for path, flags in cases(folder):
        ours, theirs = run_gomory(binary, kind, path, flags), run_peers(pools, kind, path, flags)
        runs.append((ours, theirs))
        ratios.append((ours.seconds + kind.shift) / (theirs.seconds + kind.shift))
        line = f"{kind.name}/{path.name}: {ours.status} in {ours.seconds:.4f} s, {theirs.solver} {theirs.seconds:.4f} s"
        faults += ours.status == "error"
        if ours.contradicts(theirs):
            line += f"; DIFFERS: {ours.status} {ours.objective} against {theirs.status} {theirs.objective}"
        print(line, file=sys.stderr, flush=True)
    for pool in pools.values():
        pool.shutdown()
    if not runs:
        sys.exit(f"error: {folder} holds no instance")
    mean = math.exp(sum(map(math.log, ratios)) / len(ratios))
    proven = [sum(run.is_proven for run in side) for side in zip(*runs, strict=True)]
    cells = [kind.name, ", ".join(kind.peers), len(runs), *proven, f"{mean:.3f}"]
    cells += [sum(ratio > 1 for ratio in ratios), f"{max(ratios):.2f}"]
    return "| " + " | ".join(map(str, cells)) + " |", faults


def main() -> None:
    tables = tomllib.loads(Path(__file__).with_name("sets.toml").read_text())
    parser = argparse.ArgumentParser(prog="cargo xtask compare", description=__doc__)
    parser.add_argument("--gomory", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("folder", type=Path, help=f"a folder that is, or holds, any of: {', '.join(tables)}")
    parser.add_argument("--time-limit", type=float, help="seconds for each run, in place of each set's own")
    options = parser.parse_args()

    root = options.folder.resolve()
    folders = [root] if root.name in tables else [root / name for name in tables if (root / name).is_dir()]
    if not folders or not root.is_dir():
        parser.error(f"{root} neither is nor holds a folder named {', '.join(tables)}")
    limit = {"limit": options.time_limit} if options.time_limit else {}
    results = [compare(options.gomory, Set(path.name, **tables[path.name] | limit), path) for path in folders]
    print("| Set | Peers | Cases | Proven | Proven by a peer | Time ratio | Cases slower | Worst ratio |")
    print("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    print("\n".join(row for row, _ in results))
    if faults := sum(faults for _, faults in results):
        sys.exit(f"error: gomory refused {faults} cases")


if __name__ == "__main__":
    main()
