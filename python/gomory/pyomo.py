"""Gomory as a solver for Pyomo: `SolverFactory("gomory")`."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import (
    Solution,
    SolutionStatus,
    SolverFactory,
    SolverResults,
    SolverStatus,
    TerminationCondition,
)
from pyomo.repn import generate_standard_repn

from ._expression import Expression, Variable
from ._model import Model, ends
from ._native import VERSION
from ._result import Result
from ._solving import Watch
from .errors import InputError

# What other solvers call the options.
ALIASES = {
    "timelimit": "time_limit",
    "seconds": "time_limit",
    "tmlim": "time_limit",
    "mipgap": "gap",
    "mip_gap": "gap",
    "mip_rel_gap": "gap",
    "rel_gap": "gap",
    "ratiogap": "gap",
    "mip_abs_gap": "abs_gap",
}
OPTIONS = ("time_limit", "gap", "abs_gap", "node_limit", "threads", "method", "relax")
# Keywords about the files of solvers that run as programs.
UNNEEDED = {"keepfiles", "symbolic_solver_labels", "report_timing", "solver_io"}
# By status, or by the limit that was reached.
ENDINGS = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "time": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "work": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "memory": (SolverStatus.aborted, TerminationCondition.resourceInterrupt),
    "cancelled": (SolverStatus.aborted, TerminationCondition.userInterrupt),
}
UNPROVEN = (SolverStatus.warning, TerminationCondition.other)
# Components that hold no condition, or one that is translated.
KNOWN = {
    pyo.Block, pyo.Var, pyo.Param, pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Expression, pyo.Suffix,
    pyo.Objective, pyo.Constraint, pyo.SOSConstraint,
}  # fmt: skip


class Translation:
    """A Pyomo model as a `Model`, with the component behind each row and column."""

    def __init__(self, block: Any) -> None:
        if not getattr(block, "is_constructed", lambda: True)():
            raise InputError(f"{block.name} is abstract: solve what `create_instance` returns")
        self.model = Model()
        self.variables: list[Any] = []
        self._columns: dict[int, Variable] = {}
        for kind in block.collect_ctypes(active=True) - KNOWN:
            for part in block.component_data_objects(kind, active=True):
                if hasattr(part, "deactivate"):
                    raise InputError(f"{part.name} is a {kind.__name__}: transform the model first")
        self.constraints = list(block.component_data_objects(pyo.Constraint, active=True))
        for constraint in self.constraints:
            lower, upper = ends(constraint.lb, constraint.ub)
            self.model.add(self._linear(constraint, constraint.body).between(lower, upper))
        objectives = list(block.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise InputError(f"{len(objectives)} objectives are active, and only one may be")
        self.objective = objectives[0] if objectives else None
        self.sense = objectives[0].sense if objectives else pyo.minimize
        for objective in objectives:
            optimize = self.model.minimize if self.sense == pyo.minimize else self.model.maximize
            optimize(self._linear(objective, objective.expr))
        for sos in block.component_data_objects(pyo.SOSConstraint, active=True):
            members = sorted(sos.get_items(), key=lambda member: member[1])
            self.model.add_sos(sos.level, [self._column(it) for it, _ in members], sos.name)

    def _column(self, variable: Any) -> Variable:
        if id(variable) not in self._columns:
            if not (variable.is_continuous() or variable.is_integer()):
                raise InputError(f"the domain of {variable.name} is neither real nor integer")
            lower, upper = (variable.value,) * 2 if variable.fixed else variable.bounds
            self._columns[id(variable)] = self.model.add_variable(
                lower=lower, upper=upper, integer=variable.is_integer()
            )
            self.variables.append(variable)
        return self._columns[id(variable)]

    def _linear(self, owner: Any, expression: Any) -> Expression:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise InputError(f"{owner.name} is not linear")
        pairs = zip(form.linear_vars, form.linear_coefs, strict=True)
        terms = [(self._column(variable).index, float(factor)) for variable, factor in pairs]
        return Expression(self.model, terms, float(form.constant))


class Gomory:
    """Solves in this process. `options` takes the keywords of `gomory.Model.solve`, and `abs_gap`."""

    name = type = "gomory"

    def __init__(self, options: Mapping[str, Any] | None = None, **more: Any) -> None:
        refuse(more.keys() - UNNEEDED, "keyword")
        self.options = Bunch(**(options or {}))

    def __enter__(self) -> Gomory:  # noqa: PYI034
        return self

    def __exit__(self, *_: object) -> None:
        return None

    def available(self, exception_flag: bool = True) -> bool:
        """It always is."""
        return True

    def license_is_valid(self) -> bool:
        """It needs none."""
        return True

    def warm_start_capable(self) -> bool:
        """`solve(warmstart=True)` begins from the variables' values."""
        return True

    def has_capability(self, name: str) -> bool:
        """Whether it takes this kind of model."""
        return name in ("linear", "integer", "sos1", "sos2")

    def version(self) -> tuple[int, ...]:
        """The version of Gomory."""
        return tuple(map(int, VERSION.split(".")))

    def set_options(self, options: Mapping[str, Any]) -> None:
        """Adds to `options`."""
        self.options.update(options)

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        warmstart: bool = False,
        load_solutions: bool = True,
        options: Mapping[str, Any] | None = None,
        suffixes: object = None,
        logfile: str | None = None,
        **more: Any,
    ) -> Any:
        """Solves a model, and loads its values and the suffixes `dual`, `rc` and `slack`."""
        refuse(more.keys() - UNNEEDED, "keyword")
        given: list[tuple[str, Any]]
        given = [*self.options.items(), *(options or {}).items(), ("time_limit", timelimit)]
        chosen = {ALIASES.get(key.lower(), key): it for key, it in given if it is not None}
        refuse(chosen.keys() - set(OPTIONS), "option")
        parts = Translation(model)
        if warmstart and any(it.value is not None for it in parts.variables):
            chosen["start"] = [it.value or 0.0 for it in parts.variables]
        log: list[object] = []
        watch = Watch(tee, chosen.pop("abs_gap", None), log.append if logfile else None)
        result = parts.model.solve(progress=watch, **chosen)
        if tee:
            print(result)
        if logfile:
            Path(logfile).write_text("".join(f"{line}\n" for line in [*log, result]), "utf-8")
        status = watch.status(result)
        results = summary(result, status, parts)
        if result.objective is not None:
            solution, symbols = describe(result, status, parts)
            results.solution.insert(solution)
            results._smap = symbols
            if load_solutions:
                (
                    model.solutions if hasattr(model, "solutions") else ModelSolutions(model)
                ).load_from(results)
                results._smap = None
                results.solution.clear()
        elif load_solutions:
            logging.getLogger("pyomo.solvers").warning(
                "No solution was loaded into %s: the status is `%s`", model.name, status
            )
        return results


