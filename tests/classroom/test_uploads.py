"""Tables as people upload them: with units, other names, and perhaps no plan."""

import re
from dataclasses import replace

import pytest

from contraflow.classroom import formulas, narration
from contraflow.classroom.draft import Draft
from contraflow.classroom.examples import examples
from contraflow.classroom.lesson import study, study_flows
from contraflow.classroom.places import with_workable_places
from contraflow.model import Network, ScenarioError
from contraflow.reports.words import number

ROADS = [("a", "b", 1200, 90), ("b", "bridge", 900, 135), ("a", "bridge", 600, 240)]
TOWN = Network.from_arcs(
    [*ROADS, *((head, tail, *rest) for tail, head, *rest in ROADS), ("station", "bridge", 600, 60)],
    road_units=True,
)
GUESSED = Draft.of_network(TOWN, 110)


def test_guessed_places_have_a_plan():
    draft = with_workable_places(GUESSED)
    assert (draft.source, draft.sink, draft.depot) == ("a", "bridge", "station")
    assert study(draft.scenario()).front.plans
    assert with_workable_places(examples()["paper"].draft) == examples()["paper"].draft


@pytest.mark.parametrize(
    ("sink", "depot", "words"),
    [("station", "station", "choose another sink or depot"), ("b", "end", "No path leads from the depot")],
)
def test_without_a_plan_the_remedy_is_the_lessons_and_the_flows_still_show(sink, depot, words):
    rows = (*GUESSED.rows, ("a", "end", "1", "1"))
    scenario = replace(GUESSED, rows=rows, sink=sink, depot=depot).scenario()
    with pytest.raises(ScenarioError, match=words):
        study(scenario)
    lesson = study_flows(scenario)
    assert lesson.front.full_contraflow.evacuated == pytest.approx(110)
    assert depot in narration.way_back(lesson)


@pytest.mark.parametrize("supply", [0.003, 57, 110, 123456.789])
@pytest.mark.parametrize("draft", [replace(GUESSED, sink="bridge"), examples()["paper"].draft])
def test_formulas_add_up_as_printed(draft, supply):
    def printed(formula):
        return [float(each) for each in re.findall(r"[\d.]+", formula.replace(r"\,", ""))]

    scenario = replace(draft, supply=supply).scenario()
    front = study(scenario).front
    for flow in (front.no_contraflow, front.full_contraflow, *(plan.flow for plan in front.plans)):
        vehicles, cost, rate, *period, time = printed(formulas.time_formula(scenario, flow))
        assert period == [3600] * draft.road_units
        assert number((vehicles + cost) / rate * max([1, *period])) == number(time)
        time, rate, *period, cost, vehicles = printed(formulas.evacuated_formula(scenario, flow))
        assert number(time * rate / max([1, *period]) - cost) == number(vehicles)
        assert ("per second" in formulas.units_sentence(scenario, flow)) == draft.road_units
