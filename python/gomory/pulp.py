"""Gomory as a solver for PuLP: `problem.solve(GOMORY())`."""

from __future__ import annotations

from math import inf
from typing import Any

import pulp

from ._expression import Expression
from ._model import Model
from ._result import Result
from ._solving import Watch

STATUSES = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    # As PuLP's other solvers report it: only `sol_status` says that there is no proof.
    "feasible": (pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
    "limit": (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound),
}


class GOMORY(pulp.LpSolver):  # type: ignore[misc]
    """Solves in this process. Afterwards `problem.solverModel` is the `gomory.Result`.

    `gapAbs` is looked at twice a second. Further keywords are those of `gomory.Model.solve`.
    """

    name = "GOMORY"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        gapAbs: float | None = None,
        maxNodes: int | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        **more: Any,
    ) -> None:
        named = {"gapRel": gapRel, "gapAbs": gapAbs, "maxNodes": maxNodes, "threads": threads}
        super().__init__(
            mip=mip, msg=msg, timeLimit=timeLimit, warmStart=warmStart, **named, **more
        )

    def available(self) -> bool:
        """It always is."""
        return True

    def copy(self) -> GOMORY:
        """A solver with the same options."""
        return GOMORY(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any) -> int:
        """Solves a problem, and gives it its values, duals and status."""
        if self.options:
            raise pulp.PulpSolverError(f"Gomory takes keywords, not options={self.options}")
        # PuLP does not list a variable that is only in a special ordered set.
        members = [it for sets in (lp.sos1, lp.sos2) for one in sets.values() for it in one]
        variables = list({id(it): it for it in [*lp.variables(), *members]}.values())
        options = dict(self.optionsDict)
        held = lp._constraints if hasattr(lp, "_constraints") else lp.constraints
        constraints = list(held.values())
        model = translate(lp, variables, constraints)
        if options.pop("warmStart", False) and any(it.varValue is not None for it in variables):
            options["start"] = [it.varValue or 0.0 for it in variables]
        for theirs, ours in [("gapRel", "gap"), ("maxNodes", "node_limit")]:
            given = options.pop(theirs, None)
            if given is not None and options.setdefault(ours, given) != given:
                raise pulp.PulpSolverError(f"`{theirs}` and `{ours}` are one option")
        watch = Watch(self.msg, options.pop("gapAbs", None), options.get("progress"))
        options["progress"] = watch
        result = model.solve(time_limit=self.timeLimit, relax=not self.mip, **options)
        if self.msg:
            print(result)
        assign(result, variables, constraints)
        lp.solverModel = result
        status, solution = STATUSES[watch.status(result)]
        lp.assignStatus(status, solution)
        return int(status)

    actualResolve = actualSolve


def translate(lp: Any, variables: list[Any], constraints: list[Any]) -> Model:
    model = Model()
    columns = {
        id(it): model.add_variable(
            it.name, lower=it.lowBound, upper=it.upBound, integer=it.cat == pulp.LpInteger
        )
        for it in variables
    }

    def terms(expression: Any) -> list[tuple[int, float]]:
        return [(columns[id(it)].index, float(factor)) for it, factor in expression.items()]

    for constraint in constraints:
        name, side = constraint.name or "", -float(constraint.constant)
        lower = -inf if constraint.sense == pulp.LpConstraintLE else side
        upper = inf if constraint.sense == pulp.LpConstraintGE else side
        model.add(Expression(model, terms(constraint)).between(lower, upper), name)
    if lp.objective is not None:
        objective = Expression(model, terms(lp.objective), float(lp.objective.constant))
        (model.maximize if lp.sense == pulp.LpMaximize else model.minimize)(objective)
    for kind, sets in [(1, lp.sos1), (2, lp.sos2)]:
        for weights in sets.values():
            members = sorted(weights.items(), key=lambda member: member[1])
            model.add_sos(kind, [columns[id(it)] for it, _ in members])
    return model


def assign(result: Result, variables: list[Any], constraints: list[Any]) -> None:
    """Sets what the result has, and clears what an earlier solve left."""
    has_values, has_duals = result.objective is not None, result.has_duals
    for place, variable in enumerate(variables):
        variable.varValue = result.values[place] + 0.0 if has_values else None
        variable.dj = result.reduced_costs[place] + 0.0 if has_duals else None
    for place, row in enumerate(constraints):
        row.slack = -row.constant - result.activities[place] + 0.0 if has_values else None
        row.pi = result.duals[place] + 0.0 if has_duals else None


pulp.GOMORY = GOMORY
if isinstance(known := getattr(pulp.apis, "_all_solvers", None), list):
    known.append(GOMORY)