def refuse(names: set[str], kind: str) -> None:
    if names:
        known = f"; the options are {', '.join(OPTIONS)}" if kind == "option" else ""
        raise InputError(f"Gomory has no {kind} `{min(names)}`{known}")


def summary(result: Result, status: str, parts: Translation) -> Any:
    results = SolverResults()
    solver, problem = results.solver, results.problem
    ending = ENDINGS.get(status) or ENDINGS.get(result.stopped_by or "", UNPROVEN)
    solver.name, (solver.status, solver.termination_condition) = "gomory", ending
    solver.termination_message, solver.wallclock_time = status, result.seconds
    problem.sense = parts.sense
    problem.number_of_variables = len(parts.variables)
    problem.number_of_constraints = len(parts.constraints)
    problem.number_of_objectives = int(parts.objective is not None)
    figures = [result.bound, result.objective]
    problem.lower_bound, problem.upper_bound = ends(
        *(figures if parts.sense == pyo.minimize else reversed(figures))
    )
    results._smap_id = results._smap = None
    return results


def describe(result: Result, status: str, parts: Translation) -> tuple[Any, Any]:
    """The solution, and the components that its symbols stand for."""
    solution, symbols = Solution(), SymbolMap()
    is_optimal = status == "optimal"
    solution.status = SolutionStatus.optimal if is_optimal else SolutionStatus.stoppedByLimit
    if result.objective is not None and result.bound is not None:
        solution.gap = abs(result.objective - result.bound)
    if parts.objective is not None:
        symbols.addSymbol(parts.objective, "objective")
        solution.objective["objective"] = {"Value": result.objective}
    for place, variable in enumerate(parts.variables):
        if not variable.fixed:
            symbols.addSymbol(variable, f"x{place}")
            entry = solution.variable[f"x{place}"] = {"Value": result.values[place] + 0.0}
            if result.has_duals:
                entry["Rc"] = result.reduced_costs[place] + 0.0
    for place, (constraint, row) in enumerate(
        zip(parts.constraints, parts.model.rows, strict=True)
    ):
        symbols.addSymbol(constraint, f"c{place}")
        room = [end - result.activities[place] for end in (row.lower, row.upper)]
        entry = solution.constraint[f"c{place}"] = {"Slack": min(room, key=abs)}
        if result.has_duals:
            entry["Dual"] = result.duals[place] + 0.0
    return solution, symbols


SolverFactory.register("gomory", doc="Gomory, for linear and integer programs")(Gomory)
