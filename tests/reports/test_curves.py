from dataclasses import replace

import pytest

from contraflow.reports.curves import deadline_sentence, evacuation_curve, evacuation_curves, milestones
from contraflow.solver import solve
from tests.reports.town import solved
from tests.support import paper_scenario, scenario_of


def test_each_chain_adds_its_rate_from_its_own_arrival():
    front = solve(scenario_of([("s", "t", 1, 2), ("s", "t", 3, 6), ("d", "s", 1, 1)], supply=20))
    curve = evacuation_curve(front.scenario, front.plans[0].flow)
    assert [curve.safe_by(time) for time in (0, 2, 6, 8, 10, 99)] == pytest.approx([0, 0, 4, 12, 20, 20])
    assert [curve.time_for(share) for share in (0.1, 0.9, 1)] == pytest.approx([4, 9.5, 10])


def test_every_curve_reaches_the_supply_at_its_quickest_time():
    front = solve(paper_scenario(), tolerance=0)
    curves = evacuation_curves(front, front.plans[1])
    assert [curve.time_for(1) for curve in curves.values()] == pytest.approx([93 / 8, 15.6, 10])
    # Just before the end, the curve must come from the chains and not from the supply.
    assert curves["This plan"].safe_by(93 / 8 - 1) == pytest.approx(57 - 8)


def test_a_deadline_counts_vehicles_with_and_without_contraflow():
    front = solved()
    assert deadline_sentence(front, front.plans[1], 2100) == (
        "Vehicles out by 35 min: 1,800 (50%) with this plan, 900 (25%) with no contraflow."
    )
    assert "all 3,600 with this plan" in deadline_sentence(front, front.plans[1], 3900)
    assert "3,599 (99%)" in deadline_sentence(front, front.plans[1], 3899.5)
    assert "none with no contraflow" in deadline_sentence(
        replace(front, no_contraflow=None), front.plans[1], 60
    )


def test_milestones_give_the_90_and_100_percent_times():
    front = solved()
    assert milestones(front, front.plans[1])[0] == {
        "Case": "This plan",
        "90% out": "59 min",
        "All out": "1 h 5 min",
    }
