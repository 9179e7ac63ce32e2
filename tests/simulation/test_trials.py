"""What UXsim makes of towns that can be worked by hand."""

import numpy as np
import pytest

from contraflow import Departures, solver
from contraflow.model.simulated import BEHAVIOURS
from contraflow.simulation import trial as trial_module
from contraflow.simulation.demand import Demand
from contraflow.simulation.layout import layout_of
from contraflow.simulation.links import ways_to_choose_from
from contraflow.simulation.trial import trials_of
from tests.simulation.towns import both_ways, needs_uxsim, one_road, solved, town

pytestmark = needs_uxsim


def trials(scenario):
    front, plan = solved(scenario)
    return trials_of(scenario, plan, front.no_contraflow)


def near(seconds):
    return pytest.approx(seconds, rel=0.03)


@pytest.mark.parametrize("behaviour", BEHAVIOURS)
def test_one_road_passes_its_capacity_however_people_behave(behaviour):
    plan, unreversed = (each.run(behaviour, 1) for each in trials(one_road()).values())
    assert (plan.time_for(0.9), plan.time_for(1)) == (near(60 + 405), near(60 + 450))
    assert (unreversed.time_for(0.9), unreversed.time_for(1)) == (near(60 + 810), near(60 + 900))
    assert plan.vehicles_out == unreversed.vehicles_out == 300


def test_a_reversed_lane_carries_less():
    assert trials(one_road(reversed_capacity=0.5))["plan"].run("unstaged", 1).time_for(1) == near(60 + 600)


def test_staging_keeps_the_queue_at_home():
    trial = trials(one_road())["no_contraflow"]
    assert trial.run("as_planned", 1).queues == {}
    assert trial.run("unstaged", 1).queues == {1: pytest.approx(900, rel=0.08)}


def test_leaving_at_once_lets_a_full_branch_block_the_other():
    """Two exits pass 180 vehicles in 540 s, but only while neither's queue blocks the junction."""
    arcs = [("d", "h", 1800, 30), ("h", "j", 1800, 30), ("j", "t", 600, 2), ("j", "u", 600, 2)]
    arcs += [("g", "j", 600, 30)]
    scenario = town(arcs, homes={"h": 150, "g": 30}, sinks=["t", "u"], incident="h", fixed_arcs=range(5))
    trial = trials(scenario)["plan"]
    assert trial.run("as_planned", 1).time_for(1) == near(32 + 540)
    assert trial.run("unstaged", 1).time_for(1) > 1.05 * (32 + 540)


@pytest.mark.parametrize("behaviour", BEHAVIOURS)
def test_nobody_leaves_before_they_are_ready(behaviour):
    run = trials(one_road(departures=Departures((600, 3600), (0, 1))))["plan"].run(behaviour, 1)
    assert run.arrivals[0] >= 660
    assert (run.time_for(0.9), run.time_for(1)) == (near(3300 + 60), near(3600 + 60))


def test_a_long_wait_for_the_last_ones_is_no_gridlock():
    curve = Departures((0, 7200, 7200), (0.5, 0.5, 1))
    assert trials(one_road(departures=curve))["plan"].run("unstaged", 1).time_for(1) == near(7260 + 225)


@pytest.mark.parametrize("behaviour", BEHAVIOURS)
def test_a_shelter_takes_no_more_than_its_places(behaviour):
    arcs = [("d", "h", 1200, 30), ("h", "u", 1200, 20), ("h", "t", 600, 120)]
    scenario = town(arcs, homes={"h": 200}, shelters=[("u", 40.6)])
    run = trials(scenario)["plan"].run(behaviour, 1)
    assert (run.trips.destination == scenario.network.node_index["u"]).sum() == 40
    assert run.time_for(1) >= 120 + 159 * 6


def test_those_who_live_at_a_shelter_stay_there():
    run = trials(one_road(homes={"h": 290, "d": 10}, shelters=[("h", 1000)], incident="d"))["plan"].run(
        "own_routes", 1
    )
    assert run.vehicles_out == 300 and run.time_for(1) < 90 and list(run.trips.arc) == [0] * 10


def test_own_routes_keep_off_closed_roads_and_the_responders_route():
    """Responders take j to h, and h to t is closed. That leaves one lane from h to j."""
    arcs = [("d", "j", 1200, 30), *both_ways("h", "j", 1200, 30), ("j", "t", 3600, 30), ("h", "t", 1200, 5)]
    run = trials(town(arcs, {("j", "t"): 2}, homes={"h": 300}, closed_arcs=[4]))["plan"].run("own_routes", 1)
    assert set(run.trips.arc) == {1, 3}
    assert run.time_for(1) == near(60 + 900)


def test_responders_who_keep_one_lane_leave_the_other_to_be_reversed():
    arcs = [("d", "t", 1200, 30), ("h", "t", 1200, 60), ("t", "h", 2400, 60)]
    scenario = town(arcs, {("t", "h"): 2}, homes={"h": 300}, keep_one_lane=True)
    assert trials(scenario)["plan"].run("own_routes", 1).time_for(1) == near(60 + 450)


def test_only_the_lanes_that_the_plan_needs_are_reversed():
    arcs = [("d", "h", 600, 30), ("j", "h", 3600, 60), ("j", "t", 1000, 60)]
    scenario = town(arcs, {("j", "h"): 3}, homes={"h": 300})
    _, plan = solved(scenario)
    layout = layout_of(scenario, plan.flow, plan.saved_arcs)
    on_it = layout.arc == 1
    assert layout.capacity[on_it] == pytest.approx([2400, 1200]) and list(layout.against[on_it]) == [0, 1]


