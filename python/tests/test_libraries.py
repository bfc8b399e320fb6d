import subprocess
import sys

import numpy as np
import pulp
import pyomo.environ as pyo
import pytest
from pytest import approx
from scipy import optimize, sparse

import gomory


@pytest.mark.parametrize("seed", range(30))
def test_linprog_and_milp_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    c, a, b = rng.normal(size=6), rng.normal(size=(6, 6)), rng.normal(size=6) + 1
    bounds = [(0, 5), (-1, 3), (None, 4), (0, None), (1, 2), (0, 9)]
    given = c, (sparse.coo_matrix if seed % 2 else list)(a[:4]), b[:4], a[4:], b[4:], bounds
    ours, theirs = gomory.linprog(*given), optimize.linprog(*given)
    assert ours.status == theirs.status and ours.keys() >= theirs.keys()
    if theirs.success:
        for name in ["fun", "x", "slack", "con"]:
            assert ours[name] == approx(theirs[name], abs=1e-6)
        for name in ["ineqlin", "eqlin", "lower", "upper"]:
            assert ours[name].marginals == approx(theirs[name].marginals, abs=1e-6)
            assert ours[name].residual == approx(theirs[name].residual, abs=1e-6)
    more = {"integrality": rng.integers(4, size=6), "bounds": (1, 4), "constraints": (a, -9, b + 2)}
    ours, theirs = gomory.milp(c, **more), optimize.milp(c, **more, options={"presolve": False})
    assert (ours.status, ours.fun) == (theirs.status, approx(theirs.fun, abs=1e-4))
    assert ours.keys() == theirs.keys()


def test_pulp_gets_duals_and_statuses():
    problem, solver = pulp.LpProblem("shop", pulp.LpMaximize), pulp.getSolver("GOMORY", msg=False)
    x, y, z = (problem.add_variable(name, 0) for name in "xyz")
    problem += 20 * x + 35 * y + z + 1
    assert problem.solve(solver) == pulp.LpStatusUnbounded
    rows = [2 * x + 5 * y + z <= 100, 3 * x + 3 * y <= 84, x >= 1]
    for row in rows:
        problem += row
    assert problem.solve(solver) == pulp.LpStatusOptimal
    assert (problem.objective.value(), rows[0].pi, z.dj) == approx((781, 5, -4))
    assert rows[2].slack == approx(1 - x.value())
    problem.sos1["one"] = {x: 1, z: 2}
    problem += z >= 1
    assert problem.solve(solver.copy()) == pulp.LpStatusInfeasible


def test_pulp_gets_limits_gaps_and_starts(split):
    problem = pulp.LpProblem("split")
    x = [problem.add_variable(f"x{i}", cat="Binary") for i in range(60)]
    for row in split:
        problem += pulp.lpDot(row, x) <= sum(row) // 2
    problem += -pulp.lpDot([sum(it) for it in zip(*split, strict=True)], x)

    def solve(**options):
        return problem.solve(gomory.pulp.GOMORY(msg=False, **options)), problem.sol_status

    assert solve(maxNodes=20) == (1, pulp.LpSolutionIntegerFeasible)
    best = problem.objective.value()
    assert solve(maxNodes=1, warmStart=True)[0] == 1 and problem.objective.value() <= best
    assert solve(gapRel=0.5) == solve(gapAbs=5000) == solve(mip=False) == (1, 1)
    assert solve(timeLimit=0)[1] != pulp.LpSolutionOptimal


