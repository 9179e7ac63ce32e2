"""The page: which network, which step, and then that step."""

import random

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from contraflow.classroom.examples import examples

from .. import text
from ..fields import bound, number_field
from .beyond import homes_bar
from .desk import BEYOND, EDIT, EXERCISE, HANDOUT, LAST_EXERCISE, LEAST_SUPPLY, OWN, PARAMETERS, Desk
from .editor import editor
from .parts import add_classroom_styles, pick_one, say
from .steps import LABELS, handout, show_step


def classroom(actions: DeltaGenerator) -> None:
    add_classroom_styles()
    desk = _desk()
    with st.container(key="network-bar", horizontal=True, vertical_alignment="bottom"):
        (homes_bar if desk.step == BEYOND else _network_bar)(desk)
    _step_bar(desk)
    with st.container(key="notice"):
        if desk.notice:
            st.warning(text.markdown(desk.notice), icon=":material/warning:")
    with actions:
        _back_and_next(desk)
    if desk.step == EDIT:
        editor(desk)
    elif desk.step == HANDOUT:
        handout(desk)
    else:
        show_step(desk, desk.step)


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
    st.button("Back", key="back", disabled=not desk.can_turn(-1), on_click=desk.turn, args=(-1,))
    st.button(
        "Next", key="next", type="primary", disabled=not desk.can_turn(1), on_click=desk.turn, args=(1,)
    )


def _network_bar(desk: Desk) -> None:
    titles = {name: example.title for name, example in examples().items()}
    titles |= {EXERCISE: "An exercise", OWN: "Your own network"}
    choice, supply = desk.choice_for(desk.step), desk.draft_for(desk.step).supply
    pick_one("Network", titles, choice, desk.choose, width=310)
    number_field("Supply Q", "lesson-supply", supply, desk.set_supply, low=LEAST_SUPPLY, step=1.0, width=140)
    if choice == EXERCISE:
        binding = bound("exercise-number", desk.exercise_number, lambda new: desk.choose(EXERCISE, new))
        st.number_input("Exercise", 1, LAST_EXERCISE, width=140, **binding)
        st.button("Another", on_click=lambda: desk.choose(EXERCISE, random.randint(1, 9999)))
    if choice != desk.choice:
        say(
            "On the paper's example the front hardly changes with Q, so this step shows another.",
            style="aside",
        )
    elif choice != OWN and desk.draft != desk.original:
        st.button("Undo my changes", key="reset", on_click=desk.reset)
        say("You have changed this network." * desk.table_edited, style="aside")
    elif choice in examples():
        say(examples()[choice].point, style="aside")


def _step_bar(desk: Desk) -> None:
    labels = LABELS | {EDIT: ":material/edit: Edit network", HANDOUT: ":material/print: Handout"}
    st.container(key="steps").segmented_control(
        "Step",
        labels,
        format_func=labels.__getitem__,
        label_visibility="collapsed",
        required=True,
        width="stretch",
        **bound("lesson-step", desk.step, desk.go_to, given_as="default"),
    )
