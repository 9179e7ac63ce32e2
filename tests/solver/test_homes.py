"""From home, on towns small enough to work by hand."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from contraflow.model import Batches, Departures, Network, Scenario, ScenarioError
from contraflow.solver import (
    PlanError,
    bottlenecks,
    check_flow,
    check_plan,
    fewest_reversals,
    plan_for_path,
    solve,
)
from tests.solver.cases import random_case, scenario_for
from tests.solver.home_cases import random_town, street_grid
from tests.support import paper_scenario, shared

NEAR = {"rel": 0.015}


def two_way(*roads):
    return [arc for a, b, u, time in roads for arc in ((a, b, u, time), (b, a, u, time))]


def street(**changes):
    """far - near - t, with the depot behind the far home."""
    network = Network.from_arcs(two_way(("far", "near", 2, 10), ("near", "t", 2, 5), ("d", "far", 1, 1)))
    options = {"homes": {"far": 100, "near": 100}, "sinks": "t", "depot": "d", "incident": "far"}
    return Scenario(network, **(options | changes))


def checked(scenario, **options):
    front = solve(scenario, **options)
    for plan in front.plans:
        check_plan(scenario, plan)
    for flow in filter(None, (front.no_contraflow, front.full_contraflow)):
        check_flow(scenario, flow)
    return front


def points(front):
    return [value for plan in front.plans for value in (plan.path_length, plan.quickest_time)]


def test_near_homes_fill_the_exit_while_far_ones_drive_there():
    front = checked(street())
    assert front.no_contraflow_time == pytest.approx(5 + 200 / 2, **NEAR)
    assert front.plans[0].quickest_time == pytest.approx(5 + 200 / 4, **NEAR)


def test_driving_inside_the_area_is_not_free():
    front = checked(street(homes={"far": 100, "near": 1}))
    assert front.plans[0].quickest_time == pytest.approx(15 + 100 / 4, **NEAR)


def test_the_saved_path_goes_past_homes_to_the_incident_and_takes_their_lanes():
    (plan,) = checked(street(depot="t")).plans
    assert plan.path == ("t", "near", "far")
    assert plan.quickest_time == pytest.approx(5 + 200 / 2, **NEAR)


def test_with_everyone_at_the_incident_it_is_the_papers_front():
    front = checked(paper_scenario(homes={"s": 57}, incident="s"), tolerance=0)
    assert points(front) == pytest.approx([3, 88 / 7, 7, 93 / 8, 8, 90 / 8])
    assert all(plan.flow.schedule is not None for plan in front.plans)


@pytest.mark.parametrize("seed", range(25))
def test_the_general_method_agrees_with_the_papers_where_both_apply(seed, monkeypatch):
    paper = scenario_for(random_case(seed, ("factor", "one_lane")))
    monkeypatch.setattr("contraflow.solver.front.as_one_source", lambda scenario: None)
    from_home = replace(paper, homes={paper.sources[0]: 1})
    try:
        exact = solve(paper, tolerance=0)
    except ScenarioError:
        with pytest.raises(ScenarioError):
            solve(from_home)
        return
    front = checked(from_home)
    assert front.gap <= 0.02
    for plan in exact.plans:
        time = front.quickest(plan.path_length + 1e-9).quickest_time
        assert time * (1 - front.gap) - 1e-7 <= plan.quickest_time <= time + 1e-7


def test_a_shelter_takes_its_places_and_the_rest_drive_on():
    flow = checked(street(homes={"far": 100}, shelters=[(["near"], 60)], reversed_capacity=0)).plans[0].flow
    arrived = dict(zip(street().network.nodes, flow.schedule.arrivals.totals(4), strict=True))
    assert (arrived["near"], arrived["t"]) == pytest.approx((60, 40), abs=1e-6)
    assert flow.horizon == pytest.approx(10 + 100 / 2, **NEAR)


def test_nobody_leaves_before_they_are_ready_and_nothing_is_reversed_for_nothing():
    (plan,) = checked(street(departures=Departures((0, 1000), (0, 1)))).plans
    assert plan.quickest_time == pytest.approx(1015, **NEAR) and not plan.reversed_arcs


def test_the_last_to_be_ready_may_stay_in_the_shelter_that_they_live_at():
    front = checked(
        street(homes={"far": 10}, shelters=[(["far"], 5)], departures=Departures((0, 100), (0, 1)))
    )
    assert front.plans[0].quickest_time == pytest.approx(100, **NEAR) and front.gap < 0.01


def test_where_getting_ready_sets_the_time_reversals_still_speed_up_nine_in_ten():
    front = checked(street(departures=Departures((0, 10, 1000), (0, 0.95, 1))))
    for flow in (front.plans[0].flow, front.full_contraflow):
        assert flow.schedule.arrivals.time_for(0.9) == pytest.approx(5 + 180 / 4, abs=8)
    assert front.no_contraflow.schedule.arrivals.time_for(0.9) == pytest.approx(5 + 180 / 2, abs=8)


def test_one_slow_street_does_not_spoil_the_time_of_the_rest():
    roads = two_way(
        ("lane", "town", 0.05, 1), ("town", "t", 10, 5), ("town", "by", 10, 5), ("by", "t", 10, 5)
    )
    network = Network.from_arcs([*roads, ("d", "town", 1, 1)])
    scenario = Scenario(network, homes={"lane": 50, "town": 950}, sinks="t", depot="d", incident="town")
    flow = checked(scenario).plans[0].flow
    assert flow.horizon == pytest.approx(506, **NEAR)
    # Both roads, reversed too, carry 40 from time 10 on, and 100 are out by then.
    assert flow.schedule.arrivals.time_for(0.9) == pytest.approx(10 + 800 / 40, rel=0.08)


def test_vehicles_with_no_way_out_are_counted_and_the_rest_leave():
    scenario = street(closed_arcs=[0, 1], incident="near", depot="t")
    assert scenario.stranded == 100
    assert checked(scenario).plans[0].flow.evacuated == 100


def test_the_default_incident_is_one_that_strands_nobody():
    one_way = [("t", "a", 1, 1), ("a", "b", 1, 1), ("b", "c", 1, 1), ("c", "t", 1, 1)]
    network = Network.from_arcs(one_way, xy=[(9, 9), (0, 0), (1, 0), (2, 0)])
    scenario = Scenario(network, homes=dict.fromkeys("abc", 5), sinks="t", depot="t")
    assert checked(scenario).plans[0].path == ("t", "a")
    with pytest.raises(ScenarioError, match="cuts some people off"):
        solve(replace(scenario, incident="b"))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sinks": (), "shelters": [(["t"], 150)]}, "150 places for 200 vehicles"),
        ({"closed_arcs": [4]}, "no route to the incident"),
        ({"incident": "nowhere"}, "incident 'nowhere' is not a node"),
        ({"homes": {"far": -1}}, "-1 vehicles"),
        ({"homes": {"far": 0}}, "nobody to evacuate"),
        ({"shelters": [(["t"], 5)]}, "shelter overlaps"),
        ({"homes": {"far": 5}, "shelters": [(["far"], 5)]}, "starts in a shelter"),
        ({"homes": None, "sources": ["far", "near"], "supply": 5}, "where the vehicles start"),
    ],
)
def test_bad_input_names_its_cause(changes, message):
    with pytest.raises(ScenarioError, match=message):
        solve(street(**changes))


@pytest.mark.parametrize(
    ("times", "shares", "message"),
    [
        ((0, 5, 9), (0, 0.6, 0.5), "falls from 60% to 50%"),
        ((0, 5), (0, 0.9), "ends at 90%"),
        ((5, 0), (0, 1), "back"),
    ],
)
def test_a_bad_curve_names_its_cause(times, shares, message):
    with pytest.raises(ScenarioError, match=message):
        Departures(times, shares)


def test_the_papers_method_is_refused_from_home():
    with pytest.raises(ScenarioError, match="for one source"):
        solve(street(), method="milp")


def test_a_lower_tolerance_tightens_the_schedules():
    assert checked(street(), tolerance=0).gap <= 0.002


def test_a_stopped_search_keeps_a_true_gap():
    scenario, stop = paper_scenario(homes={"s": 57, "b": 2}, incident="s"), threading.Event()
    early, whole = checked(scenario, stop=stop, on_progress=lambda front: stop.set()), checked(scenario)
    assert early.status == "stopped" and len(early.plans) < len(whole.plans)
    for plan in whole.plans:
        assert early.quickest(plan.path_length).quickest_time * (1 - early.gap) <= plan.quickest_time


def test_fewest_reversals_and_bottlenecks_work_from_home():
    scenario = street_grid(7, 1)
    plan = checked(scenario).plans[-1]
    fewest = fewest_reversals(scenario, plan, slack=0.03)
    check_plan(scenario, fewest)
    assert fewest.quickest_time <= plan.quickest_time * 1.03
    assert fewest.flow.reversed_lane_km(scenario) < plan.flow.reversed_lane_km(scenario)

    narrow = street(homes={"far": 10, "near": 200})
    (worst, *_) = bottlenecks(narrow, solve(narrow).plans[0])
    assert worst.arcs == (2,) and worst.quickest_time == pytest.approx(5 + 210 / 6, **NEAR)


def moved(batches, by=0.0, times=1.0):
    return Batches(batches.place, batches.start + by, batches.end + by, batches.vehicles * times)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda s: replace(s, departures=moved(s.departures, by=1)), "before they have reached it"),
        (lambda s: replace(s, moves=moved(s.moves, times=1.1)), "more than its capacity"),
        (lambda s: replace(s, arrivals=moved(s.arrivals, by=1)), "not that of the last arrival"),
        (lambda s: replace(s, departures=moved(s.departures, times=1.1)), "where they live"),
        (lambda s: replace(s, set_up=5.0), "before it opens"),
    ],
)
def test_the_checker_finds_a_spoilt_schedule(spoil, fault):
    flow = solve(street()).plans[0].flow
    with pytest.raises(PlanError, match=fault):
        check_flow(street(), replace(flow, schedule=spoil(flow.schedule)))


def test_the_checker_holds_a_schedule_to_the_curve_the_shelters_and_the_path():
    scenario = street(sinks=(), shelters=[(["t"], 200)])
    flow = solve(scenario).plans[0].flow
    for changes, saved, fault in [
        ({"departures": Departures((0, 90), (0, 1))}, (), "before they are ready"),
        ({"shelters": [(["t"], 199)]}, (), "more than its places"),
        ({}, (3,), "more than its capacity"),
    ]:
        with pytest.raises(PlanError, match=fault):
            check_flow(replace(scenario, **changes), flow, saved)


def test_answers_can_be_repeated():
    scenario = random_town("again", shelters=True, curve=True, nodes=12)
    first, second = (solve(replace(scenario, keep_one_lane=True)) for _ in range(2))
    assert points(first) == points(second)
    assert np.array_equal(first.plans[0].flow.rates, second.plans[0].flow.rates)


@pytest.mark.parametrize("name", ["monaco", "andorra", "north-bayreuth", "harrisburg-homes-1"])
def test_reference_scenarios_meet_their_known_bounds(name):
    shared("bench/homes.json")
    from benchmarks.home_scenarios import reference_homes, wrong_answers

    for case in reference_homes(name):
        front, route = solve(case.scenario), case.known["shortest_route"]
        assert front.proven and front.gap <= 0.02 and not wrong_answers(case, front)
        assert (
            0.999 <= plan_for_path(case.scenario, route["saved_arcs"]).quickest_time / route["bound"] <= 1.03
        )
