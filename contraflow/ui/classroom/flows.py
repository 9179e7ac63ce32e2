"""The problem, and the steps that save no path."""

import streamlit as st

from contraflow.classroom import diagrams, figures, formulas, narration
from contraflow.classroom.draft import Draft
from contraflow.classroom.lesson import Lesson, path_name
from contraflow.model import Flow, Scenario
from contraflow.reports.words import number

from .desk import Desk
from .editor import network_figure
from .parts import figure, picture_and_words, say, theorem, title


def problem(draft: Draft) -> None:
    picture, words = picture_and_words("problem")
    with picture:
        network_figure(draft)
    with words:
        st.subheader("Everyone out, and a way in", anchor=False)
        say(
            f"Q = {number(draft.supply)} vehicles must flee from the source {draft.source} to the sink "
            f"{draft.sink}. Each arc admits u vehicles per {'hour' if draft.road_units else 'unit of time'}, "
            "its capacity, and takes the time τ to cross.",
            "Nobody flees on the arcs that lead inwards, so they can be reversed. That is contraflow. "
            f"But responders must drive the other way, from the depot {draft.depot} to {draft.source}, and "
            "a path that is saved for them is lost to the evacuees.",
        )
        say("Which path should be saved, and which arcs reversed?", style="prose point")
        st.latex(
            r"\min\ (\psi_1, \psi_2) \quad \begin{array}{l} \psi_1 = \text{length of the saved path} \\ "
            r"\psi_2 = \text{time until all are safe} \end{array}"
        )
        say(
            "The shortest path may take the arcs that the evacuees need most. So the answer is a front: "
            "the plans that no other beats on one aim without losing on the other."
        )


def quickest_flow(desk: Desk, lesson: Lesson) -> None:
    scenario, flow = lesson.scenario, lesson.front.no_contraflow
    picture, words = picture_and_words("flow")
    with picture:
        figure("quickest-flow", diagrams.flow_picture(scenario, flow, "The quickest flow with no reversals"))
    with words:
        title(desk, 1, "The quickest flow")
        say(
            "First, reverse nothing and save nothing. Take a steady flow x of value v from source to sink, "
            "and keep sending it. The last of the Q vehicles arrives at"
        )
        if flow is None:
            st.latex(r"T = \frac{Q + \sum \tau_{ij}\, x_{ij}}{v}")
        else:
            _time_formula(scenario, flow)
        theorem("Theorem 1")
        if flow is None:
            say("Here no route leads to the sink as the arcs point, so only contraflow can help.")
        else:
            say("No arc is reversed yet, so the lanes that lead towards the source stay empty.")


def contraflow(desk: Desk, lesson: Lesson) -> None:
    scenario, flow = lesson.scenario, lesson.front.full_contraflow
    picture, words = picture_and_words("contraflow")
    shown = views = ("Auxiliary network", "Its quickest flow, on the real arcs")
    with words:
        title(desk, 2, "The quickest contraflow")
        if not desk.printing:
            view = st.radio("Picture", views, 1, horizontal=True, label_visibility="collapsed", key="view")
            shown = (view, view)
        say(
            "Algorithm 1 gives each road the capacity of both its directions: that is the auxiliary "
            "network. Then it finds the quickest flow there."
        )
        theorem("Theorem 4")
        say(narration.contraflow_gain(lesson))
        _time_formula(scenario, flow)
        say(narration.way_back(lesson), style="prose point")
    with picture:
        if views[0] in shown:
            figure("auxiliary-network", diagrams.auxiliary_picture(scenario))
        if views[1] in shown:
            figure("quickest-contraflow", diagrams.flow_picture(scenario, flow, "The quickest contraflow"))


def over_time(desk: Desk, lesson: Lesson) -> None:
    scenario, front = lesson.scenario, lesson.front
    flow = front.full_contraflow
    flows = {"Full contraflow": flow}
    if front.no_contraflow is not None:
        flows["No reversals"] = front.no_contraflow
    flows |= {f"Saving {path_name(scenario, plan.saved_arcs)}": plan.flow for plan in front.plans}
    picture, words = picture_and_words("time")
    with words:
        title(desk, 3, "Flow over time")
        theorem("Theorems 2 and 3")
        say(
            "So the steady flow splits into chains from source to sink. Each sends at its own rate from "
            "time 0, and stops just in time for its last vehicle to arrive at T."
        )
        if not desk.printing:
            flow = flows[st.selectbox("Flow", flows, key="timed-flow", label_visibility="collapsed")]
        figure("chain-table", figures.chain_table(scenario, flow))
        st.latex(formulas.evacuated_formula(scenario, flow))
        say(formulas.units_sentence(scenario, flow), style="aside")
    with picture:
        figure("chains", diagrams.chains_picture(scenario, flow))
        advice = "This is the full contraflow." if desk.printing else "Press Play, or drag the time."
        say(f"{advice} Each block is one repeat; the labels are transit times.", style="aside")


def _time_formula(scenario: Scenario, flow: Flow) -> None:
    st.latex(formulas.time_formula(scenario, flow))
    say(formulas.units_sentence(scenario, flow), style="aside")
