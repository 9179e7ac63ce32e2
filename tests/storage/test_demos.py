import hashlib
import json
from dataclasses import replace
from itertools import combinations

import pytest

from contraflow.model import NetworkError
from contraflow.solver import check_plan, solve
from contraflow.storage.demos import DEMOS, NETWORKS, demo_name, load_demo, load_network
from contraflow.storage.populations import load_population
from data.build_population import coquimbo
from tests.support import paper_scenario, shared

# Saved scenarios and links refer to these arcs. A network that differs needs a new name, not a new hash.
PINNED = {
    "coquimbo": "336aa5005b69af36",
    "liechtenstein": "e1067f0010ebe014",
    "liechtenstein-2": "3d9b0b9c72028f6d",
    "paper": "2876203e978894bd",
}


@pytest.mark.parametrize("name", NETWORKS)
def test_node_ids_and_arc_numbers_do_not_change(name):
    network = load_network(name)
    columns = [getattr(network, key).tolist() for key in ("tail", "head", "capacity", "time")]
    assert hashlib.sha256(json.dumps([network.nodes, *columns]).encode()).hexdigest()[:16] == PINNED[name]
    assert demo_name(network) == name and network.credit
    assert demo_name(replace(network, capacity=network.capacity * 2)) is None


@pytest.mark.parametrize("name", ["coquimbo", "liechtenstein"])
def test_a_town_shows_a_trade_between_routes_that_differ(name):
    network, setup = load_demo(name)
    scenario = setup.scenario(network)
    plans = solve(scenario).plans
    assert len(plans) >= 3 and "illustrative" in setup.description
    assert plans[0].quickest_time - plans[-1].quickest_time > 15 * 60
    for plan in plans:
        check_plan(scenario, plan)
    for one, other in combinations(plans, 2):
        assert network.length_m[list(set(one.saved_arcs) ^ set(other.saved_arcs))].sum() > 500


@pytest.mark.parametrize("name", DEMOS[:2])
def test_from_home_the_roads_are_the_limit_and_the_plans_differ_visibly(name):
    network, setup = load_demo(name)
    scenario = setup.scenario(network)
    front = solve(scenario)
    times = [plan.quickest_time for plan in front.plans]
    assert scenario.from_home and not scenario.stranded and "illustrative" in setup.description
    assert 3 <= len(times) <= 6 and times[-1] < 0.85 * times[0] and times[-1] < 0.7 * front.no_contraflow_time
    assert front.gap < 0.025
    check_plan(scenario, front.plans[-1])


def test_the_paper_demo_is_the_example():
    network, setup = load_demo("paper")
    assert setup.scenario(replace(network, xy=())) == paper_scenario()


def test_the_script_makes_the_bundled_population():
    assert coquimbo(shared("data/may-bundle")) == load_population("coquimbo")


def test_an_unknown_demo():
    with pytest.raises(NetworkError, match="coquimbo, liechtenstein, paper"):
        load_demo("atlantis")
