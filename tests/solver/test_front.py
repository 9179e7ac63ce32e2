"""`solve` at its edges: odd scenarios, bad input, and searches that end early."""

import itertools
import math
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from contraflow.model import ScenarioError
from contraflow.solver import METHODS, solve
from tests.solver.cases import checked, covers, grid_scenario, points
from tests.support import PAPER_ARCS, paper_scenario, scenario_of

both_methods = pytest.mark.parametrize("method", METHODS)


@both_methods
@pytest.mark.parametrize(
    ("arcs", "message"),
    [
        ([("s", "d", 1, 1), ("d", "s", 1, 1), ("t", "x", 1, 1)], "cannot be reached"),
        ([("s", "t", 1, 1), ("s", "d", 1, 1)], "no route into"),
        ([("t", "s", 1, 1), ("d", "t", 1, 1)], "cuts all ways out"),
    ],
)
def test_a_scenario_with_no_plan_says_why(arcs, message, method):
    with pytest.raises(ScenarioError, match=message):
        solve(scenario_of(arcs), method=method)


@pytest.mark.parametrize(
    "options",
    [{"method": "guess"}, {"tolerance": -1}, {"tolerance": 1}, {"tolerance": math.nan}, {"time_limit": -1}],
)
def test_bad_options_are_named(options):
    with pytest.raises(ScenarioError, match=next(iter(options)).replace("_", " ")):
        solve(paper_scenario(), **options)


@both_methods
def test_a_depot_at_the_source_saves_the_empty_path(method):
    (plan,) = checked(paper_scenario(depot="s"), method=method).plans
    assert (plan.path, plan.saved_arcs, plan.path_length, plan.quickest_time) == (("s",), (), 0, 10)


@both_methods
def test_a_shortest_path_that_cuts_every_way_out_is_passed_over(method):
    arcs = [("d", "t", 1, 1), ("t", "s", 1, 1), ("d", "x", 1, 5), ("x", "s", 0.5, 5)]
    front = checked(scenario_of(arcs, fixed_arcs=[3]), method=method)
    assert ([plan.path for plan in front.plans], front.no_contraflow_time) == ([("d", "x", "s")], None)


@both_methods
def test_decimal_lengths_that_are_equal_count_as_equal(method):
    arcs = [("d", "a", 1, 0.1), ("a", "s", 1, 0.2), ("d", "s", 5, 0.3), ("d", "t", 9, 1)]
    assert [plan.path for plan in checked(scenario_of(arcs), method=method, tolerance=0).plans] == [
        ("d", "a", "s")
    ]


@pytest.mark.parametrize(
    ("per_capacity", "per_time"), [(1e-6, 1), (1e9, 1), (1 / 7, 1 / 3), (3, 1e-5), (1, 1e7)]
)
def test_units_do_not_matter(per_capacity, per_time):
    arcs = [
        (start, end, capacity * per_capacity, time * per_time) for start, end, capacity, time in PAPER_ARCS
    ]
    front = checked(scenario_of(arcs, supply=57 * per_capacity * per_time), tolerance=0)
    assert [plan.quickest_time / per_time for plan in front.plans] == pytest.approx([88 / 7, 93 / 8, 90 / 8])


def test_a_practically_unlimited_connector_does_not_drown_small_capacities():
    arcs = [*PAPER_ARCS, ("t", "z", 1e9, 0)]
    front = checked(scenario_of(arcs, sinks="z"), tolerance=0)
    assert [time for _, time in points(front)] == pytest.approx([88 / 7, 93 / 8, 90 / 8])


@pytest.mark.parametrize("after", [1, 2, 4])
def test_a_stopped_search_keeps_its_plans_and_a_true_gap(after):
    scenario, stop, reports = grid_scenario(8, 1), threading.Event(), itertools.count(1)
    front = checked(
        scenario, tolerance=0, stop=stop, on_progress=lambda _: next(reports) == after and stop.set()
    )
    assert (front.status, front.proven) == ("stopped", False)
    assert front.gap > 0
    assert all(covers(front, *point) for point in points(checked(scenario, tolerance=0)))


def test_a_time_limit_of_zero_still_gives_the_shortest_path(monkeypatch):
    monkeypatch.setattr("contraflow.solver.front.GRACE_SECONDS", 600)
    front = checked(paper_scenario(), time_limit=0)
    assert (front.status, [plan.path_length for plan in front.plans]) == ("time_limit", [3])
    assert covers(front, 8, 90 / 8)


def test_a_search_ended_before_any_plan_says_so(monkeypatch):
    monkeypatch.setattr("contraflow.solver.front.GRACE_SECONDS", 0)
    with pytest.raises(ScenarioError, match="before it had found a plan"):
        solve(paper_scenario(), time_limit=0)


@pytest.mark.parametrize("limit", ["label_search.MAX_LABEL_BYTES", "path_search.MAX_CUT_BYTES"])
def test_running_out_of_memory_ends_the_search_with_a_true_gap(limit, monkeypatch):
    scenario = grid_scenario(8, 1)
    exact = checked(scenario, tolerance=0)
    monkeypatch.setattr(f"contraflow.solver.cuts.{limit}", 12_000 if "LABEL" in limit else 1)
    front = checked(scenario, tolerance=0)
    assert front.status == "memory_limit"
    assert all(covers(front, *point) for point in points(exact))


def test_the_quick_end_is_shown_before_the_proof_gets_there(monkeypatch):
    scenario, fronts = grid_scenario(8, 1), []
    unscouted = checked(scenario, tolerance=0.001)
    monkeypatch.setattr("contraflow.solver.cuts.search.SCOUT_AFTER_SECONDS", 0)
    final = checked(scenario, tolerance=0.001, on_progress=fronts.append)
    slowest, quickest = final.plans[0].quickest_time, final.plans[-1].quickest_time
    assert min(front.plans[-1].quickest_time for front in fronts[:4]) < quickest + 0.25 * (slowest - quickest)
    assert points(final) == points(unscouted)


def test_threads_do_not_disturb_each_other():
    scenarios = [grid_scenario(8, seed) for seed in range(6)]
    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(checked, scenarios))
    assert [points(front) for front in together] == [points(checked(each)) for each in scenarios]
