"""Single vehicles drawn from a schedule."""

from dataclasses import replace

import numpy as np
import pytest

from contraflow import Departures, load_demo, solve
from contraflow.model import Batches, Flow, Schedule, schedule_of
from contraflow.model.trips import trips
from tests.support import paper_scenario, scenario_of


def check_routes(scenario, flow, drawn):
    network = scenario.network
    against = np.isin(drawn.arc, flow.reversed_arcs)
    start = np.where(against, network.head[drawn.arc], network.tail[drawn.arc])
    end = np.where(against, network.tail[drawn.arc], network.head[drawn.arc])
    for trip, home in enumerate(drawn.home):
        steps = slice(drawn.first_step[trip], drawn.first_step[trip + 1])
        assert [home, *end[steps]] == [*start[steps], drawn.destination[trip]]
        free = np.append(drawn.leaves[trip], drawn.enters[steps] + network.time[drawn.arc[steps]])
        assert (free <= np.append(drawn.enters[steps], drawn.arrives[trip]) + 1e-6).all()
    assert np.isin(drawn.destination, scenario.safe_nodes).all()


@pytest.fixture(scope="module")
def village():
    network, setup = load_demo("liechtenstein-village")
    scenario = replace(
        setup, people=4000, people_per_vehicle=1.6, departures=Departures((0, 1200), (0.1, 1))
    ).scenario(network)
    return scenario, solve(scenario).quickest().flow


@pytest.mark.parametrize("count", [1, 7, 2500])
def test_any_number_drive_from_home_to_safety_in_time(village, count):
    scenario, flow = village
    drawn = trips(scenario, flow, count)
    check_routes(scenario, flow, drawn)
    assert drawn.weight * count == pytest.approx(flow.evacuated)
    assert drawn.arrives.max() <= 1.02 * flow.horizon


def test_whole_vehicles_keep_the_schedules_homes_roads_and_times(village):
    scenario, flow = village
    drawn, schedule = trips(scenario, flow, 2500), flow.schedule
    assert np.abs(np.bincount(drawn.home, minlength=len(scenario.leaving)) - scenario.leaving).max() < 1
    planned = np.abs(schedule.moves.totals(scenario.network.arc_count))
    assert np.abs(np.bincount(drawn.arc, minlength=len(planned)) - planned).max() < 10
    for share in (0.1, 0.5, 0.9):
        assert np.quantile(drawn.arrives, share) == pytest.approx(schedule.arrivals.time_for(share), rel=0.03)


def test_one_source_follows_its_chains():
    scenario = paper_scenario()
    flow = solve(scenario).quickest().flow
    drawn = trips(scenario, flow, 570)
    check_routes(scenario, flow, drawn)
    assert np.median(drawn.arrives) == pytest.approx(
        schedule_of(scenario, flow).arrivals.time_for(0.5), rel=0.02
    )


def test_where_a_schedule_goes_round_a_loop_the_vehicles_wait_instead():
    """All leave s from 0 to 1, drive to a and back, and then to t."""
    scenario = scenario_of(
        [("s", "a", 99, 2), ("a", "s", 99, 2), ("s", "t", 99, 1), ("d", "s", 1, 1)], supply=50
    )
    moves = Batches([0, 1, 2], [0, 2, 4], [1, 3, 5], [50, 50, 50])
    schedule = Schedule(Batches([0], [0], [1], [50]), moves, Batches([2], [5], [6], [50]))
    drawn = trips(scenario, Flow([0, 1, 2], [50, 50, 50], 6, 50, schedule), 50)
    assert list(drawn.arc) == [2] * 50
    assert drawn.arrives == pytest.approx(drawn.leaves + 5)


def test_a_straggler_is_not_sent_the_long_way_after_its_time():
    """Nearly all leave by 1 on the long road, and part of a vehicle from 9 to 10 on the short one."""
    scenario = scenario_of([("s", "t", 99, 1), ("s", "t", 99, 10), ("d", "s", 1, 1)], supply=50)
    times, vehicles = ([9, 0], [10, 1]), [0.7, 49.3]
    moves, arrivals = Batches([0, 1], *times, vehicles), Batches([1, 1], [10, 10], [11, 11], vehicles)
    schedule = Schedule(Batches([0, 0], *times, vehicles), moves, arrivals)
    drawn = trips(scenario, Flow([0, 1], [1, 50], 11, 50, schedule), 50)
    assert drawn.leaves.max() > 9 and drawn.arrives.max() <= 11
