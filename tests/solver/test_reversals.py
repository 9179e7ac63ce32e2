from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from contraflow.model import ScenarioError
from contraflow.solver import check_plan, fewest_reversals, plan_for_path
from contraflow.storage.demos import load_demo
from tests.solver import oracle
from tests.solver.cases import WHAT_IFS, checked, random_case, scenario_for
from tests.support import paper_scenario


@pytest.mark.parametrize("demo", ["coquimbo", "liechtenstein"])
def test_one_percent_of_time_saves_many_lanes_on_the_demos(demo):
    network, setup = load_demo(demo)
    scenario = setup.scenario(network)
    optimum = checked(scenario).quickest()
    fewest = fewest_reversals(scenario, optimum)
    check_plan(scenario, fewest)
    assert fewest.saved_arcs == optimum.saved_arcs
    assert fewest.quickest_time <= optimum.quickest_time * 1.01 + 1e-6
    assert fewest.flow.reversed_lane_km(scenario) < 0.7 * optimum.flow.reversed_lane_km(scenario)


@pytest.mark.parametrize("slack", [0, 0.01, 0.3])
def test_the_result_is_a_valid_plan_within_the_slack_and_never_reverses_more(slack):
    for seed in range(40):
        case = random_case(seed, WHAT_IFS[seed % 9 :][:2])
        if next(oracle.all_paths(case), None) is None:
            continue
        scenario = scenario_for(case)
        if (optimum := plan_for_path(scenario, next(oracle.all_paths(case)))) is None:
            continue
        fewest = fewest_reversals(scenario, optimum, slack=slack)
        check_plan(scenario, fewest)
        assert fewest.quickest_time <= optimum.quickest_time * (1 + slack + 1e-9)
        before, after = (
            plan.flow.reversed_lanes(scenario) @ scenario.network.time[list(plan.reversed_arcs)]
            for plan in (optimum, fewest)
        )
        assert after <= before


@pytest.mark.parametrize("slack", [0.05, 0.2, 0.5])
def test_on_the_paper_example_it_finds_the_least_possible(slack):
    scenario = paper_scenario()
    network = replace(scenario.network, length_m=scenario.network.time * 1000)
    scenario = replace(scenario, network=network)
    optimum = checked(scenario).quickest()
    arcs = range(network.arc_count)
    choices = (
        list(each) for size in range(len(optimum.reversed_arcs) + 1) for each in combinations(arcs, size)
    )
    least = next(
        network.time[allowed].sum()
        for allowed in sorted(choices, key=lambda each: network.time[each].sum())
        if plan_for_path(
            replace(scenario, fixed_arcs=np.setdiff1d(arcs, allowed)), optimum.saved_arcs
        ).quickest_time
        <= optimum.quickest_time * (1 + slack)
    )
    assert fewest_reversals(scenario, optimum, slack=slack).flow.reversed_lane_km(scenario) == least


def test_a_negative_slack_is_refused():
    with pytest.raises(ScenarioError, match="slack"):
        fewest_reversals(paper_scenario(), checked(paper_scenario()).quickest(), slack=-0.1)
