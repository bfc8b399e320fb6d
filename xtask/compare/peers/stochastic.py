"""Peers for two-stage programs, on SMPS files."""

import gzip
import itertools
import math
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

TOLERANCE = 1e-6
COST = RHS = -1  # the row number of the objective and the column number of the right-hand side
SCIP_SCENARIOS = 1000  # SCIP keeps a whole solver, of 1.5 MB or more, for each scenario
SCIP_BENDERS = {
    "reading/storeader/usebenders": True,
    "constraints/benderslp/active": True,  # cuts at fractional points too
    "benders/default/cutstrengthenenabled": True,  # in-out separation
}

Entries = dict[tuple[int, int], float]  # by (row, column)
Outcome = tuple[float, Entries]  # a probability and the entries that replace those of the core


@dataclass
class Core:
    rows: dict[str, int] = field(default_factory=dict)
    columns: dict[str, int] = field(default_factory=dict)
    senses: list[str] = field(default_factory=list)
    entries: Entries = field(default_factory=dict)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    integer: list[bool] = field(default_factory=list)

    def parse(self, name: str, pairs: list[str]) -> Entries:
        """One data line: a column, or any other name for the right-hand side, then rows and values."""
        column = self.columns.get(name, RHS)
        return {(self.rows[row], column): float(value) for row, value in zip(pairs[::2], pairs[1::2], strict=True)}


@dataclass(frozen=True)
class Program:
    core: Core
    first_columns: int
    first_rows: int
    scenarios: list[Outcome]


def text_of(core: Path, extension: str) -> str:
    path = core.with_name(core.name.replace(".cor", extension))
    data = path.read_bytes()
    return (gzip.decompress(data) if path.suffix == ".gz" else data).decode("latin-1")


def records(text: str) -> Iterator[tuple[list[str], list[str]]]:
    """The words of every data line, each with the words of its section's heading."""
    heading: list[str] = []
    for line in text.splitlines():
        if not line.strip() or line.startswith("*"):
            continue
        if line[0].isspace():
            yield heading, line.split()
        elif (heading := line.split())[0] == "ENDATA":
            return


def read_core(text: str) -> Core:
    core, marked = Core(), False
    for heading, words in records(text):
        match heading[0], words:
            case "ROWS", ["N", name] if COST not in core.rows.values():
                core.rows[name] = COST
            case "ROWS", ["E" | "G" | "L" as sense, name]:
                core.rows[name] = len(core.senses)
                core.senses.append(sense)
            case "COLUMNS", [_, "'MARKER'", marker]:
                marked = marker == "'INTORG'"
            case "COLUMNS", [name, *pairs]:
                if name not in core.columns:
                    core.columns[name] = len(core.columns)
                    core.lower.append(0.0)
                    core.upper.append(math.inf)
                    core.integer.append(marked)
                core.entries |= core.parse(name, pairs)
            case "RHS", _:
                core.entries |= core.parse("", words[len(words) % 2 :])
            case "BOUNDS", [kind, _, name, *rest]:
                j, value = core.columns[name], float(rest[0]) if rest else 0.0
                lower = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf, "BV": 0.0}
                upper = {"UP": value, "UI": value, "FX": value, "FR": math.inf, "PL": math.inf, "BV": 1.0}
                core.lower[j], core.upper[j] = lower.get(kind, core.lower[j]), upper.get(kind, core.upper[j])
                core.integer[j] |= kind in ("LI", "UI", "BV")
            case _:
                raise ValueError(f"unsupported line in {heading[0]}: {words}")
    return core


def read_factors(text: str, core: Core) -> list[list[Outcome]]:
    """The independent random factors, each as the list of its outcomes."""
    factors: dict[tuple[str, ...], list[Outcome]] = {}
    named: dict[str, Entries] = {"ROOT": {}}
    current: Entries = {}
    for heading, words in records(text):
        if not set(heading[1:]) <= {"DISCRETE", "REPLACE"}:
            raise ValueError(f"unsupported section {heading}")
        match heading[0], words:
            case "INDEP", [column, row, value, *_, probability]:
                factors.setdefault((column, row), []).append((float(probability), core.parse(column, [row, value])))
            case "BLOCKS", ["BL", name, *_, probability]:
                outcomes = factors.setdefault((name,), [])
                current = dict(outcomes[0][1]) if outcomes else {}
                outcomes.append((float(probability), current))
            case "SCENARIOS", ["SC", name, parent, probability, _]:
                current = named[name] = dict(named[parent.strip("'")])
                factors.setdefault((), []).append((float(probability), current))
            case _, [column, *pairs]:
                current |= core.parse(column, pairs)
    return list(factors.values())


def read(path: Path, args: list[str]) -> Program:
    core = read_core(text_of(path, ".cor"))
    if "--relax" in args:
        core.integer = [False] * len(core.columns)
    _, (column, row, _) = (words for _, words in records(text_of(path, ".tim")))
    first_columns, first_rows = core.columns[column], core.rows[row]
    scenarios = [
        (math.prod(p for p, _ in choice), {at: value for _, entries in choice for at, value in entries.items()})
        for choice in itertools.product(*read_factors(text_of(path, ".sto"), core))
    ]
    uncertain = set().union(*(entries for _, entries in scenarios))
    if any(j < first_columns if i == COST else i < first_rows for i, j in uncertain):
        raise ValueError("the first stage has random data")
    if any(0 <= i < first_rows and j >= first_columns for i, j in core.entries):
        raise ValueError("a first-stage row holds a second-stage column")
    # Every scenario lists every random position, so that it overwrites the one before it.
    base = {at: core.entries.setdefault(at, 0.0) for at in sorted(uncertain)}
    return Program(core, first_columns, first_rows, [(p, base | entries) for p, entries in scenarios])


