"""Peers for linear and integer programs, on MPS and LP files."""

import ctypes
import gzip
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

TOLERANCE = 1e-6
MIP_GAP = 1e-6


@dataclass(frozen=True)
class Ranges:
    """Named quantities, rows or columns, each held between two bounds."""

    kind: str
    names: list[str]
    lower: np.ndarray
    upper: np.ndarray

    def entries(self, dense: np.ndarray) -> dict[str, float]:
        """Name the nonzero elements of a dense vector."""
        return {n: float(v) for n, v in zip(self.names, dense, strict=True) if v}

    def forbid(self, bad: np.ndarray, values: np.ndarray, fault: str) -> None:
        """Raise for the first quantity that `bad` marks."""
        if bad.any():
            i = int(bad.argmax())
            raise ValueError(
                f"{self.kind} {self.names[i]!r} in [{self.lower[i]}, {self.upper[i]}] {fault}: {values[i]}"
            )


@dataclass(frozen=True)
class Model:
    """Optimise cost @ x + offset; `sense` is 1 to minimise and -1 to maximise."""

    sense: int
    cost: np.ndarray
    offset: float
    matrix: sparse.csc_array
    rows: Ranges
    columns: Ranges
    integer: np.ndarray


@contextmanager
def unzipped(path: Path) -> Iterator[str]:
    """Yield the name of a plain-text copy of a file that may be gzipped."""
    if path.suffix != ".gz":
        yield str(path)
        return
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, path.stem)
        plain.write_bytes(gzip.decompress(path.read_bytes()))
        yield str(plain)


def load_highs(path: Path, args: list[str]):
    """Return a silent, single-threaded HiGHS holding the model."""
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    with unzipped(path) as name:
        if highs.readModel(name) == highspy.HighsStatus.kError:
            raise ValueError(f"cannot read {path.name}")
    if "--relax" in args:
        lp = highs.getLp()
        lp.integrality_ = []
        highs.passModel(lp)
    return highs


def extract(lp) -> Model:
    """Copy a HiGHS model into arrays."""
    a = lp.a_matrix_
    shape = (lp.num_row_, lp.num_col_)
    row_names = [
        name if name and not name.startswith("HiGHS_R") else f"R{i}"
        for i, name in enumerate(lp.row_names_ or [""] * lp.num_row_, 1)
    ]
    integer = [kind.name == "kInteger" for kind in lp.integrality_]
    return Model(
        sense=lp.sense_.value,
        cost=np.array(lp.col_cost_),
        offset=lp.offset_,
        matrix=sparse.csc_array((a.value_, a.index_, a.start_), shape, dtype=float),
        rows=Ranges("row", row_names, np.array(lp.row_lower_), np.array(lp.row_upper_)),
        columns=Ranges("column", lp.col_names_, np.array(lp.col_lower_), np.array(lp.col_upper_)),
        integer=np.array(integer or [False] * lp.num_col_, dtype=bool),
    )


def read(path: Path, args: list[str]) -> Model:
    """Read a model, without its integrality if `args` holds --relax."""
    return extract(load_highs(path, args).getLp())


def timed(solve: Callable[[], object]) -> float:
    """Return the CPU seconds that a call takes."""
    start = time.process_time()
    solve()
    return time.process_time() - start


def lp_optimum(model: Model, x: np.ndarray, y: np.ndarray) -> dict:
    """Describe an optimal primal-dual pair."""
    objective = float(model.cost @ x + model.offset)
    solution = {"values": model.columns.entries(x), "duals": model.rows.entries(y)}
    return {"objective": objective, "bound": objective, "solution": solution}


