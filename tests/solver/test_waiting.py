"""People wait at home, not at junctions."""

import pickle
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from contraflow import load_demo, solve
from contraflow.model import Batches, ScenarioError
from contraflow.solver import check_plan, within_posts
from contraflow.solver.homes import waiting
from contraflow.solver.homes.batches import flow_of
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


def to_drive(scenario, plan):
    plan = replace(plan, flow=flow_of(scenario, plan.flow.schedule.to_drive))
    check_plan(scenario, plan)
    return plan


@pytest.mark.parametrize("posts", [None, 14])
def test_the_opening_demo_is_driven_with_no_long_queue_and_is_out_as_early(posts):
    network, setup = load_demo("coquimbo-coast")
    scenario = setup.scenario(network)
    piled = pickle.loads(pickle.dumps(within_posts(scenario, solve(scenario).quickest(), posts)))
    plan = to_drive(scenario, piled)
    assert longest_queue(scenario, plan.flow) < 1.5 * LONGEST_QUEUE < longest_queue(scenario, piled.flow)
    assert set(plan.reversed_arcs) <= set(piled.reversed_arcs)
    for share in (0.5, 0.9, 1.0):
        before, after = (each.flow.schedule.arrivals.time_for(share) for each in (piled, plan))
        assert after == pytest.approx(before, rel=0.005)


@pytest.mark.parametrize(
    "options", [{}, {"curve": True}, {"shelters": True, "curve": True, "what_ifs": True}]
)
def test_schedules_still_pass_the_checker_when_every_queue_is_moved(monkeypatch, options):
    monkeypatch.setattr(waiting, "LONGEST_QUEUE", 0)
    shorter = 0
    for seed in range(40):
        scenario = random_town(seed, nodes=10, **options)
        with suppress(ScenarioError):
            piled = solve(scenario).quickest()
            before, after = (
                longest_queue(scenario, each.flow) for each in (piled, to_drive(scenario, piled))
            )
            shorter += after < before - 0.05
    assert shorter
