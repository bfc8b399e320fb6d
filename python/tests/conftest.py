import random
from pathlib import Path

import pytest

import gomory


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def repository():
    return Path(__file__).parents[2]


@pytest.fixture
def split():
    """The rows of a market split problem, whose proof takes hours."""
    rng = random.Random(1963)
    return [[rng.randrange(100) for _ in range(60)] for _ in range(7)]


@pytest.fixture
def endless(split):
    model = gomory.Model()
    x, slack = model.add_variables(60, binary=True), model.add_variables(7)
    for row, spare in zip(split, slack.values(), strict=True):
        model.add(gomory.dot(row, x.values()) + spare == sum(row) // 2)
    model.minimize(sum(slack.values()))
    return model
