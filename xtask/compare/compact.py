"""Times Gomory's decompositions beside HiGHS on the compact model that `--write-model` writes."""

import argparse
import importlib
import json
import os
import pkgutil
import resource
import shlex
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path

import plans

MEGABYTE = 1 << (20 if sys.platform == "darwin" else 10)  # in the unit of ru_maxrss


@dataclass(frozen=True)
class Run:
    """How one solver ended, in processor seconds and at its peak of memory."""

    objective: float | None
    bound: float | None
    seconds: float
    megabytes: float

    def cells(self) -> list[str]:
        gap = "no plan"
        if self.objective is not None:
            distance = float("inf") if self.bound is None else abs(self.objective - self.bound)
            gap = f"{100 * distance / max(1.0, abs(self.objective)):.2f}%"
        return [f"{self.seconds:.2f}", gap, f"{self.megabytes:.0f}"]

    def beats_bound_of(self, other: "Run") -> bool:
        if self.objective is None or other.bound is None:
            return False
        return self.objective < other.bound - 1e-5 * max(1.0, abs(other.bound))


def run_gomory(binary: Path, line: list[str], gap: float, limit: float) -> Run:
    flags = ["--json", "--quiet", "--threads", "1", "--gap", f"{gap:g}", "--time-limit", f"{limit:g}"]
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen([binary, *line, *flags], stdout=output)
        _, _, usage = os.wait4(process.pid, 0)
        output.seek(0)
        printed = output.read()
    if not printed:
        sys.exit(f"error: gomory refused {shlex.join(line)}")
    answer = json.loads(printed)
    return Run(answer["objective"], answer["bound"], usage.ru_utime + usage.ru_stime, usage.ru_maxrss / MEGABYTE)


def run_highs(path: Path, gap: float, limit: float) -> Run:
    from peers.model import load_highs

    highs = load_highs(path, [])
    highs.setOptionValue("mip_rel_gap", gap)
    highs.setOptionValue("time_limit", limit)
    start = time.process_time()
    highs.run()
    seconds, info = time.process_time() - start, highs.getInfo()
    objective = info.objective_function_value if info.primal_solution_status == 2 else None
    if info.mip_node_count >= 0:
        bound = info.mip_dual_bound
    else:
        bound = objective if highs.getModelStatus().name == "kOptimal" else None
    return Run(objective, bound, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MEGABYTE)


def compare(binary: Path, name: str, line: list[str], gap: float, limit: float) -> str:
    """One row of the table."""
    ours = run_gomory(binary, line, gap, limit)
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        model = Path(folder, "model.mps")
        flags = ["--write-model", str(model), "--quiet", "--time-limit", "0"]
        subprocess.run([binary, *line, *flags], stdout=subprocess.DEVNULL, check=False)
        if not model.exists():
            sys.exit(f"error: gomory wrote no model for {shlex.join(line)}")
        theirs = pool.submit(run_highs, model, gap, limit).result()
    differs = ours.beats_bound_of(theirs) or theirs.beats_bound_of(ours)
    print(f"{name}: gomory {ours}, HiGHS {theirs}" + "; DIFFERS" * differs, file=sys.stderr, flush=True)
    return "| " + " | ".join([name, *ours.cells(), *theirs.cells()]) + " |"


def main() -> None:
    known = sorted(module.name for module in pkgutil.iter_modules(plans.__path__))
    parser = argparse.ArgumentParser(prog="cargo xtask compare plans", description=__doc__)
    parser.add_argument("--gomory", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("names", nargs="*", help=f"the generated plans to run, of: {', '.join(known)}")
    parser.add_argument("--line", action="append", default=[], help="a command line of your own; repeatable")
    parser.add_argument("--gap", type=float, default=0.01, help="the relative gap at which both stop [0.01]")
    parser.add_argument("--time-limit", type=float, default=60.0, help="seconds for each run [60]")
    options = parser.parse_args()
    if unknown := set(options.names) - set(known):
        parser.error(f"there is no plan {', '.join(sorted(unknown))}")

    with tempfile.TemporaryDirectory() as folder:
        names = options.names or ([] if options.line else known)
        cases = [(name, importlib.import_module(f"plans.{name}").write(Path(folder))) for name in names]
        cases += [(text, shlex.split(text)) for text in options.line]
        rows = [compare(options.gomory, name, line, options.gap, options.time_limit) for name, line in cases]
    print("| Plan | Seconds | Gap | MB | HiGHS: seconds | Gap | MB |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    print("\n".join(rows))


if __name__ == "__main__":
    main()
