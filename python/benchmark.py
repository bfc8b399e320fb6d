"""Times Gomory beside highspy and SciPy on a transport model, building included.

Usage: benchmark.py [SIDE], for SIDE x SIDE columns. Times are processor seconds on one thread.
"""

import sys
import time

import highspy
import numpy as np
from scipy import optimize, sparse

import gomory

SIDE = int(sys.argv[1]) if sys.argv[1:] else 1000
random = np.random.default_rng(1963)
plants, shops = random.random((2, SIDE, 2))
COSTS = 1 + np.round(1000 * np.linalg.norm(plants[:, None] - shops, axis=2))
DEMAND = random.integers(10, 100, SIDE).astype(float)
SUPPLY = np.ceil(1.1 * random.permutation(DEMAND))


def arrays():
    ones, eye = np.ones((1, SIDE)), sparse.eye(SIDE)
    matrix = sparse.vstack([sparse.kron(eye, ones), -sparse.kron(ones, eye)], format="csc")
    return COSTS.ravel(), matrix, np.concatenate([SUPPLY, -DEMAND])


def highs():
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("threads", 1)
    return solver


def highspy_arrays():
    (costs, matrix, sides), solver = arrays(), highs()
    solver.addRows(sides.size, np.full(sides.size, -np.inf), sides, 0, [], [], [])
    bounds = np.zeros(costs.size), np.full(costs.size, np.inf)
    solver.addCols(
        costs.size, costs, *bounds, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
    )
    solver.run()
    return solver.getObjectiveValue()


def highspy_expressions():
    solver = highs()
    ship = solver.addVariables(SIDE, SIDE)
    for i in range(SIDE):
        solver.addConstr(solver.qsum(ship[i, j] for j in range(SIDE)) <= SUPPLY[i])
        solver.addConstr(solver.qsum(ship[j, i] for j in range(SIDE)) >= DEMAND[i])
    costs = COSTS.tolist()
    solver.minimize(solver.qsum(costs[i][j] * ship[i, j] for i, j in np.ndindex(SIDE, SIDE)))
    return solver.getObjectiveValue()


def gomory_expressions():
    model = gomory.Model()
    ship = model.add_variables(SIDE, SIDE)
    for i in range(SIDE):
        model.add(gomory.quicksum(ship[i, j] for j in range(SIDE)) <= SUPPLY[i])
        model.add(gomory.quicksum(ship[j, i] for j in range(SIDE)) >= DEMAND[i])
    costs = COSTS.tolist()
    model.minimize(gomory.quicksum(costs[i][j] * ship[i, j] for i, j in np.ndindex(SIDE, SIDE)))
    return model.solve(threads=1).objective


RUNS = {
    "gomory.linprog": lambda: gomory.linprog(*arrays(), options={"threads": 1}).fun,
    "highspy, arrays": highspy_arrays,
    "scipy.optimize.linprog": lambda: optimize.linprog(*arrays()).fun,
    "gomory, expressions": gomory_expressions,
    "highspy, expressions": highspy_expressions,
}

if __name__ == "__main__":
    for name, run in RUNS.items():
        start = time.process_time()
        objective = run()
        print(f"{name:24}{time.process_time() - start:7.2f} s   {objective:.1f}", flush=True)