def test_pyomo_gets_duals_and_statuses():
    m, solver = pyo.ConcreteModel(), pyo.SolverFactory("gomory")
    m.x = pyo.Var(range(4), domain=pyo.NonNegativeReals)
    m.x[3].fix(2)
    m.profit = pyo.Objective(expr=20 * m.x[0] + 35 * m.x[1] + m.x[2], sense=pyo.maximize)
    assert solver.solve(m).solver.termination_condition == pyo.TerminationCondition.unbounded
    m.wood = pyo.Constraint(expr=m.x[3] * m.x[0] + 5 * m.x[1] + m.x[2] <= 100)
    m.hours = pyo.Constraint(expr=(1, 3 * m.x[0] + 3 * m.x[1] + m.x[3], 86))
    m.dual, m.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    results = solver.solve(m, load_solutions=False)
    assert m.x[0].value is None and results.problem.lower_bound == approx(780)
    m.solutions.load_from(results)
    assert (m.profit(), m.dual[m.wood], m.rc[m.x[2]]) == approx((780, 5, -4))
    m.one = pyo.SOSConstraint(var=m.x, sos=2, weights={0: 1, 2: 2, 1: 3, 3: 4})
    m.x[3].setub(2)
    m.more = pyo.Constraint(expr=m.x[0] >= 99)
    assert solver.solve(m).solver.termination_condition == pyo.TerminationCondition.infeasible
    m.curve = pyo.Constraint(expr=m.x[0] ** 2 <= 4)
    with pytest.raises(ValueError, match="curve is not linear"):
        solver.solve(m)


def test_pyomo_gets_limits_gaps_and_starts(split):
    m, solver = pyo.ConcreteModel(), pyo.SolverFactory("gomory")
    m.x, m.rows = pyo.Var(range(60), domain=pyo.Binary), pyo.ConstraintList()
    for row in split:
        m.rows.add(sum(a * m.x[i] for i, a in enumerate(row)) <= sum(row) // 2)
    m.total = pyo.Objective(expr=-sum(row.body for row in m.rows.values()))
    solver.solve(m, options={"node_limit": 20})
    best = m.total()
    results = solver.solve(m, warmstart=True, options={"node_limit": 1})
    assert results.problem.lower_bound < results.problem.upper_bound == m.total() <= best
    ending = solver.solve(m, timelimit=0).solver.termination_condition
    assert ending == pyo.TerminationCondition.maxTimeLimit
    solver.options["mipgap"] = 0.5
    assert pyo.check_optimal_termination(solver.solve(m))


def test_the_solver_is_known_to_libraries_that_are_imported_later():
    program = """
import sys, gomory
assert not {"numpy", "pulp", "pyomo"} & set(sys.modules)
import pulp, pyomo.environ as pyo
assert pulp.getSolver("GOMORY").available() and pyo.SolverFactory("gomory").version()
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_pulp_drops_no_member_of_a_set_and_no_keyword():
    problem, solver = pulp.LpProblem("set", pulp.LpMaximize), gomory.pulp.GOMORY(msg=False)
    x, y = problem.add_variable("x", 0, 5), problem.add_variable("y", 1, 2)
    problem += 2 * x
    problem.sos1["one"] = {x: 1, y: 2}
    assert (problem.solve(solver), x.value()) == (pulp.LpStatusOptimal, approx(0))
    with pytest.raises(TypeError, match="timeLimit"):
        problem.solve(solver, timeLimit=1)


def test_pyomo_refuses_an_abstract_model_and_warns_when_nothing_is_loaded(caplog):
    m, solver = pyo.AbstractModel(), pyo.SolverFactory("gomory")
    m.x = pyo.Var(bounds=(0, 1))
    m.much = pyo.Constraint(rule=lambda m: m.x >= 2)
    with pytest.raises(gomory.InputError, match="create_instance"):
        solver.solve(m)
    solver.solve(m.create_instance())
    assert "No solution was loaded" in caplog.text


def test_pyomo_solves_one_block():
    model = pyo.ConcreteModel()
    part = model.part = pyo.Block()
    part.x = pyo.Var(bounds=(0, 4))
    part.gain = pyo.Objective(expr=part.x, sense=pyo.maximize)
    pyo.SolverFactory("gomory").solve(part)
    assert part.x.value == 4
