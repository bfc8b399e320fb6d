import itertools
import random

import pytest
from pytest import approx

import gomory


@pytest.mark.parametrize("integer", [False, True])
def test_lazy_rows_bound_an_unbounded_model(integer):
    model = gomory.Model()
    x, y = model.add_variables(2, integer=integer).values()
    row = model.add(x <= y)
    model.maximize(3 * x + y)
    result = model.solve(lazy=lambda at: x + y <= 5 if at[x + y] > 5 else None)
    assert result.objective == approx(9 if integer else 10)
    assert integer or result.dual(row) == approx(1)


@pytest.mark.parametrize("seed", range(5))
def test_branch_and_price_agrees_with_the_written_model(seed):
    rng, master, whole = random.Random(seed), gomory.Model(), gomory.Model()
    sets = [it for size in (1, 2, 3) for it in itertools.combinations(range(7), size)]
    costs = {it: rng.randint(8, 12) for it in sets}
    use = whole.add_variables(sets, binary=True)
    whole.add_all({i: sum(use[it] for it in sets if i in it) == 1 for i in range(7)})
    whole.minimize(gomory.dot(costs.values(), use.values()))
    rows = [master.add_row(lower=1, upper=1) for _ in range(7)]
    columns = [gomory.Column(costs[it], {rows[i]: 1 for i in it}, it) for it in sets]

    def pricer(request):
        return max(filter(request.admits, columns), key=request.gain, default=None)

    result = gomory.branch_and_price(master, pricer, partitioning=True)
    assert (result.status, result.objective) == ("optimal", approx(whole.solve().objective))
    assert sorted(i for choice in result.choices for i in choice.payload) == list(range(7))
    relaxed = gomory.generate_columns(master, pricer)
    assert relaxed.objective == approx(whole.solve(relax=True).objective)
    assert sum(relaxed.duals) == approx(relaxed.objective)
    assert gomory.generate_columns(master, gomory.Block(pricer, exact=False)).status == "feasible"


@pytest.mark.parametrize("raised", [KeyError("mine"), KeyboardInterrupt()])
@pytest.mark.parametrize(
    "solve",
    [
        lambda model, fail: model.solve(lazy=fail),
        lambda model, fail: model.solve(lazy=fail, relax=True),
        lambda model, fail: model.solve(on_solution=fail),
        lambda model, fail: model.solve(progress=fail),
        gomory.generate_columns,
        gomory.branch_and_price,
        gomory.benders,
    ],
)
def test_an_exception_comes_back_as_itself(endless, solve, raised):
    def fail(_):
        raise raised

    with pytest.raises(type(raised)) as caught:
        solve(endless, fail)
    assert caught.value is raised


@pytest.mark.parametrize("solve", [gomory.generate_columns, gomory.benders])
def test_a_reply_of_the_wrong_kind_is_named(endless, solve):
    with pytest.raises(TypeError, match="None"):
        solve(endless, lambda _: [None])
