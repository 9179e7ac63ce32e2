import json
import random
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import pytest

from contraflow.classroom import diagrams, figures, narration, plots
from contraflow.classroom.draft import Draft
from contraflow.classroom.examples import examples, exercise
from contraflow.classroom.lesson import study, trace_algorithm_2
from contraflow.classroom.sweep import sweep
from contraflow.model import ScenarioError
from contraflow.reports.drawing.chart_parts import chart_svg
from contraflow.reports.drawing.palette import LIGHT

PARALLEL = Draft.of_arcs(
    [("s", "a", 3, 1), ("s", "a", 1, 2), ("s", "a", 2, 1), ("a", "s", 2, 1), ("a", "t", 9, 2),
     ("d", "a", 1, 1), ("d", "a", 1, 2), ("t", "d", 1, 1)],
    40,
)  # fmt: skip


def parsed(html):
    return ElementTree.fromstring(f"<div>{html.replace('><output>', '/><output>')}</div>")


def label_boxes(html):
    for group in parsed(html).iter("g"):
        if group.get("class").startswith("label"):
            x, y = map(float, group.get("transform")[len("translate(") : -1].split(","))
            yield x, y, float(group[0].get("width")), float(group[0].get("height"))


@pytest.mark.parametrize("name", [*examples(), 1, 2, 3, 4, 5, "parallel"])
def test_every_arc_has_a_label_and_no_two_overlap(name):
    draft = (
        PARALLEL
        if name == "parallel"
        else exercise(name)
        if isinstance(name, int)
        else examples()[name].draft
    )
    lesson = study(draft.scenario())
    boxes = list(label_boxes(diagrams.flow_picture(lesson.scenario, lesson.front.full_contraflow, "")))
    assert len(boxes) == len(draft.rows)
    for (x, y, width, height), (other_x, other_y, other_width, _) in combinations(boxes, 2):
        assert abs(x - other_x) >= (width + other_width) / 2 or abs(y - other_y) >= height


def test_the_auxiliary_network_adds_both_directions_but_keeps_unequal_times_apart():
    roads = diagrams.auxiliary_roads(PARALLEL.scenario())
    assert {time: capacity for (*ends, time), capacity in roads.items() if ends == [0, 1]} == {1: 7, 2: 1}


@pytest.mark.parametrize("seed", range(25))
def test_every_picture_of_an_odd_network_is_well_formed_and_keeps_names_as_text(seed):
    rng = random.Random(seed)
    names = ["s", "t", "d", '<img src="x">', "a&b", "काठमाडौं"][: rng.randint(3, 6)]
    while True:
        arcs = [
            (*rng.sample(names, 2), rng.choice([0, 0.25, 1, 5000]), rng.choice([0, 0.1, 2])) for _ in range(9)
        ]
        draft = Draft.of_arcs(arcs[: rng.randint(2, 9)], rng.choice([1e-6, 3, 1e12]))
        draft = replace(draft, depot=rng.choice("ddst"), road_units=rng.random() < 0.3)
        try:
            lesson = study(draft.scenario())
            break
        except ScenarioError:
            continue
    scenario, front, trace = lesson.scenario, lesson.front, trace_algorithm_2(lesson)
    last = len(trace.iterations) - 1
    pictures = [
        diagrams.network_picture(scenario.network, "s", "t", draft.depot),
        diagrams.auxiliary_picture(scenario),
        diagrams.flow_picture(scenario, front.no_contraflow, lesson.rows[0].name, lesson.rows[0].arcs),
        diagrams.chains_picture(scenario, front.full_contraflow),
        figures.chain_table(scenario, front.full_contraflow),
        figures.path_table(lesson, 0),
        figures.iteration_table(lesson, trace, last),
    ]
    for picture in pictures:
        assert not list(parsed(picture).iter("img"))
        assert "nan" not in picture
    charts = [
        plots.scatter(front, figures.path_dots(lesson, 0), LIGHT),
        plots.scatter(front, figures.iteration_dots(lesson, trace, last), LIGHT, epsilon=0),
        plots.sweep_chart(sweep(scenario), scenario.supply, LIGHT),
    ]
    for chart in charts:
        json.dumps(chart, allow_nan=False)
        # Drawing is slow, so only some are.
        if seed < 5:
            assert not any(
                each.tag.endswith("img") for each in ElementTree.fromstring(chart_svg(chart)).iter()
            )
    assert narration.way_back(lesson) and narration.contraflow_gain(lesson)
    assert "algorithm stops" in narration.iteration_story(lesson, trace, last)[-1]


def test_table_1_has_the_published_figures_only_on_the_papers_own_example():
    def cells(draft):
        table = parsed(figures.path_table(study(draft.scenario()), 0))
        return [[cell.text for cell in row][2:-1] for row in table.find(".//tbody")]

    paper = examples()["paper"].draft
    rows = [[float(text) for text in row] for row in cells(paper)]
    assert len(rows) == 6 and all(row[:2] == row[2:] for row in rows)
    for other in (replace(paper, supply=58), replace(paper, rows=(("s", "a", "4", "1"), *paper.rows[1:]))):
        assert {len(row) for row in cells(other)} == {2}


def test_algorithm_2_shows_only_what_it_has_found():
    lesson = study(examples()["tie"].draft.scenario())
    trace = trace_algorithm_2(lesson)
    first, second = (
        [(dot.number, dot.style) for dot in figures.iteration_dots(lesson, trace, k)] for k in (0, 1)
    )
    assert first == [("1", "front"), *[("", "unknown")] * (len(lesson.rows) - 1)]
    assert second == [("1", "dropped"), ("2", "front"), *first[2:]]
