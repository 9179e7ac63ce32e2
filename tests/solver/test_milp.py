import random
import threading
from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

from contraflow.model import Network, Scenario, decompose
from contraflow.solver import check_plan, plan_for_path, quickest_contraflow, solve
from contraflow.solver.budget import Budget
from contraflow.solver.milp.program import PathProgram
from contraflow.solver.milp.search import algorithm_2, milp_search, simple_path
from tests.support import PAPER_ARCS, paper_scenario, scenario_of

PAPER_FRONT = [(3, 88 / 7), (7, 93 / 8), (8, 90 / 8)]
# The routes by p and by q are equally quick, and the direct one takes the evacuees' second lane.
TIE = [
    ("s", "t", 1, 1), ("s", "d", 1, 1), ("d", "s", 1, 1), ("d", "t", 2, 1),
    ("d", "p", 1, 1), ("p", "s", 1, 1), ("d", "q", 1, 2), ("q", "s", 1, 2),
]  # fmt: skip


def tie_scenario():
    return scenario_of(TIE, supply=30, fixed_arcs=[4, 5, 6, 7])


def points(plans):
    return [pytest.approx((plan.path_length, plan.quickest_time), rel=1e-9) for plan in plans]


def milp_front(scenario, **options):
    front = solve(scenario, method="milp", **{"tolerance": 0} | options)
    for plan in front.plans:
        check_plan(scenario, plan)
    return front


def iterations(scenario, rivals=()):
    return algorithm_2(scenario, quickest_contraflow(scenario).horizon, Budget(), rivals)


def grid(size, seed):
    rng = random.Random(seed)
    arcs = []
    for row in range(size):
        for column in range(size):
            for other in ((row + 1, column), (row, column + 1)):
                if max(other) < size:
                    ends, time = (f"{row}.{column}", "{}.{}".format(*other)), rng.randint(1, 9)
                    arcs += [(*ends, rng.randint(1, 6), time), (*ends[::-1], rng.randint(1, 6), time)]
    last = size - 1
    return Scenario(
        Network.from_arcs(arcs),
        sources=[f"{row}.0" for row in range(size)],
        sinks=[f"{row}.{last}" for row in range(size)],
        depot=f"{size // 2}.{last}",
        supply=60 * size**2,
    )


class BudgetOfChecks(Budget):
    """Runs out after a number of looks, so that a test can stop the search anywhere without a clock."""

    def __init__(self, checks):
        super().__init__()
        self.checks = checks

    def spent(self):
        self.checks -= 1
        return "stopped" if self.checks < 0 else None


def test_algorithm_2_walks_the_papers_front_from_the_quick_end():
    steps = [step for step, _ in iterations(paper_scenario())]
    assert [step.epsilon for step in steps] == [30, 7, 6]
    assert points(step.answer for step in steps) == PAPER_FRONT[::-1]
    assert points(steps[-1].kept) == PAPER_FRONT


def test_slip_1_of_two_equal_times_the_earlier_answer_is_dropped():
    scenario = tie_scenario()
    by_q = plan_for_path(scenario, (6, 7))
    first, second, last = (step for step, _ in iterations(scenario, [by_q]))
    assert (first.answer.path, second.answer.path) == (("d", "q", "s"), ("d", "p", "s"))
    assert second.dropped == (first.answer,)
    assert [plan.path for plan in last.kept] == [("d", "s"), ("d", "p", "s")]


@pytest.mark.parametrize("unit", [1e-9, 0.01, 0.25, 1e9])
def test_slip_2_the_front_does_not_depend_on_the_unit_of_flow(unit):
    arcs = [(tail, head, capacity * unit, time) for tail, head, capacity, time in PAPER_ARCS]
    assert points(milp_front(scenario_of(arcs, supply=57 * unit)).plans) == PAPER_FRONT


def test_slip_2_only_arcs_without_capacity_are_barred_from_the_path():
    program = PathProgram(paper_scenario(), None)
    assert PAPER_ARCS.index(("b", "a", 0, 1)) not in program.saved
    assert PAPER_ARCS.index(("a", "b", 2, 1)) in program.saved


def test_slip_3_cycles_beside_and_on_the_path_are_left_out():
    ends = [row[0] + row[1] for row in PAPER_ARCS]
    for chosen in (["da", "as", "bt", "tb"], ["da", "at", "ta", "as"]):
        path = simple_path(paper_scenario(), [ends.index(each) for each in chosen])
        assert [ends[arc] for arc in path] == ["da", "as"]


