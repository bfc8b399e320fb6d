import itertools
import random
import signal
import threading
from math import inf, nan

import numpy as np
import pytest
from pytest import approx

import gomory


def test_expressions_agree_with_arithmetic_and_never_change():
    rng, model = random.Random(1), gomory.Model()
    point = gomory.Point(model, [3.0, -2.0, 0.5])
    known = list(zip(model.add_variables(3).values(), point.values, strict=True))
    steps = [
        lambda a, b: a + b,
        lambda a, b: 2 - a - b,
        lambda a, b: np.float64(0.5) * a + b / 4,
        lambda a, b: -a + np.int64(1),
        lambda a, b: sum([a, b, 1]) * 0.25,
    ]
    for _ in range(500):
        step, (a, at_a), (b, at_b) = rng.choice(steps), *rng.choices(known[-9:] + known[:3], k=2)
        known.append((step(a, b), step(at_a, at_b)))
    assert point[[it for it, _ in known]] == approx([value for _, value in known])


def test_warm_solves_agree_with_enumeration():
    rng, model = random.Random(2), gomory.Model()
    x = list(model.add_variables(4, upper=3, integer=True).values())
    points = list(itertools.product(range(4), repeat=4))
    for _ in range(12):
        row, costs = ([rng.randint(-4, 6) for _ in x] for _ in range(2))
        model.add(np.int64(12) >= gomory.dot(row, x))
        model.maximize(gomory.dot(costs, x) + 1)
        points = [it for it in points if np.dot(row, it) <= 12]
        assert model.solve().objective == 1 + max(np.dot(costs, it) for it in points)


def test_duals_files_and_arrays():
    model = gomory.Model.from_arrays([20, 35], [[2, 5], [3, 3]], row_upper=[100, 84], maximize=True)
    model.write("shop.lp.gz")
    for it in (model, gomory.Model.read("shop.lp.gz")):
        result = it.solve()
        assert (result.objective, result.dual(it.rows[0])) == approx((780, 5))
    extra = model.add_variable("extra", upper=1)
    with pytest.raises(gomory.InputError, match="extra was added after"):
        gomory.Point(model, [0, 0])[extra]
    model.set_coefficient(model.rows[0], extra, 2)
    result = model.solve()
    assert (result.pivots, result.reduced_cost(extra)) == (0, approx(-10))


def test_disjunctions():
    model = gomory.Model()
    on = model.add_variable(binary=True)
    x, y = model.add_variable(upper=9), model.add_variable(lower=4, upper=6, semicontinuous=True)
    model.add_indicator(on, False, x <= 2)
    model.add(y <= 3)
    model.maximize(x + y - 8 * on)
    assert model.solve()[[on, x, y]] == [0, 2, 0]
    z = model.add_variable(upper=5)
    model.add_sos(1, [x, z])
    z.cost = 1
    assert model.solve().objective == 5


def test_statuses():
    model = gomory.Model()
    x = model.add_variable()
    model.maximize(x)
    assert model.solve().status == "unbounded"
    model.add(x <= -1)
    with pytest.raises(gomory.NoSolutionError, match="infeasible"):
        model.solve()[x]


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda m, x: x * x, "not linear"),
        (lambda m, x: 1 <= x <= 2, "between"),
        (lambda m, x: m.add(x != m.add_variable()), "expected a constraint"),
        (lambda m, x: m.add(x), "expected a constraint"),
        (lambda m, x: x + gomory.Model().add_variable(), "another model"),
        (lambda m, x: m.add(x == gomory.Model().add_variable()), "another model"),
        (lambda m, x: (m.add(nan * x <= 1, "cap"), m.solve()), "column x in row cap"),
        (lambda m, x: (m.minimize(inf * x), m.solve()), "cost of column x"),
        (lambda m, x: m.solve(time_limit=-1), "time_limit"),
        (lambda m, x: m.solve(method="magic"), "choose from"),
        (lambda m, x: m.solve(start=[1, 2]), "start"),
        (lambda m, x: m.solve(lazy=lambda _: m.add(x <= 1)), "while it is being solved"),
        (lambda m, x: gomory.Model.read("none.mps"), "none.mps"),
        (lambda m, x: gomory.Model.from_arrays([1], [[1, 2]]), "shape"),
    ],
)
def test_bad_input_is_named(act, words):
    model = gomory.Model()
    with pytest.raises((gomory.InputError, TypeError), match=words):
        act(model, model.add_variable("x"))


def test_a_panic_is_an_ordinary_exception():
    with pytest.raises(gomory.Error, match="a fault in Gomory"):
        gomory.Variable(gomory.Model(), 7).cost = 1


def test_limits_keep_the_best_solution(endless):
    result = endless.solve(node_limit=5)
    assert (result.status, result.stopped_by) == ("feasible", "work")
    assert endless.solve(time_limit=0).stopped_by == "time"
    assert endless.solve(on_solution=lambda _: True).stopped_by == "cancelled"


def test_other_threads_run_during_a_solve_and_ctrl_c_ends_it(endless):
    # A shell's background job starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    other = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        other.start()
        endless.solve(time_limit=60)
    other.join()
    assert endless.solve(node_limit=1).stopped_by == "work"


def test_sums_that_begin_and_end_alike_keep_their_own_middle():
    model = gomory.Model()
    a, p, q, e = model.add_variables(4).values()
    first, last = 2 * a, 3 * e
    one, other = first + (p + last), first + (q + last)
    assert gomory.Point(model, [1, 10, 100, 1000])[[one, other]] == [3012, 3102]


def test_a_lazy_row_that_lets_the_ray_pass_proves_nothing():
    model = gomory.Model()
    x, y = model.add_variable(), model.add_variable()
    model.maximize(x - y)
    with pytest.raises(gomory.InputError, match="bound its variables"):
        model.solve(lazy=lambda at: y >= 1 if at[y] < 1 - 1e-6 else x <= 10)
    assert model.solve(lazy=lambda _: [y >= 1, x <= 10]).objective == approx(9)


def test_what_would_be_half_heeded_is_refused() -> None:
    model = gomory.Model()
    x, y = model.add_variable(), model.add_variable()
    z = model.add_variable(lower=4, upper=6, semicontinuous=True)
    with pytest.raises(TypeError, match="two constraints"):
        model.add(x == y == z)
    with pytest.raises(gomory.InputError, match="semi-continuous"):
        z.upper = 10


def test_a_ray_is_followed_to_a_row_that_lies_very_far_out():
    model = gomory.Model()
    y, z = model.add_variable(), model.add_variable()
    model.add(z == 1e6 * y)
    model.maximize(y)
    assert model.solve(lazy=lambda at: y <= 5000 if at[y] > 5001 else None).objective == approx(5e3)
    assert model.solve(lazy=lambda _: None).status == "unbounded"
    with pytest.raises(gomory.InputError, match="bound the master"):
        gomory.benders(model, lambda at: y <= 5000 if at[y] > 5001 else 0)


def test_a_dictionary_stands_for_its_variables():
    model = gomory.Model()
    x = model.add_variables(3)
    at = gomory.Point(model, [1, 10, 100])
    assert at[[gomory.quicksum(x), gomory.dot([5, 7, 9], x)]] == [111, 975]
    assert at[gomory.dot({2: 9, 0: 5, 1: 7}, x)] == 975
    with pytest.raises(gomory.InputError, match="but not both"):
        gomory.dot({0: 5}, x)
