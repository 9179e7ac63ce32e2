import threading
from dataclasses import replace

import pytest

from contraflow.model import Network, Scenario, ScenarioError
from contraflow.solver import solve, within_posts
from contraflow.solver.residents import residents_plan
from contraflow.solver.sensitivity import lane_checks

# From, to, lanes, street, whether the lanes are a guess. A lane carries 1.
ROADS = [
    ("s", "a", 9, "Wide", True),
    ("a", "b", 2, "Narrow", True),
    ("b", "c", 2, "Narrow", True),
    ("c", "t", 4, "Counted", False),
    ("d", "s", 1, "Depot Road", True),
]


def scenario_on(roads=ROADS, **inputs):
    *_, lanes, street, guessed = zip(*roads, strict=True)
    arcs = [(*road[:3], 1) for road in roads]
    network = Network.from_arcs(arcs, lanes=lanes, street=street, lanes_guessed=guessed)
    return Scenario(network, sinks="t", depot="d", **({"sources": "s", "supply": 600} | inputs))


def times(check):
    return check.more.ideal.time, check.fewer.ideal.time


def checks(scenario):
    return lane_checks(scenario, solve(scenario).plans[0])


@pytest.mark.parametrize("inputs", [{}, {"homes": {"s": 599, "a": 1}, "incident": "s"}])
def test_only_the_guess_that_matters_is_listed_with_both_times(inputs):
    (check,) = checks(scenario_on(**inputs))
    assert (check.arcs, check.opposite, check.lanes) == ((1, 2), (), 2)
    assert times(check) == pytest.approx((204, 604), rel=0.02 * bool(inputs) + 1e-6)
    assert check.more.is_real and check.fewer.is_real


def test_a_confirmed_road_is_no_longer_listed():
    assert checks(scenario_on(lane_counts={1: 2, 2: 2})) == ()


def test_one_lane_one_way_cannot_have_fewer():
    (check,) = checks(scenario_on([("s", "t", 1, "Lane", True), ROADS[-1]]))
    assert (check.more.ideal.time, check.fewer) == (pytest.approx(301), None)


def test_both_sides_change_together_and_the_plan_keeps_its_reversals_and_set_up():
    scenario = scenario_on([("s", "t", 1, "Lane", True), ("t", "s", 1, "Lane", True), ROADS[-1]])
    optimum = solve(scenario).plans[0]
    for posts, set_up, more, fewer in ((None, 0, 151, 601), (0, 0, 301, 1201), (None, 100, 201, 651)):
        (check,) = lane_checks(scenario, within_posts(scenario, optimum, posts, set_up=set_up))
        assert sorted(check.all_arcs) == [0, 1]
        assert times(check) == pytest.approx((more, fewer), rel=0.02)
        assert check.fewer.lanes == 0.5


def test_a_road_that_the_ideal_can_do_without_still_matters_to_those_sent_along_it():
    roads = [("s", "a", 2, "Exit", False), ("a", "t", 2, "Direct", True), ("a", "b", 1, "Round", False)]
    scenario = scenario_on([*roads, ("b", "t", 1, "Round", False), ROADS[-1]])
    plan = solve(scenario).plans[0]
    assert lane_checks(scenario, plan) == ()
    (check,) = lane_checks(scenario, plan, residents_plan(scenario, plan))
    assert check.fewer.residents == (pytest.approx(602, rel=0.01), True)
    assert not (check.fewer.ideal.is_real or check.more.is_real)


def test_no_guesses_no_checks():
    scenario = scenario_on()
    assert checks(replace(scenario, network=replace(scenario.network, lanes_guessed=[False] * 5))) == ()


def test_the_checks_can_be_stopped():
    scenario = scenario_on()
    (stop := threading.Event()).set()
    with pytest.raises(ScenarioError, match="stopped"):
        lane_checks(scenario, solve(scenario).plans[0], stop=stop)
