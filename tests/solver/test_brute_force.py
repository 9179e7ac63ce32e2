"""Both methods against brute force over all paths."""

import os
from itertools import product

import numpy as np
import pytest

from contraflow.model import ScenarioError
from contraflow.solver import METHODS, check_plan, plan_for_path, solve
from tests.solver import oracle
from tests.solver.cases import WHAT_IFS, checked, covers, grid_scenario, points, random_case, scenario_for
from tests.support import PAPER_ARCS

# Set CONTRAFLOW_SEEDS to a larger multiple for a longer run.
ROUNDS = int(os.environ.get("CONTRAFLOW_SEEDS", 1))
MIXES = [*((each,) for each in WHAT_IFS), tuple(WHAT_IFS)]


def about(time):
    return None if time is None else pytest.approx(float(time), rel=1e-9)


@pytest.mark.parametrize("what_ifs", MIXES, ids=[*WHAT_IFS, "all"])
@pytest.mark.parametrize(("method", "seeds"), [("cuts", 40), ("milp", 12)])
def test_the_front_equals_brute_force(method, seeds, what_ifs):
    solved = 0
    for seed in range(seeds * ROUNDS):
        case = random_case(seed, what_ifs)
        expected = oracle.pareto_front(case)
        if not expected:
            with pytest.raises(ScenarioError):
                solve(scenario_for(case), method=method, tolerance=0)
            continue
        front = checked(scenario_for(case), method=method, tolerance=0)
        np.testing.assert_allclose(points(front), np.array(expected, float), 1e-9, err_msg=f"seed {seed}")
        assert (front.proven, front.gap) == (True, 0)
        assert front.full_contraflow_time == about(oracle.quickest_time(case))
        assert front.no_contraflow_time == about(oracle.quickest_time(case, contraflow=False))
        solved += 1
    assert solved >= seeds // 4


@pytest.mark.parametrize("seed", range(12 * ROUNDS))
def test_every_front_on_the_way_keeps_the_promise_of_its_gap(seed):
    case = random_case(seed, ("factor",), size=9)
    outcomes = oracle.outcomes(case)
    if not outcomes:
        with pytest.raises(ScenarioError):
            solve(scenario_for(case))
        return
    for method, tolerance in product(METHODS, [0.005, 0.05, 0.3]):
        fronts = []
        fronts.append(
            checked(scenario_for(case), method=method, tolerance=tolerance, on_progress=fronts.append)
        )
        assert fronts[-1].gap == tolerance
        assert all(covers(front, *outcome) for front in fronts for outcome in outcomes)


@pytest.mark.parametrize("seed", range(8 * ROUNDS))
def test_a_hard_search_covers_the_exact_front(seed, monkeypatch):
    """Here cuts are rounded, near misses become plans, and the quick end is scouted."""
    monkeypatch.setattr("contraflow.solver.cuts.search.SCOUT_AFTER_SECONDS", 0)
    scenario, fronts = grid_scenario(8, seed), []
    exact = checked(scenario, tolerance=0)
    fronts.append(checked(scenario, tolerance=0.002, on_progress=fronts.append))
    assert all(covers(front, *point) for front in fronts for point in points(exact))


@pytest.mark.parametrize("seed", range(3 * ROUNDS))
def test_a_grid_equals_brute_force(seed):
    scenario = grid_scenario(4, seed)
    network = scenario.network
    ends = [
        (network.nodes[tail], network.nodes[head])
        for tail, head in zip(network.tail, network.head, strict=True)
    ]
    arcs = [(*ends[arc], network.capacity[arc], network.time[arc], 1, "") for arc in range(len(ends))]
    case = oracle.Case(arcs, scenario.sources, scenario.sinks, scenario.depot, scenario.supply * 3600)
    expected = np.array(oracle.pareto_front(case), float)
    np.testing.assert_allclose(points(checked(scenario, tolerance=0)), expected, 1e-9)


def test_the_time_of_every_single_path():
    for seed in range(30 * ROUNDS):
        case = random_case(seed, ("zones", "factor", "one_lane")[: seed % 4])
        scenario = scenario_for(case)
        for path in oracle.all_paths(case):
            plan = plan_for_path(scenario, path)
            assert (plan and plan.quickest_time) == about(oracle.quickest_time(case, path))
            if plan:
                check_plan(scenario, plan)


def test_supplies_that_end_exactly_where_a_chain_begins():
    for supply in range(1, 60):
        case = oracle.Case([(*arc, 1, "") for arc in PAPER_ARCS], ["s"], ["t"], "d", supply)
        front = checked(scenario_for(case), tolerance=0, time_limit=60)
        assert front.proven
        np.testing.assert_allclose(points(front), np.array(oracle.pareto_front(case), float), 1e-9)
