"""What is said about people who start at home, on schedules that are written by hand."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.sparse import csgraph, csr_array

from contraflow.model import Departures, Nodes, Scenario, Shelter
from contraflow.reports import words
from contraflow.reports.corridors import corridors
from contraflow.reports.curves import deadline_sentence, evacuation_curve, ready_curve, time_90
from contraflow.reports.findings import no_trade_off_sentence, readiness_sentence, stranded_sentence
from contraflow.reports.holdups import holdups
from contraflow.reports.neighbourhoods import clear_times, empty_times, neighbourhoods
from contraflow.reports.shelters import shelter_table, shelter_use
from contraflow.solver import solve
from contraflow.storage.demos import load_demo
from tests.reports.town import SETUP, by_hand, solved
from tests.support import paper_scenario

EAST, EAST_REVERSED = (0, 1, 2, 3), (4, 5, 6, 7)


def crowded():
    """Mill Lane is full for an hour, and High Street only half full."""
    return by_hand({"s": 900, "c": 900}, [("sabct", EAST, 0, 3600, 900), ("ct", (3,), 0, 3600, 900)])


def test_the_curve_follows_the_schedule_through_a_lull():
    front = by_hand({"c": 100}, [("ct", (3,), 0, 900, 90), ("ct", (3,), 1900, 2000, 10)])
    scenario, flow = front.scenario, front.plans[0].flow
    curve = evacuation_curve(scenario, flow)
    assert [curve.safe_by(time) for time in (100, 550, 1500, 2100)] == pytest.approx([0, 45, 90, 100])
    assert (time_90(scenario, flow), curve.time_for(1)) == pytest.approx((1000, 2100))


def test_a_thinned_curve_keeps_its_shape():
    front = by_hand({"c": 500}, [("ct", (3,), k * k / 50, k * k / 50 + 9, 1) for k in range(500)])
    curve = evacuation_curve(front.scenario, front.plans[0].flow)
    thin = curve.thinned()
    assert len(thin.times) <= 120 < len(curve.times)
    assert (thin.times[-1], thin.safe[-1]) == (curve.times[-1], 500)
    drawn = [shapely.linestrings(each.times / 8, each.safe) for each in (thin, curve)]
    assert shapely.hausdorff_distance(*drawn) < 1, "pixels, on a chart of about 640 by 500"


def test_only_a_road_that_is_full_until_the_end_holds_up_the_last_ones():
    front = crowded()
    (found,) = holdups(front.scenario, front.plans[0])
    assert (found.name, found.arcs) == ("Mill Lane", (3,))
    assert (found.vehicles, found.full_for, found.full_until) == pytest.approx((1800, 3400, 3600))
    early = by_hand({"s": 10, "c": 900}, [("sabct", EAST, 3000, 3600, 10), ("ct", (3,), 0, 1800, 900)])
    assert holdups(early.scenario, early.plans[0]) == ()


def test_a_road_with_room_on_its_other_side_holds_nobody_up():
    front = by_hand({"c": 2000}, [("ct", (3,), 0, 3600, 1800), ("ct", (7,), 0, 3600, 200)])
    assert holdups(front.scenario, front.plans[0]) == ()


def test_one_source_has_holdups_too_but_no_neighbourhoods():
    front = solved()
    assert [each.name for each in holdups(front.scenario, front.plans[1])] == ["High Street, Mill Lane"]
    assert neighbourhoods(front.scenario) == ()


def test_a_neighbourhood_is_clear_of_its_own_people_before_others_have_passed():
    front = crowded()
    scenario, flow = front.scenario, front.plans[0].flow
    names = [each.name for each in neighbourhoods(scenario)]
    assert dict(zip(names, empty_times(scenario, flow), strict=True)) == {
        "Around High Street": 3600,
        "Around Mill Lane": 3800,
    }
    assert clear_times(scenario, flow) == (3600, 3600)


@pytest.mark.parametrize("drop", [(), ("street",), ("street", "xy")])
def test_neighbourhoods_divide_a_town_into_a_few_compact_parts(drop):
    network, _ = load_demo("coquimbo")
    size = len(network.nodes)
    roads = csr_array((network.length_m, (network.tail, network.head)), (size, size))
    order = np.argsort(csgraph.dijkstra(roads, directed=False, indices=size // 2))
    spots = network.xy
    network = replace(network, geographic="xy" not in drop, **dict.fromkeys(drop, np.empty(0)))
    homes = {network.nodes[node]: 1 + node % 5 for node in order[:800]}
    scenario = Scenario(network, homes=homes, sinks=network.nodes[order[3000]], depot=network.nodes[0])
    found = neighbourhoods(scenario)
    assert sorted(node for each in found for node in each.nodes) == sorted(order[:800])
    assert sum(each.vehicles for each in found) == pytest.approx(scenario.supply)
    assert len({each.name for each in found}) == len(found) == 6
    assert all(("node" in each.name) == bool(drop) and each.centre in each.nodes for each in found)
    spread = np.mean([spots[list(each.nodes)].std(axis=0).sum() for each in found])
    assert spread < 0.6 * spots[order[:800]].std(axis=0).sum()
    moved = neighbourhoods(replace(scenario, depot=network.nodes[9], closed_arcs=range(0, 9000, 50)))
    assert [(each.name, each.nodes) for each in moved] == [(each.name, each.nodes) for each in found]


def test_shelters_say_how_full_they_get_and_when():
    shelters = [("a", 100), ("c", 1000), ("n", 5)]
    routes = [("sa", (0,), 0, 500, 100), ("sabc", EAST[:3], 500, 1600, 499)]
    front = by_hand({"s": 599}, routes, shelters=shelters)
    setup = replace(
        SETUP, shelters=tuple(Shelter(Nodes((at,)), room, "School" * (at == "a")) for at, room in shelters)
    )
    uses = shelter_use(front.scenario, front.plans[0].flow, setup)
    assert shelter_table(front.scenario.network, uses).to_numpy().tolist() == [
        ["S1", "School", "100", "100", "100%", "full at 10 min"],
        ["S2", "Shelter at High Street / Mill Lane", "1,000", "499", "49%", "last arrival at 30 min"],
        ["S3", "Shelter at Back Lane / Cross Road", "5", "0", "0%", "not used"],
    ]


def test_getting_ready_is_named_as_the_limit_only_where_it_is():
    slow = Departures((0, 3600), (0, 1))
    front = by_hand({"c": 100}, [("ct", (3,), 0, 3600, 100)], departures=slow)
    assert readiness_sentence(front, front.plans[0]).startswith(
        "Getting ready, not the roads, is the limit: the last are ready at 1 h, and out 2 min later."
    )
    assert "those who are ready last" in no_trade_off_sentence(front)
    assert ready_curve(front.scenario).safe_by(900) == 25
    jammed = by_hand({"c": 3600}, [("ct", (3,), 0, 7200, 3600)], departures=slow)
    assert (
        readiness_sentence(jammed, jammed.plans[0]) == readiness_sentence(crowded(), crowded().plans[0]) == ""
    )
    tail = Departures((0, 600, 7200), (0, 0.9, 1))
    both = by_hand({"c": 1000}, [("ct", (3,), 0, 1800, 900), ("ct", (3,), 1800, 7200, 100)], departures=tail)
    assert "nine in ten are ready at 10 min, but out at 32 min" in readiness_sentence(both, both.plans[0])


def test_people_with_no_way_out_are_counted_and_placed():
    front = by_hand({"c": 100, "m": 12}, [("ct", (3,), 0, 900, 100)], closed_arcs=(11,))
    sentence = stranded_sentence(front.scenario, replace(SETUP, people_per_vehicle=2.5))
    assert sentence.startswith("No way out for 12 vehicles (30 people), around Back Lane:")
    assert clear_times(front.scenario, front.plans[0].flow) == (np.inf, 900)
    assert deadline_sentence(front, front.plans[0], 5000).startswith("Of those with a way out")
    assert stranded_sentence(crowded().scenario) == ""


def test_streets_that_follow_each_other_are_one_corridor():
    front = by_hand({"s": 900}, [("sabct", EAST_REVERSED, 0, 3600, 900)])
    (found,) = corridors(front.scenario, front.plans[0])
    assert (found.name, found.arcs, found.vehicles) == ("High Street, Mill Lane", EAST_REVERSED, 900)


def test_a_solved_village_adds_up():
    network, setup = load_demo("liechtenstein-village")
    front = solve(setup.scenario(network))
    scenario, plan = front.scenario, front.quickest()
    curve = evacuation_curve(scenario, plan.flow)
    assert curve.safe_by(plan.quickest_time * (1 - 1e-9)) == pytest.approx(scenario.to_evacuate)
    assert curve.safe_by(time_90(scenario, plan.flow)) == pytest.approx(0.9 * scenario.to_evacuate)
    times = zip(clear_times(scenario, plan.flow), empty_times(scenario, plan.flow), strict=True)
    assert all(0 < homes <= streets <= plan.quickest_time for homes, streets in times)
    assert sorted(arc for each in corridors(scenario, plan) for arc in each.arcs) == sorted(
        plan.reversed_arcs
    )
    assert all(each.full_for <= each.full_until < plan.quickest_time for each in holdups(scenario, plan))


def test_the_limits_and_the_proof_are_those_of_the_model():
    front = crowded()
    assert "choice of lane directions or schedule beats these plans by more than 1.2%" in words.gap_sentence(
        front
    )
    assert "inside the danger area" not in words.limits(front.scenario)
    assert words.one_source_note(front.scenario) == words.one_source_note(paper_scenario()) == ""
    assert "Leaving from home can take much longer" in words.one_source_note(
        paper_scenario(sources=["s", "a"])
    )
