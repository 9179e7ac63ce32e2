"""Plans within a number of posts."""

import threading
from dataclasses import replace
from itertools import pairwise

import pytest

from benchmarks.map_scenarios import scenario_named
from benchmarks.posts_program import quickest_within
from contraflow.model import Flow, Front, Network, Plan, Scenario, ScenarioError
from contraflow.model.posts import posts_of
from contraflow.solver import check_plan, posts_curve, sensible_plan, sensible_posts, solve, within_posts
from tests.solver.home_cases import random_town, street_grid
from tests.support import shared

MODELS = {"from home": {}, "one source": {"homes": None, "incident": None}}


def staffed(scenario, plan, limit, **options):
    found = within_posts(scenario, plan, limit, **options)
    check_plan(scenario, found)
    assert found.saved_arcs == plan.saved_arcs
    assert limit is None or len(posts_of(scenario.network, found.flow)) <= limit
    return found


def avenue(metres=(0, 300, 600, 900, 1200), **changes):
    """s - a - m - b - t, narrow from a to m. Side streets join at a and b only."""
    roads = [("s", "a", 1800, 30), ("a", "m", 600, 30), ("m", "b", 1800, 30), ("b", "t", 1800, 30)]
    roads += [("a", "x", 600, 9), ("b", "y", 600, 9), ("d", "s", 600, 9)]
    at = dict(zip("sambt", metres, strict=True))
    xy = [(at[node] / 111_195, 0) for node in "sambt"] + [(0.002, 0.002), (0.008, 0.002), (0, 0.002)]
    arcs = [arc for a, b, *road in roads for arc in ((a, b, *road), (b, a, *road))]
    lengths = [abs(at.get(a, 0) - at.get(b, 200)) for a, b, *_ in arcs]
    network = Network.from_arcs(arcs, road_units=True, xy=xy, geographic=True, length_m=lengths)
    return Scenario(
        network, **({"homes": {"s": 1200}, "sinks": "t", "depot": "d", "incident": "s"} | changes)
    )


@pytest.mark.parametrize("seed", range(4))
def test_it_is_near_the_exact_optimum_on_small_grids(seed):
    scenario = replace(street_grid(6, seed), **MODELS["one source"])
    plan = solve(scenario).plans[-1]
    for limit in (0, 4, 7):
        exact = quickest_within(scenario, plan, limit)
        assert exact - 1e-6 <= staffed(scenario, plan, limit).quickest_time <= exact * 1.05


@pytest.mark.parametrize("model", MODELS)
def test_the_curve_runs_from_no_posts_to_the_optimum(model):
    scenario = replace(street_grid(7, 1, on_map=True), **MODELS[model])
    plan = solve(scenario).plans[-1]
    curve = list(posts_curve(scenario, plan))
    counts = [len(posts_of(scenario.network, each.flow)) for each in curve]
    for each in curve:
        check_plan(scenario, each)
    assert len(curve) >= 3 and counts[0] == 0 and counts == sorted(set(counts))
    assert all(one.quickest_time > other.quickest_time for one, other in pairwise(curve))
    assert curve[-1].quickest_time == pytest.approx(plan.quickest_time, rel=0.02)
    assert sensible_posts(scenario, curve) in curve[1:]


@pytest.mark.parametrize("seed", range(30))
def test_every_plan_passes_the_checker_with_shelters_curves_and_what_ifs(seed):
    scenario = random_town(seed, shelters=seed % 2, curve=seed % 3 == 0, what_ifs=seed % 5 == 0, nodes=9)
    try:
        plan = solve(scenario).plans[-1]
    except ScenarioError:
        return
    for limit, set_up in ((3, 0), (9, 2)):
        try:
            assert staffed(scenario, plan, limit, set_up=set_up).quickest_time > 0
        except ScenarioError as error:
            assert "only over reversed roads" in str(error)


@pytest.mark.parametrize("model", MODELS)
def test_a_reversal_goes_on_to_a_junction_where_oncoming_traffic_can_turn_off(model):
    scenario = replace(avenue(), **MODELS[model])
    plan = solve(scenario).plans[0]
    assert plan.reversed_arcs == (3,)
    assert staffed(scenario, plan, 2).reversed_arcs == ()
    found = staffed(scenario, plan, 3)
    assert found.reversed_arcs == (3, 5)
    assert found.quickest_time == pytest.approx(120 + 3600, rel=0.01)


def test_junctions_close_together_are_one_post():
    scenario = avenue(metres=(0, 300, 600, 620, 1200))
    assert staffed(scenario, solve(scenario).plans[0], 2).reversed_arcs == (3, 5)


def test_a_fragment_is_not_reversed():
    scenario = avenue(metres=(0, 300, 310, 320, 1200))
    assert staffed(scenario, solve(scenario).plans[0], 5).reversed_arcs == ()


@pytest.mark.parametrize("model", MODELS)
def test_reversed_lanes_open_after_the_time_to_set_up(model):
    scenario = replace(avenue(), **MODELS[model])
    plan = solve(scenario).plans[0]
    # 300 leave in the first half hour, and the other 900 at twice that rate.
    delayed = staffed(scenario, plan, None, set_up=1800)
    assert delayed.flow.schedule.set_up == 1800
    assert delayed.quickest_time == pytest.approx(120 + 1800 + 2700, rel=0.015)
    assert staffed(scenario, plan, None, set_up=8000).reversed_arcs == ()


def test_too_few_posts_for_any_way_out_says_how_many_are_needed():
    scenario = Scenario(Network.from_arcs([("t", "s", 1, 1)]), sources="s", sinks="t", depot="s", supply=5)
    plan = solve(scenario).plans[0]
    with pytest.raises(ScenarioError, match="Allow 2 posts"):
        within_posts(scenario, plan, 1)
    assert staffed(scenario, plan, 2).quickest_time == 6


def test_the_curve_ends_when_it_is_stopped():
    scenario, stop = street_grid(7, 1), threading.Event()
    curve = posts_curve(scenario, solve(scenario).plans[-1], stop=stop)
    assert not next(curve).reversed_arcs
    stop.set()
    assert list(curve) == []


def test_the_sensible_plan_takes_no_long_detour_for_a_small_saving():
    points = [(300, 5000), (360, 4000), (370, 3970), (700, 3900)]
    plans = tuple(Plan((), (), length, Flow([], [], time, 1)) for length, time in points)
    assert sensible_plan(Front(None, plans, None, plans[-1].flow, 0, "proven", 0)) is plans[1]


def test_a_choice_that_was_thinned_out_may_come_up_again():
    shared("data/osm/baltimore.osm.pbf")
    scenario = scenario_named("baltimore-1")
    times = [plan.quickest_time for plan in posts_curve(scenario, solve(scenario).quickest())]
    assert len(times) > 5 and times == sorted(times, reverse=True)
