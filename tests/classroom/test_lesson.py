from dataclasses import replace

import highspy
import pytest

from contraflow.classroom import narration
from contraflow.classroom.examples import examples, exercise
from contraflow.classroom.lesson import (
    hull_edge_below,
    lp_file,
    road_chains,
    simple_paths,
    study,
    trace_algorithm_2,
)
from contraflow.classroom.sweep import sweep
from contraflow.solver import check_plan, solve
from tests.support import paper_scenario, scenario_of


def lesson_of(name):
    return study(examples()[name].draft.scenario())


def points(plans):
    return [(plan.path_length, round(plan.quickest_time, 9)) for plan in plans]


def test_table_1_is_the_papers():
    lesson = lesson_of("paper")
    assert [(row.name, row.length, row.plan.quickest_time, row.on_front) for row in lesson.rows] == [
        ("d–a–s", 3, pytest.approx(88 / 7), True),
        ("d–t–a–s", 7, pytest.approx(88 / 7), False),
        ("d–a–b–s", 7, pytest.approx(93 / 8), True),
        ("d–t–b–s", 8, pytest.approx(90 / 8), True),
        ("d–a–t–b–s", 10, pytest.approx(94 / 8), False),
        ("d–t–a–b–s", 11, pytest.approx(81 / 5), False),
    ]


def test_example_1_has_the_papers_value_cost_and_three_chains():
    lesson = lesson_of("paper")
    flow = lesson.front.full_contraflow
    assert narration.flow_value(lesson.scenario, flow) == pytest.approx((10, 43))
    chains = road_chains(lesson.scenario, flow)
    assert [(round(chain.rate, 9), chain.time) for chain in chains] == [(1, 3), (5, 4), (4, 5)]


@pytest.mark.parametrize(
    ("arcs", "words"),
    [
        ([("s", "t", 1, 1), ("t", "s", 1, 1), ("d", "t", 1, 1)], "blocked: every path from d to s needs t→s"),
        ([("s", "t", 1, 1), ("d", "s", 1, 1)], "d–s is still open"),
        ([("s", "a", 1, 1), ("a", "t", 2, 1), ("d", "a", 1, 1), ("t", "b", 1, 1), ("b", "s", 1, 99),
          ("s", "t", 1, 1)], "d–a–t–b–s still points the right way"),
    ],
)  # fmt: skip
def test_the_way_back_is_only_called_blocked_when_it_is(arcs, words):
    assert words in narration.way_back(study(scenario_of(arcs)))


def test_the_free_path_takes_a_road_that_evacuees_use_and_costs_nothing():
    lesson = lesson_of("free")
    (plan,) = lesson.front.plans
    assert plan.quickest_time == pytest.approx(lesson.front.full_contraflow_time)
    assert plan.quickest_time < lesson.front.no_contraflow_time
    assert "costs nothing" in narration.path_verdict(lesson, lesson.rows[0])


def test_no_weight_finds_the_unsupported_point():
    lesson = lesson_of("unsupported")
    (row,) = (row for row in lesson.rows if hull_edge_below(lesson, row))
    assert row.on_front and row.name == examples()["unsupported"].path
    winners = {
        min(lesson.rows, key=lambda each: w * each.length + (1000 - w) * each.plan.quickest_time).name
        for w in range(1001)
    }
    assert winners == {each.name for each in lesson.rows} - {row.name}


def test_the_worse_path_is_slower_than_no_contraflow():
    lesson = lesson_of("worse")
    assert lesson.front.plans[-1].quickest_time > lesson.front.no_contraflow_time
    assert "worse than no contraflow" in narration.path_verdict(lesson, lesson.rows[0])


def test_the_tie_makes_algorithm_2_drop_a_point():
    trace = trace_algorithm_2(lesson_of("tie"))
    assert [[plan.path for plan in each.dropped] for each in trace.iterations] == [[], [tuple("dtbs")], []]


@pytest.mark.parametrize("number", range(1, 9))
def test_exercises_have_three_points_by_the_table_and_by_both_methods(number):
    lesson = study(exercise(number).scenario())
    trace = trace_algorithm_2(lesson)
    front = points(lesson.front.plans)
    assert len(front) >= 3 and lesson.all_listed and trace.finished
    assert sorted(set(points(row.plan for row in lesson.rows if row.on_front))) == front
    assert points(trace.iterations[-1].kept) == front
    for plan in filter(None, (row.plan for row in lesson.rows)):
        check_plan(lesson.scenario, plan)


def test_an_exercise_depends_on_its_number_alone():
    assert exercise.__wrapped__(3) == exercise(3) != exercise(4)


def test_with_too_many_paths_only_the_front_is_listed():
    nodes = "dabcefghijklmnts"
    lesson = study(scenario_of([(a, b, 1, 1) for a in nodes for b in nodes if a != b]))
    assert not lesson.all_listed
    assert [row.plan for row in lesson.rows] == list(lesson.front.plans)


def test_listing_paths_does_not_wander_through_a_maze_with_no_exit():
    maze = [(a, b, 1, 1) for a in "dabcefghijklmnopq" for b in "dabcefghijklmnopq" if a != b]
    assert len(list(simple_paths(scenario_of([*maze, ("d", "s", 1, 1), ("s", "t", 1, 1)])))) == 1


def test_parallel_arcs_give_paths_different_names():
    lesson = study(scenario_of([("s", "t", 1, 1), ("d", "s", 1, 1), ("d", "s", 1, 2)]))
    assert [row.name for row in lesson.rows] == ["d–(1)–s", "d–(2)–s"]


def test_the_lp_file_has_the_limit_asked_for(tmp_path):
    (file := tmp_path / "model.lp").write_text(lp_file(lesson_of("paper"), 7))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(file))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(93 / 8)


def test_the_sweep_agrees_with_solving_at_other_supplies():
    scenario = paper_scenario()
    stretches = sweep(scenario).stretches
    sizes = set()
    for supply in (1.2, 1.99, 2.01, 4.99, 5.01, 33, 999):
        lengths = [plan.path_length for plan in solve(replace(scenario, supply=supply), tolerance=0).plans]
        assert [each.length for each in stretches if each.low <= supply <= each.high] == lengths
        sizes.add(len(lengths))
    assert sizes == {1, 2, 3}


def test_on_step_6s_network_paths_join_and_leave_the_front():
    scenario = examples()["supply"].draft.scenario()
    fronts = [solve(replace(scenario, supply=supply), tolerance=0).plans for supply in (5, 20, 100)]
    assert [["".join(plan.path) for plan in plans] for plans in fronts] == [
        ["dts", "dtas"],
        ["dts", "dtas", "dtbs"],
        ["dts", "dtbs"],
    ]


def test_lengths_that_differ_by_round_off_are_equal_by_the_table_and_by_the_milp():
    # 0.1 + 0.2 is above 0.3, and the path that has those two arcs is the quicker one.
    arcs = [("d", "a", 1, 0.1), ("a", "s", 1, 0.2), ("d", "s", 1, 0.3), ("d", "t", 1, 1), ("s", "t", 1, 1)]
    scenario = scenario_of(arcs, fixed_arcs=[0, 1])
    assert [row.name for row in study(scenario).rows if row.on_front] == ["d–a–s"]
    assert [plan.path for plan in solve(scenario, method="milp", tolerance=0).plans] == [tuple("das")]
