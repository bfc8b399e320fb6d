import io
import json
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import gomory

COMMANDS = [
    "cutstock",
    "sheets",
    "knapsack",
    "maxflow",
    "cuttree",
    "network",
    "locate",
    "lotsize",
    "route",
    "solve",
]


def command(*arguments):
    program = Path(sys.executable).with_name("gomory")
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=False)


def test_every_command_is_a_function():
    listed = re.findall(r"^  (\w+)  ", command("--help").stdout, re.MULTILINE)
    assert set(listed) - {"verify", "example", "completions", "help"} == set(COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_function_agrees_with_its_command(name):
    assert command("example", name).returncode == 0
    (file,) = Path().iterdir()
    answer = getattr(gomory, name)(file, threads=1)
    assert answer.objective == json.loads(command(name, file, "--json").stdout)["objective"]
    assert len(answer.plan) and gomory.verify(file, answer=answer)["problem"] == name


def test_the_command_keeps_its_exit_codes():
    assert command("cutstock").returncode == 2
    run = command("cutstock", "none.csv")
    assert run.returncode == 1 and run.stderr.startswith("error: none.csv")


@pytest.mark.parametrize(
    "order",
    [
        [(1.125, 5, "# <b>"), (0.1 + 0.2, 9, 'a, "b"')],
        [("quantity", "length"), (5, 1.125), (9, 0.3)],
        [{"length": 1.125, "quantity": 5}, {"length": 0.3, "quantity": 9, "label": None}],
        {"length": [1.125, 0.3], "quantity": [5, 9]},
        pd.DataFrame({"length": [1.125, 0.3], "quantity": [5, 9]}, dtype="float32"),
        pd.DataFrame({"length": [1.125, 0.3], "quantity": [5, 9]}).set_index("length"),
        io.StringIO("length,quantity\n1.125,5\n0.3,9\n"),
    ],
)
def test_a_table_may_have_any_form(order):
    answer = gomory.cutstock(order, stock=[(2.85, 10)])
    assert (answer.status, answer.objective) == ("optimal", 30)


def test_tables_take_titles_and_settings():
    demand = pd.DataFrame({"W1": [10], "W2": [30]}, index=pd.Index(["A"], name="product"))
    products = [{"product": "A", "unit hours": 1, "holding cost": 1}]
    answer = gomory.lotsize({"Demand": demand, "Products": products, "regular hours": 20})
    assert answer.status == "optimal" and answer.objective > 0


def test_an_answer_is_saved_drawn_and_started_from():
    order = [(2380, 5, "<b>"), (1150, 9, "Rail")]
    answer = gomory.cutstock(order, stock=6000)
    for ending, start in [("json", b"{"), ("csv", b""), ("xlsx", b"PK"), ("html", b"<!")]:
        answer.save(f"plan.{ending}")
        assert Path(f"plan.{ending}").read_bytes().startswith(start)
    assert "&lt;svg" in answer._repr_html_() and "<b>" not in answer._repr_html_()
    assert "optimal" in str(answer) and "Summary" in answer.tables
    assert gomory.cutstock(order, stock=6000, start=answer).objective == answer.objective
    with pytest.raises(gomory.InputError, match="must end in"):
        answer.save("plan.doc")
    with pytest.raises(gomory.InputError):
        gomory.verify([(2380, 50), (1150, 9)], answer=answer)


def test_bad_input_is_named_and_no_solution_is_an_answer():
    with pytest.raises(gomory.InputError, match=r"input 1:3: .*`long`"):
        gomory.cutstock([(5, 1), ("long", 2)], stock=10)
    with pytest.raises(gomory.InputError, match="--stok"):
        gomory.cutstock([(5, 1)], stok=10)
    with pytest.raises(gomory.InputError, match="no_crossover=True"):
        gomory.solve("model.lp", crossover=False)
    assert gomory.cutstock([(50, 3)], stock=[[100, 5], [60, 1]]).objective == 3
    assert gomory.cutstock([(5, 1)], stock=10, relax=False, kerf=None).objective == 1
    assert gomory.cutstock([(5, 9)], stock=(10, 1, 2)).status == "infeasible"


def test_a_flag_of_two_values():
    edges = [("a", "b", 3), ("b", "c", 2)]
    assert str(gomory.cuttree(edges, between=("a", "c"))) != str(gomory.cuttree(edges))