def extensive_form(program: Program, scenarios: list[Outcome], **options: Any) -> Any:
    """A HiGHS model of the first stage followed by one copy of the second stage for each scenario."""
    from highspy import Highs

    core, n, m, count = program.core, program.first_columns, program.first_rows, len(scenarios)
    width, height = len(core.columns) - n, len(core.senses) - m
    place = {at: k for k, at in enumerate(core.entries)}
    i, j = np.array(list(core.entries)).T
    values = np.tile(list(core.entries.values()), (count, 1))
    for copy, (probability, entries) in zip(values, scenarios, strict=True):
        copy[[place[at] for at in entries]] = list(entries.values())
        copy[(i == COST) & (j >= n)] *= probability
    shift = np.arange(count)[:, None]
    keep = (i >= m) | (j >= n) | (shift == 0)
    rows, columns = (i + (i >= m) * shift * height)[keep], (j + (j >= n) * shift * width)[keep]
    # The objective becomes the first row of this table and the right-hand side its first column.
    table = sparse.csr_array((values[keep], (rows + 1, columns + 1)), (1 + m + count * height, 1 + n + count * width))
    cost, rhs, matrix = table[[0], 1:].toarray()[0], table[1:, [0]].toarray()[:, 0], table[1:, 1:]

    def repeat(items: list, first: int) -> np.ndarray:
        return np.concatenate([items[:first] + items[first:] * count])

    solver = Highs()
    for option in ({"output_flag": False, "threads": 1} | options).items():
        solver.setOptionValue(*option)
    senses, integers = repeat(core.senses, m), np.flatnonzero(repeat(core.integer, n))
    lower, upper = np.where(senses == "L", -np.inf, rhs), np.where(senses == "G", np.inf, rhs)
    solver.addCols(len(cost), cost, repeat(core.lower, n), repeat(core.upper, n), 0, [], [], [])
    solver.addRows(len(rhs), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    solver.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
    solver.changeObjectiveOffset(-table[0, 0])
    return solver


def answer_of(status: str, values: dict | None, objective: float, bound: float | None, seconds: float) -> dict:
    if values is None or status in ("infeasible", "unbounded"):
        return {"status": status, "objective": None, "bound": None, "seconds": seconds}
    answer = {"status": "optimal" if status == "optimal" else "feasible", "objective": objective, "bound": bound}
    return answer | {"seconds": seconds, "solution": {"values": values}}


def highs(path: Path, args: list[str], time_limit: float, **options: Any) -> dict:
    program = read(path, args)
    solver = extensive_form(program, program.scenarios, time_limit=time_limit, mip_rel_gap=TOLERANCE, **options)
    start = time.process_time()
    solver.run()
    seconds = time.process_time() - start
    statuses = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}
    status, info = statuses.get(solver.getModelStatus().name, "limit"), solver.getInfo()
    names = list(program.core.columns)[: program.first_columns]
    feasible = solver.solutionStatusToString(info.primal_solution_status) == "Feasible"
    values = dict(zip(names, solver.getSolution().col_value, strict=False)) if feasible else None
    bound = info.mip_dual_bound if any(program.core.integer) else None
    return answer_of(status, values, info.objective_function_value, bound, seconds)


def scip_benders(path: Path, args: list[str], time_limit: float) -> dict:
    """SCIP's own SMPS reader and Benders framework; it cannot relax, or read a first stage without rows."""
    from pyscipopt import Model

    program = read(path, args)
    if "--relax" in args or program.first_rows == 0 or len(program.scenarios) > SCIP_SCENARIOS:
        return answer_of("limit", None, math.inf, None, time_limit)
    model = Model()
    model.hideOutput()
    model.setParams({"limits/gap": TOLERANCE, "limits/time": time_limit} | SCIP_BENDERS)
    with tempfile.TemporaryDirectory() as folder:
        for extension in (".cor", ".tim", ".sto"):
            part = Path(folder, "program" + extension)
            part.write_text(text_of(path, extension))
            model.readProblem(str(part))
    start = time.process_time()
    model.optimize()
    seconds = time.process_time() - start
    statuses = {"optimal": "optimal", "gaplimit": "optimal", "infeasible": "infeasible", "unbounded": "unbounded"}
    names = set(list(program.core.columns)[: program.first_columns])
    values = {v.name: model.getVal(v) for v in model.getVars() if v.name in names} if model.getNSols() else None
    status = statuses.get(model.getStatus(), "limit")
    return answer_of(status, values, model.getPrimalbound(), model.getDualbound(), seconds)


PEERS: dict[str, Callable[[Path, list[str], float], dict]] = {
    "highs": highs,
    "highs-ipm": partial(highs, solver="ipm", mip_lp_solver="ipm", run_crossover="choose"),
    "scip-benders": scip_benders,
}
