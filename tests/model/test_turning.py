"""Streams at a junction swap their ways on instead of crossing."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from contraflow import Network, Scenario, solve
from contraflow.model.trips import trips
from contraflow.model.turning import turn_costs, uncrossed
from tests.simulation.towns import both_ways, town


def routes(scenario, count, positions=True):
    flow = solve(scenario).quickest().flow
    if not positions:
        scenario = replace(scenario, network=replace(scenario.network, xy=np.empty(0)))
    drawn = trips(scenario, flow, count)
    return Counter(tuple(each.tolist()) for each in np.split(drawn.arc, drawn.first_step[1:-1]))


def crossroads():
    """From the west (arc 0) and the north (1), on to the east (2) and the south (3)."""
    arcs = [("w", "j"), ("n", "j"), ("j", "e"), ("j", "s"), ("d", "w")]
    xy = 500.0 * np.array([(-1, 0), (0, 0), (0, 1), (1, 0), (0, -1), (-2, 0)])
    network = Network.from_arcs([(*arc, 900, 30) for arc in arcs], road_units=True, xy=xy)
    return Scenario(network, homes={"w": 200, "n": 200}, sinks=["e", "s"], depot="d", incident="w")


def test_at_a_crossroads_both_streams_turn():
    found = routes(crossroads(), 400)
    assert found[0, 3] + found[1, 2] >= 392
    assert found[0, 2] + found[1, 2] == pytest.approx(200, abs=1)


def test_without_positions_nobody_knows_what_crosses():
    found = routes(crossroads(), 400, positions=False)
    assert found[0, 2] + found[1, 2] == pytest.approx(200, abs=1) and found.total() == 400


def test_drivers_on_a_reversed_road_keep_their_side():
    roads = [("d", "h", 1200, 30), *both_ways("h", "j", 1200, 60), *both_ways("j", "t", 1200, 60)]
    found = routes(town(roads, homes={"h": 400}), 400)
    assert found[1, 3] + found[2, 4] >= 392


@pytest.mark.parametrize("seed", range(40))
def test_at_any_junction_no_two_turns_cross_and_every_way_keeps_its_vehicles(seed):
    rng = np.random.default_rng(seed)
    coming, going = (rng.uniform(0, 2 * np.pi, rng.integers(2, 5)) for _ in range(2))
    came, taken = (rng.integers(len(each), size=60) for each in (coming, going))
    dealt = uncrossed(turn_costs(coming, going), came, taken, np.arange(60.0))
    assert sorted(dealt) == sorted(taken)
    for (a, b), (c, d) in combinations(set(zip(coming[came], going[dealt], strict=True)), 2):
        low, high = sorted((a, b))
        assert a == c or b == d or (low < c < high) == (low < d < high)


def test_only_those_who_pass_at_about_the_same_time_swap():
    costs, came, taken = 1 - np.eye(2), np.array([0, 1]), np.array([1, 0])
    assert list(uncrossed(costs, came, taken, np.array([0.0, 60.0]))) == [0, 1]
    assert list(uncrossed(costs, came, taken, np.array([0.0, 600.0]))) == [1, 0]


def test_nobody_is_sent_back_the_way_they_came():
    west, east, lane = np.pi, 1.0, 1e-4
    costs = turn_costs(np.array([west + lane, east + lane]), np.array([west - lane, east - lane]))
    assert list(uncrossed(costs, np.array([0, 1]), np.array([0, 1]), np.zeros(2))) == [1, 0]