def solve_highs(path: Path, args: list[str], time_limit: float, presolve: str) -> dict:
    """HiGHS: serial dual simplex for a linear program, else branch and cut."""
    highs = load_highs(path, args)
    model = extract(highs.getLp())
    highs.setOptionValue("presolve", presolve)
    highs.setOptionValue("time_limit", float(time_limit))
    highs.setOptionValue("mip_rel_gap", MIP_GAP)
    if not model.integer.any():
        highs.setOptionValue("solver", "simplex")
    seconds = timed(highs.run)
    known = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}
    status = known.get(highs.getModelStatus().name, "limit")
    answer = {"status": status, "seconds": seconds}
    point, info = highs.getSolution(), highs.getInfo()
    if not model.integer.any():
        if status == "optimal":
            answer |= lp_optimum(model, np.array(point.col_value), np.array(point.row_dual))
    elif status in ("optimal", "limit") and info.primal_solution_status == 2:
        answer |= {
            "status": "optimal" if status == "optimal" else "feasible",
            "objective": info.objective_function_value,
            "bound": info.mip_dual_bound,
            "solution": {"values": model.columns.entries(np.array(point.col_value))},
        }
    return answer


def solve_scip(path: Path, args: list[str], time_limit: float) -> dict:
    """SCIP with its default settings and its own file readers."""
    import pyscipopt

    scip = pyscipopt.Model()
    scip.hideOutput()
    with unzipped(path) as name:
        scip.readProblem(name)
    if "--relax" in args:
        scip.relax()
    scip.setParams({"limits/time": time_limit, "limits/gap": MIP_GAP})
    seconds = timed(scip.optimize)
    status = scip.getStatus().replace("gaplimit", "optimal")
    if status in ("infeasible", "unbounded"):
        return {"status": status, "seconds": seconds}
    if status == "inforunbd" or not scip.getNSols():
        return {"status": "limit", "seconds": seconds}
    # SCIP writes a space inside a name as an underscore.
    names = {n.replace(" ", "_"): n for n in read(path, args).columns.names}
    values = {names.get(v.name, v.name): scip.getVal(v) for v in scip.getVars()}
    return {
        "status": "optimal" if status == "optimal" else "feasible",
        "objective": scip.getObjVal(),
        "bound": scip.getDualbound(),
        "seconds": seconds,
        "solution": {"values": values},
    }


def solve_clp(path: Path, args: list[str], time_limit: float) -> dict:
    """Clp (Debian's coinor-libclp1): presolve and dual simplex, no integers."""
    model = read(path, args)
    if model.integer.any():
        return {"status": "limit", "seconds": time_limit}
    clp = ctypes.CDLL("libClp.so.1")
    clp.Clp_newModel.restype = ctypes.c_void_p
    clp.Clp_getColSolution.restype = ctypes.POINTER(ctypes.c_double)
    clp.Clp_getRowPrice.restype = ctypes.POINTER(ctypes.c_double)
    a, rows, columns = model.matrix, model.rows, model.columns
    height, width = a.shape
    arrays = [a.indptr.astype(np.intc), a.indices.astype(np.intc), a.data]
    arrays += [columns.lower, columns.upper, model.cost, rows.lower, rows.upper]
    handle = ctypes.c_void_p(clp.Clp_newModel())
    try:
        clp.Clp_setLogLevel(handle, 0)
        clp.Clp_loadProblem(handle, width, height, *(v.ctypes for v in arrays))
        clp.Clp_setOptimizationDirection(handle, ctypes.c_double(model.sense))
        clp.Clp_setMaximumSeconds(handle, ctypes.c_double(time_limit))
        clp.Clp_setPerturbation(handle, 50)  # as the clp command does
        seconds = timed(lambda: clp.Clp_initialDualSolve(handle))
        known = {0: "optimal", 1: "infeasible", 2: "unbounded"}
        answer = {"status": known.get(clp.Clp_status(handle), "limit"), "seconds": seconds}
        if answer["status"] == "optimal":
            x = np.array(clp.Clp_getColSolution(handle)[:width])
            y = np.array(clp.Clp_getRowPrice(handle)[:height])
            answer |= lp_optimum(model, x, y)
        return answer
    finally:
        clp.Clp_deleteModel(handle)


PEERS: dict[str, Callable[[Path, list[str], float], dict]] = {
    "highs": partial(solve_highs, presolve="on"),
    "highs-no-presolve": partial(solve_highs, presolve="off"),
    "scip": solve_scip,
    "clp": solve_clp,
}