@pytest.mark.parametrize("behaviour", BEHAVIOURS)
def test_reversed_lanes_open_after_the_time_to_set_up(behaviour):
    """100 get out in the first 300 s, and the other 200 in 300 s more."""
    scenario = one_road()
    plan = solver.within_posts(scenario, solved(scenario)[1], None, set_up=300)
    run = trials_of(scenario, plan, None)["plan"].run(behaviour, 1)
    assert np.searchsorted(run.arrivals, 300) == pytest.approx(80, abs=3)
    # Those who already queue on the road can use the new lane at once, which gains up to its length.
    assert 600 - 5 <= run.time_for(1) <= 660 + 15


@pytest.mark.parametrize("behaviour", BEHAVIOURS)
def test_a_one_way_street_is_shut_until_it_is_reversed(behaviour):
    scenario = town([("d", "h", 1200, 30), ("t", "h", 1200, 60)], homes={"h": 100})
    plan = solver.within_posts(scenario, solved(scenario)[1], None, set_up=2400)
    run = trials_of(scenario, plan, None)["plan"].run(behaviour, 1)
    assert run.arrivals[0] >= 2460 and run.time_for(1) == near(2460 + 300)


def test_with_one_source_vehicles_still_start_at_home():
    """The model starts all at h. By frontage a third live at g, behind a road that passes one in 12 s."""
    arcs = [("d", "t", 1200, 30), *both_ways("g", "h", 300, 20), *both_ways("h", "t", 1200, 20)]
    scenario = town(arcs, sources=["g", "h"], supply=300)
    trial = trials(scenario)["no_contraflow"]
    run = trial.run("unstaged", 1)
    assert trial.flow.horizon == pytest.approx(20 + 900)
    assert (run.trips.home == scenario.network.node_index["g"]).sum() == 100
    assert run.time_for(1) > 1200


def test_homes_that_one_source_overlooks_never_get_out():
    arcs = [("d", "h", 1200, 30), *both_ways("g", "h", 1200, 20), *both_ways("h", "t", 1200, 20)]
    run = trials(town(arcs, sources=["g", "h"], supply=90, closed_arcs=[1, 2]))["plan"].run("own_routes", 1)
    assert (run.ending, run.time_for(0.5)) == ("no_way_out", None)
    assert (
        0 < run.vehicles_out < 90
        and f"{90 - run.vehicles_out} of 90 vehicles are still inside" in run.problem
    )


def test_gridlock_gives_the_number_inside_and_no_time():
    """Everyone on a ring wants the exit after next, so the ring fills and stands."""
    ring = [("h", "g", 1800, 3), ("g", "j", 1800, 3), ("j", "h", 1800, 3)]
    arcs = [*ring, ("h", "t", 1800, 3), ("g", "t", 1800, 3), ("j", "t", 1800, 3), ("d", "h", 1800, 3)]
    trial = trials(town(arcs, homes={"h": 100, "g": 100, "j": 100}, incident="h"))["no_contraflow"]
    homes, routes = np.repeat([0, 1, 2], 100), [[0, 1, 5]] * 100 + [[1, 2, 3]] * 100 + [[2, 0, 4]] * 100
    trial.__dict__["demand"] = Demand(homes, np.zeros(300), routes, np.zeros(300, int))
    run = trial.run("as_planned", 1)
    inside = 300 - run.vehicles_out
    assert (run.ending, run.time_for(0.9), run.time_for(1)) == ("gridlock", None, None)
    assert f"{inside} of 300 vehicles are still inside" in run.problem
    assert run.queues == dict.fromkeys(range(3), np.inf)
    assert np.isinf(run.trips.arrives).sum() == inside


def test_a_seed_repeats_and_trips_match_the_arrivals():
    arcs = [("d", "h", 900, 30), *both_ways("g", "j", 900, 20), *both_ways("h", "j", 900, 20)]
    arcs += [("j", "t", 600, 40), ("j", "u", 600, 60), ("j", "t", 600, 90)]
    scenario = town(arcs, homes={"h": 120, "g": 90}, sinks=["t", "u"], incident="h")
    trial = trials(scenario)["plan"]
    first, again, other = (trial.run("own_routes", seed) for seed in (1, 1, 2))
    assert np.array_equal(first.arrivals, again.arrivals) and not np.array_equal(
        first.arrivals, other.arrivals
    )
    trips, network = first.trips, scenario.network
    assert np.array_equal(np.sort(trips.arrives), first.arrivals)
    assert {5, 6, 7} <= set(trips.arc)
    for trip, node in enumerate(trips.home):
        for arc in trips.arc[trips.first_step[trip] : trips.first_step[trip + 1]]:
            ends = [network.tail[arc], network.head[arc]]
            node = ends[1 - ends.index(node)]
        assert node == trips.destination[trip] and node in scenario.sink_nodes


def test_side_roads_are_kept_while_they_fit_and_dead_ends_never():
    arcs = [("d", "h", 600, 30), ("h", "t", 1200, 60), ("h", "j", 600, 100), ("j", "t", 600, 100)]
    trial = trials(town([*arcs, *both_ways("j", "u", 600, 5)], homes={"h": 10}))["no_contraflow"]
    kept = {
        most: set(trial.layout.arc[ways_to_choose_from(trial.layout, trial.demand, most)]) for most in (1, 9)
    }
    assert kept == {1: {1}, 9: {1, 2, 3}}


def test_too_many_junctions_are_refused(monkeypatch):
    monkeypatch.setattr(trial_module, "MOST_JUNCTIONS_WITH_OWN_ROUTES", 1)
    trial = trials(one_road())["plan"]
    assert trial.run("as_planned", 1).ending == "all_out"
    run = trial.run("own_routes", 1)
    assert run.ending == "too_large" and "the limit is 1, so 300 of 300" in run.problem
