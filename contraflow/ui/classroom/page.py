"""The page: which network, which step, and then that step."""

import random
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from contraflow.classroom.examples import examples
from contraflow.classroom.lesson import Lesson, study_flows
from contraflow.model import Scenario, ScenarioError
from contraflow.reports.words import gap_sentence
from contraflow.solver import is_warm, warm_up

from .. import text
from ..fields import bound, number_field
from .desk import EDIT, EXERCISE, LAST_EXERCISE, LEAST_SUPPLY, OWN, PARAMETERS, STEPS, Desk
from .editor import editor, network_figure
from .parts import add_classroom_styles, pick_one, picture_and_words, say
from .results import lesson_for
from .steps import LESSON


def classroom(actions: DeltaGenerator) -> None:
    add_classroom_styles()
    if not is_warm():
        with st.spinner("Getting the solver ready. The very first start compiles it, which takes a while."):
            warm_up()
    desk = _desk()
    with actions:
        _back_and_next(desk)
    _network_bar(desk)
    _step_bar(desk)
    with st.container(key="notice"):
        if desk.notice:
            st.warning(text.markdown(desk.notice), icon=":material/warning:")
    if desk.step == EDIT:
        editor(desk)
    elif desk.is_hidden(desk.step):
        _question(desk)
    else:
        _step(desk)


def _desk() -> Desk:
    if "desk" not in st.session_state:
        st.session_state["desk"] = Desk.at(st.query_params.to_dict())
    desk: Desk = st.session_state["desk"]
    query, address = st.query_params.to_dict(), desk.address()
    if {key: value for key, value in query.items() if key in PARAMETERS} != address:
        foreign = {key: st.query_params.get_all(key) for key in query if key not in PARAMETERS}
        st.query_params.from_dict({**foreign, **address})
    return desk


def _back_and_next(desk: Desk) -> None:
    order = (None, EDIT, *STEPS, None)
    before, after = (order[order.index(desk.step) + way] for way in (-1, 1))
    st.button("Back", key="back", disabled=before is None, on_click=desk.go_to, args=(before,))
    st.button("Next", key="next", type="primary", disabled=after is None, on_click=desk.go_to, args=(after,))


def _network_bar(desk: Desk) -> None:
    titles = {name: example.title for name, example in examples().items()}
    titles |= {EXERCISE: "An exercise", OWN: "Your own network"}
    with st.container(key="network-bar", horizontal=True, vertical_alignment="bottom"):
        pick_one("Network", titles, desk.choice, desk.choose, width=310)
        number_field(
            "Supply Q",
            "lesson-supply",
            desk.draft.supply,
            lambda supply: desk.edit(replace(desk.draft, supply=supply)),
            low=LEAST_SUPPLY,
            step=1.0,
            width=140,
        )
        if desk.choice == EXERCISE:
            binding = bound("exercise-number", desk.exercise_number, lambda new: desk.choose(EXERCISE, new))
            st.number_input("Exercise", 1, LAST_EXERCISE, width=140, **binding)
            st.button("Another", on_click=lambda: desk.choose(EXERCISE, random.randint(1, 9999)))
        if desk.choice != OWN and desk.draft != desk.original:
            st.button("Undo my changes", key="reset", on_click=desk.reset)
            say("You have changed this network." * desk.table_edited, style="aside")
        elif desk.choice in examples():
            say(examples()[desk.choice].point, style="aside")


def _step_bar(desk: Desk) -> None:
    labels = {EDIT: ":material/edit: Edit network"} | {
        step: f"{step} · {LESSON[step].label}" for step in STEPS
    }
    st.container(key="steps").segmented_control(
        "Step",
        labels,
        format_func=labels.__getitem__,
        label_visibility="collapsed",
        required=True,
        width="stretch",
        **bound("lesson-step", desk.step, desk.go_to, given_as="default"),
    )


def _question(desk: Desk) -> None:
    picture, words = picture_and_words()
    with picture:
        network_figure(desk.draft)
    with words:
        st.subheader(f"Exercise {desk.exercise_number}, question {desk.step}", anchor=False)
        say(LESSON[desk.step].question)
        st.button("Show the answer", type="primary", on_click=desk.revealed.add, args=(desk.step,))


def _lesson(scenario: Scenario, needs_a_path: bool) -> Lesson:
    try:
        return lesson_for(scenario)
    except ScenarioError:
        if needs_a_path:
            raise
        return study_flows(scenario)


def _step(desk: Desk) -> None:
    try:
        lesson = _lesson(desk.draft.scenario(), LESSON[desk.step].needs_a_path)
    except ScenarioError as error:
        st.warning(text.markdown(error), icon=":material/warning:")
        st.button("Edit the network", on_click=desk.go_to, args=(EDIT,))
        return
    if lesson.front.plans and not lesson.front.proven:
        st.warning(text.markdown(gap_sentence(lesson.front)), icon=":material/warning:")
    LESSON[desk.step].show(desk, lesson)
