"""Peers for block models, each with its .dec file beside it."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from . import model


def decomposition(path: Path) -> Path:
    """The .dec file of a model: a.b.lp and a.b.lp.gz both give a.b.dec."""
    return path.with_name(path.name.removesuffix(".gz")).with_suffix(".dec")


def solve_interior(path: Path, args: list[str], time_limit: float) -> dict:
    """HiGHS's interior point method and crossover on the whole linear program."""
    highs = model.load_highs(path, args)
    whole = model.extract(highs.getLp())
    if whole.integer.any():
        return {"status": "limit", "seconds": time_limit}
    highs.setOptionValue("solver", "ipm")
    highs.setOptionValue("time_limit", float(time_limit))
    seconds = model.timed(highs.run)
    known = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}
    answer = {"status": known.get(highs.getModelStatus().name, "limit"), "seconds": seconds}
    if answer["status"] == "optimal":
        point = highs.getSolution()
        answer |= model.lp_optimum(whole, np.array(point.col_value), np.array(point.row_dual))
    return answer


def solve_gcg(path: Path, args: list[str], time_limit: float) -> dict:
    """GCG's branch and price on the given decomposition; needs PyGCGOpt 1.0.0b0 with PySCIPOpt 6.0.0."""
    import pygcgopt

    gcg = pygcgopt.Model()
    gcg.hideOutput()
    with model.unzipped(path) as name:
        gcg.readProblem(name)
    if "--relax" in args:
        gcg.relax()
    gcg.readProblem(str(decomposition(path)))
    gcg.setParams({"limits/time": time_limit, "limits/gap": model.MIP_GAP})
    seconds = model.timed(gcg.optimize)
    status = gcg.getStatus().replace("gaplimit", "optimal")
    if status in ("infeasible", "unbounded"):
        return {"status": status, "seconds": seconds}
    if status == "inforunbd" or not gcg.getNSols():
        return {"status": "limit", "seconds": seconds}
    best = gcg.getBestSol()
    return {
        "status": "optimal" if status == "optimal" else "feasible",
        "objective": gcg.getSolObjVal(best),
        "bound": gcg.getDualbound(),
        "seconds": seconds,
        "solution": {"values": {column.name: gcg.getSolVal(best, column) for column in gcg.getVars()}},
    }


PEERS: dict[str, Callable[[Path, list[str], float], dict]] = {
    "highs": model.PEERS["highs"],
    "highs-ipm": solve_interior,
    "clp": model.PEERS["clp"],
    "scip": model.PEERS["scip"],
    "gcg": solve_gcg,
}
