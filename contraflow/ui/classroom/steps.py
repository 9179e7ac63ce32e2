"""The steps of the lesson, one at a time or all on a handout."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from contraflow.classroom.examples import examples
from contraflow.classroom.lesson import Lesson, study_flows
from contraflow.model import Scenario, ScenarioError
from contraflow.reports.words import gap_sentence

from .. import text
from . import flows, fronts
from .beyond import beyond_one_source
from .desk import BEYOND, EDIT, EXERCISE, PROBLEM, STEPS, Desk
from .editor import network_figure
from .parts import component, picture_and_words, say, warm
from .results import lesson_for


@dataclass(frozen=True)
class Step:
    """A step that works on the chosen network."""

    label: str
    show: Callable[[Desk, Lesson], None]
    question: str
    """What an exercise asks before it shows the step."""
    needs_a_path: bool = True


LESSON = {
    "1": Step(
        "Quickest flow",
        flows.quickest_flow,
        "With no arc reversed, how soon can all Q vehicles get from the source to the sink?",
        needs_a_path=False,
    ),
    "2": Step(
        "Contraflow",
        flows.contraflow,
        "Draw the auxiliary network and find its quickest flow. Which arcs are reversed, and can "
        "responders still get from the depot to the source?",
        needs_a_path=False,
    ),
    "3": Step(
        "Over time",
        flows.over_time,
        "Split the quickest contraflow into chains. When does each stop sending, and how many vehicles are "
        "safe when half the time has passed?",
        needs_a_path=False,
    ),
    "4": Step(
        "Saving a path",
        fronts.saving_a_path,
        "List every path from the depot to the source, with its length and the quickest time if it is "
        "saved. Which paths are dominated?",
    ),
    "5": Step(
        "Algorithm 2",
        fronts.algorithm_2,
        "Run Algorithm 2 on your list of paths. Which values does ε take, and can a point be dropped?",
    ),
    "6": Step(
        "Changing Q",
        fronts.changing_supply,
        "Which paths are on the front when Q is very small, and which when it is very large?",
    ),
}
LABELS = {
    PROBLEM: "The problem",
    **{step: f"{step} · {each.label}" for step, each in LESSON.items()},
    BEYOND: f"{BEYOND} · Beyond one source",
}


def show_step(desk: Desk, step: str) -> None:
    if step == PROBLEM:
        flows.problem(desk.draft)
    elif step == BEYOND:
        beyond_one_source(desk)
    elif desk.is_hidden(step):
        _question(desk, step)
    else:
        _answer(desk, step)


def handout(desk: Desk) -> None:
    """An exercise prints as a sheet of questions until its answers are asked for."""
    hidden = [step for step in STEPS if desk.is_hidden(step)]
    name = examples()[desk.choice].title if desk.choice in examples() else "Your own network"
    name = f"Exercise {desk.exercise_number}" if desk.choice == EXERCISE else name
    with st.container(key="handout"):
        st.header("Contraflow with a saved path", anchor=False)
        say(
            f"{name}{', changed' * (desk.choice in examples() and desk.table_edited)}. After Nath, Dhamala "
            "and Dempe (2022), A Bicriteria Model for Saving a Path Minimizing the Time Horizon of a "
            "Dynamic Contraflow, doi:10.3390/IOCA2021-10897.",
            style="aside",
        )
        for step in (PROBLEM, *LESSON) if hidden else STEPS:
            if hidden and step != PROBLEM:
                say(f"{step}. {LESSON[step].question}", style="prose question")
            else:
                show_step(desk, step)
    # It comes last, so that a half-drawn handout cannot be printed with it.
    with st.container(key="print", horizontal=True, horizontal_alignment="right"):
        if hidden:
            st.button("Show the answers", on_click=desk.revealed.update, args=(hidden,))
        component("print", "print-button", {}, width="content")


def _question(desk: Desk, step: str) -> None:
    picture, words = picture_and_words("question")
    with picture:
        network_figure(desk.draft)
    with words:
        st.subheader(f"Exercise {desk.exercise_number}, question {step}", anchor=False)
        say(LESSON[step].question)
        st.button("Show the answer", type="primary", on_click=desk.revealed.add, args=(step,))


def _answer(desk: Desk, step: str) -> None:
    warm(from_home=False)
    try:
        lesson = _lesson(desk.draft_for(step).scenario(), LESSON[step].needs_a_path)
    except ScenarioError as error:
        st.warning(
            text.markdown(f"{LABELS[step]}: {error}" if desk.printing else error), icon=":material/warning:"
        )
        st.button("Edit the network", key=f"mend-{step}", on_click=desk.go_to, args=(EDIT,))
        return
    if lesson.front.plans and not lesson.front.proven:
        st.warning(text.markdown(gap_sentence(lesson.front)), icon=":material/warning:")
    LESSON[step].show(desk, lesson)


def _lesson(scenario: Scenario, needs_a_path: bool) -> Lesson:
    try:
        return lesson_for(scenario)
    except ScenarioError:
        if needs_a_path:
            raise
        return study_flows(scenario)
