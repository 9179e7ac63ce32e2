"""From home, every time can be achieved and the gap is true, by an oracle that shares no code."""

import os
from contextlib import suppress

import numpy as np
import pytest

from contraflow.model import ScenarioError
from contraflow.solver import check_flow, check_plan, solve
from tests.solver.home_cases import as_town, random_town
from tests.solver.home_oracle import all_paths, can_ever_leave, most_out

SEEDS = range(12 * int(os.environ.get("CONTRAFLOW_SEEDS", "1")))
KINDS = {
    "plain": {},
    "shelters": {"shelters": True},
    "curve": {"curve": True},
    "everything": {"shelters": True, "curve": True, "what_ifs": True},
}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_no_path_direction_or_schedule_beats_the_front_by_more_than_its_gap(kind, seed):
    scenario = random_town(f"{kind}{seed}", **KINDS[kind])
    town = as_town(scenario)
    vehicles = sum(town.homes.values())
    paths = [path for path in all_paths(town) if vehicles and can_ever_leave(town, path)]
    try:
        front = solve(scenario)
    except ScenarioError as error:
        assert not paths or "starts in a shelter" in str(error)
        return

    for plan in front.plans:
        check_plan(scenario, plan)
        assert most_out(town, plan.quickest_time + 1e-6, plan.saved_arcs) >= vehicles - 1e-4
    for path in paths:
        length = sum(town.arcs[arc][-1] for arc in path)
        promised = front.quickest(length).quickest_time * (1 - front.gap)
        assert most_out(town, promised * (1 - 1e-3), path) < vehicles - 1e-5
    assert front.proven

    check_flow(scenario, front.full_contraflow)
    assert (front.no_contraflow is not None) == can_ever_leave(town, reversing=False)
    if front.no_contraflow is not None:
        check_flow(scenario, front.no_contraflow)
        assert not front.no_contraflow.reversed_arcs


@pytest.mark.parametrize("kind", KINDS)
def test_schedules_nearly_always_meet_their_bounds(kind):
    gaps = []
    for seed in range(40):
        with suppress(ScenarioError):
            gaps.append(solve(random_town(f"{kind}{seed}", **KINDS[kind])).gap)
    assert len(gaps) > 15 and np.quantile(gaps, 0.8) <= 0.02