@pytest.mark.parametrize("supply", [1, 20, 57, 500])
def test_slip_4_an_arc_is_reversed_when_the_opposite_flow_exceeds_its_own_capacity(supply):
    scenario = paper_scenario(supply=supply)
    capacity = {row[:2]: row[2] for row in PAPER_ARCS}
    for plan in milp_front(scenario).plans:
        flow = dict.fromkeys(capacity, 0.0)
        for chain in decompose(scenario, plan.flow):
            names = [scenario.network.nodes[node] for node in chain.nodes]
            for position in range(len(names) - 1):
                flow[names[position], names[position + 1]] += chain.rate
        expected = {(i, j) for i, j in capacity if flow[j, i] > capacity[j, i] + 1e-9}
        assert {PAPER_ARCS[arc][:2] for arc in plan.reversed_arcs} == expected


@pytest.mark.parametrize("unit", [0.001, 0.1, 0.9, 1 / 3, 1e7])
def test_slip_5_times_need_not_be_whole(unit):
    arcs = [(tail, head, capacity, time * unit) for tail, head, capacity, time in PAPER_ARCS]
    front = milp_front(scenario_of(arcs, supply=57 * unit))
    assert points(front.plans) == [(length * unit, time * unit) for length, time in PAPER_FRONT]


@pytest.mark.parametrize(
    "changes",
    [{"supply": 1e-6}, {"supply": 1e7}, {"depot": "s"}, {"depot": "t"}, {"sources": ["s", "b"]},
     {"sinks": ["t", "d"]}, {"reversed_capacity": 0.7}, {"reversed_capacity": 0}],
    ids=str,
)  # fmt: skip
def test_variants_of_the_example_agree_with_the_default_method(changes):
    scenario = paper_scenario(**changes)
    expected = [(plan.path_length, plan.quickest_time) for plan in solve(scenario, tolerance=0).plans]
    assert points(milp_front(scenario).plans) == expected


def test_a_shortest_path_that_cuts_every_way_out_is_passed_over():
    scenario = scenario_of([("d", "s", 1, 1), ("d", "t", 1, 1), ("d", "a", 1, 1), ("a", "s", 1, 1)],
                           fixed_arcs=[2, 3], supply=5)  # fmt: skip
    assert [plan.path for plan in milp_front(scenario).plans] == [("d", "a", "s")]
    assert [step.answer is None for step, _ in iterations(scenario)] == [False, True]


def test_each_lp_file_solves_to_its_iterations_time(tmp_path):
    for step, program in iterations(paper_scenario()):
        file = tmp_path / "model.lp"
        file.write_text(program.lp_text())
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(file))
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(step.answer.quickest_time, rel=1e-5)


@pytest.mark.parametrize("tolerance", [0, 0.02, 0.1])
def test_every_reported_gap_is_true_wherever_the_search_is_stopped(tolerance):
    scenario = grid(4, seed=1)
    exact = solve(scenario, tolerance=0)
    assert len(exact.plans) > 1
    counted = BudgetOfChecks(10**6)
    assert list(milp_search(scenario, tolerance, counted, exact.full_contraflow_time))[-1][1:] == (
        tolerance,
        True,
    )
    used = 10**6 - counted.checks
    for checks in (0, used // 2, *range(max(0, used - 20), used, 3), 10**6):
        for plans, gap, _ in milp_search(
            scenario, tolerance, BudgetOfChecks(checks), exact.full_contraflow_time
        ):
            for rival in exact.plans:
                best = min(plan.quickest_time for plan in plans if plan.path_length <= rival.path_length)
                assert best * (1 - gap) <= rival.quickest_time * (1 + 1e-8)


def test_a_stopped_search_keeps_the_shortest_path_and_is_not_proven():
    stop = threading.Event()
    front = milp_front(paper_scenario(), stop=stop, on_progress=lambda front: front.plans and stop.set())
    assert (front.status, points(front.plans)) == ("stopped", PAPER_FRONT[:1])
    assert front.gap == pytest.approx(1 - 10 / (88 / 7))


def test_a_time_limit_inside_highs_is_not_reported_as_optimal():
    front = milp_front(grid(30, seed=2), time_limit=1)
    assert front.status == "time_limit"
    assert 0 < front.gap <= 1


def test_several_threads_solve_at_once():
    supplies = [20, 57, 100, 200] * 2
    with ThreadPoolExecutor(8) as pool:
        fronts = list(pool.map(lambda supply: milp_front(paper_scenario(supply=supply)), supplies))
    for supply, front in zip(supplies, fronts, strict=True):
        alone = solve(paper_scenario(supply=supply), tolerance=0)
        assert points(front.plans) == [(plan.path_length, plan.quickest_time) for plan in alone.plans]
