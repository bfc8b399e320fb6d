import itertools
import random

import pytest

import gomory

STOPS = range(1, 7)


class TwoStops(gomory.Rule):
    def start(self):
        return 0

    def extend(self, state, arc):
        return state + 1 if state < 3 else None

    def dominates(self, one, other):
        return one <= other


def routing(seed):
    rng, master = random.Random(seed), gomory.Model()
    rows = {stop: master.add_row(lower=1, upper=1) for stop in STOPS}
    graph = gomory.Graph(0, 0, visits=rows)
    for tail, head in itertools.permutations(range(7), 2):
        graph.add_arc(tail, head, rng.randint(1, 30), load=head, time=2)
    graph.add_capacity("load", 12)
    graph.add_windows("time", {1: (0, 2), 2: (5, 6)})
    return master, graph


def cheapest(graph, most, forbidden):
    """By listing every route."""
    costs = {(arc.tail, arc.head): arc.cost for arc in graph.arcs if arc not in forbidden}
    best = {frozenset(): 0}
    routes = (it for size in range(1, most + 1) for it in itertools.permutations(STOPS, size))
    for route in routes:
        legs = list(itertools.pairwise([0, *route, 0]))
        if sum(route) <= 12 and 1 not in route[1:] and 2 not in route[3:] and {*legs} <= {*costs}:
            for served, cost in list(best.items()):
                if served.isdisjoint(route):
                    total, both = cost + sum(map(costs.get, legs)), served.union(route)
                    best[both] = min(total, best.get(both, total))
    return best[frozenset(STOPS)]


@pytest.mark.parametrize("seed", range(4))
def test_paths_agree_with_enumeration(seed):
    master, graph = routing(seed)
    first = gomory.solve_paths(master, graph)
    assert (first.status, first.objective) == ("optimal", cheapest(graph, 6, []))
    assert sorted(it for choice in first.choices for it in choice.payload.vertices if it) == [
        *STOPS
    ]
    used = next(it for choice in first.choices for it in choice.payload.arcs if it.tail and it.head)
    graph.add_rule(TwoStops())
    result = gomory.solve_paths(master, graph, lazy=lambda _: [({used: 1}, 0, 0)])
    assert result.objective == cheapest(graph, 2, [used])


def test_an_exception_in_a_rule_comes_back_as_itself():
    class Broken(TwoStops):
        def extend(self, state, arc):
            raise KeyError("mine")

    master, graph = routing(0)
    graph.add_rule(Broken())
    with pytest.raises(KeyError, match="mine"):
        gomory.solve_paths(master, graph)
