"""People wait at home, not at junctions."""

from contextlib import suppress

import numpy as np
import pytest

from contraflow import load_demo, solve
from contraflow.model import Batches, ScenarioError
from contraflow.solver import check_plan, plan_for_path
from contraflow.solver.homes import waiting
from contraflow.solver.homes.waiting import LONGEST_QUEUE, without_queues
from contraflow.solver.kernels.balancing import gain_at
from contraflow.solver.kernels.layers import Ways
from tests.solver.home_cases import random_town


def longest_queue(scenario, flow):
    network, schedule, moves = scenario.network, flow.schedule, flow.schedule.moves
    ends = np.array([network.tail[moves.place], network.head[moves.place]])
    start, end = np.where(moves.vehicles < 0, ends[::-1], ends)
    drive, clock = network.time[moves.place], np.linspace(0, flow.horizon, 500)
    coming = schedule.departures, Batches(end, moves.start + drive, moves.end + drive, moves.vehicles)
    going = schedule.arrivals, Batches(start, moves.start, moves.end, moves.vehicles)

    def passed(streams, node):
        here = [each.at(node) for each in streams]
        return sum(np.interp(clock, *each.cumulative) for each in here if len(each.place))

    return max((passed(coming, node) - passed(going, node)).max() for node in np.unique(start))


def merge(opens=0):
    """Junction 1 passes 100 a layer to safety (0). The road to it from home 2 takes 100, and from 3, 50."""
    arrays = (
        [0, 0, 1, 2, 3], [0, 1, 3, 3, 3], [0, 1, 2], [1, 2, 3], [0, 1, 1], [0, 0, 0],
        [0 if opens else 100, 100, 50], [100, 100, 50], [opens, 0, 0],
    )  # fmt: skip
    return Ways(*map(np.array, arrays))


def moved(ways, moves, ready):
    moves = np.array(moves)
    departures = np.vstack([0 * moves[:2], moves[1:]])
    at_home = np.vstack([0 * moves[:2], ready]) - np.cumsum(departures, axis=1)
    moves, departures = without_queues(ways, moves, departures, at_home, np.arange(4) == 0, 1.0)
    assert (departures[2:] == moves[1:]).all()
    return moves.tolist(), np.cumsum(gain_at(ways, moves, departures)[1]).tolist()


def test_the_stream_on_the_narrow_road_goes_first_instead_of_piling_up():
    before = [[100, 100], [100, 0], [50, 50]]
    assert moved(merge(), before, [[100, 100], [100, 100]]) == ([[100, 100], [50, 50], [50, 50]], [0, 0])


def test_nobody_leaves_before_being_ready():
    before = [[50, 100, 100], [50, 100, 0], [0, 50, 50]]
    moves, queue = moved(merge(), before, [[50, 150, 150], [0, 100, 100]])
    assert (moves, queue) == ([[50, 100, 100], [50, 50, 50], [0, 50, 50]], [0, 0, 0])


def test_a_queue_that_is_needed_to_be_out_in_time_stays():
    before = [[0, 100], [0, 0], [50, 50]]
    assert moved(merge(opens=1), before, [[0, 0], [100, 100]]) == (before, [50, 0])


def test_the_opening_demo_has_no_long_queue_and_is_out_as_early(monkeypatch):
    network, setup = load_demo("coquimbo-coast")
    scenario = setup.scenario(network)
    saved = solve(scenario).quickest().saved_arcs
    plan = plan_for_path(scenario, saved)
    monkeypatch.setattr(waiting, "LONGEST_QUEUE", np.inf)
    piled = plan_for_path(scenario, saved)
    check_plan(scenario, plan)
    assert longest_queue(scenario, plan.flow) < 1.5 * LONGEST_QUEUE < longest_queue(scenario, piled.flow)
    assert set(plan.reversed_arcs) <= set(piled.reversed_arcs)
    for share in (0.5, 0.9, 1.0):
        before, after = (each.flow.schedule.arrivals.time_for(share) for each in (piled, plan))
        assert after == pytest.approx(before, rel=0.005)


@pytest.mark.parametrize(
    "options", [{}, {"curve": True}, {"shelters": True, "curve": True, "what_ifs": True}]
)
def test_schedules_still_pass_the_checker_when_every_queue_is_moved(monkeypatch, options):
    shorter = 0
    for seed in range(40):
        scenario, queues = random_town(seed, nodes=10, **options), []
        for longest in (np.inf, 0):
            monkeypatch.setattr(waiting, "LONGEST_QUEUE", longest)
            with suppress(ScenarioError):
                check_plan(scenario, plan := solve(scenario).quickest())
                queues.append(longest_queue(scenario, plan.flow))
        shorter += len(queues) == 2 and queues[1] < queues[0] - 0.05
    assert shorter
