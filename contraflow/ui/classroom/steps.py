"""The six steps of the lesson."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import streamlit as st

from contraflow.classroom import diagrams, figures, formulas, narration, plots
from contraflow.classroom.lesson import MAX_PATHS, Lesson, hull_edge_below, lp_file, path_name
from contraflow.model import Flow, Scenario
from contraflow.reports.words import count, number

from . import maths
from .desk import Desk
from .parts import figure, picture_and_words, say
from .results import lesson_for, sweep_for, trace_for

_LARGE_PLOT = (660, 440)
_SMALL_PLOT = (540, 255)


@dataclass(frozen=True)
class Step:
    label: str
    show: Callable[[Desk, Lesson], None]
    question: str
    """What an exercise asks before it shows the step."""
    needs_a_path: bool = True


def _quickest_flow(desk: Desk, lesson: Lesson) -> None:
    scenario, flow = lesson.scenario, lesson.front.no_contraflow
    picture, words = picture_and_words()
    with picture:
        figure("flow-picture", diagrams.flow_picture(scenario, flow, "The quickest flow with no reversals"))
    with words:
        st.subheader("The quickest flow", anchor=False)
        say(
            f"Q = {number(scenario.supply)} vehicles wait at the source {desk.draft.source} and must reach "
            f"the sink {desk.draft.sink}. An arc admits u vehicles per "
            f"{'hour' if scenario.network.road_units else 'unit of time'} and takes τ to cross.",
            "Take a steady flow x of value v and keep sending it. The last vehicle arrives at the time "
            "below, and the quickest flow is the x that makes it least (Theorem 1).",
        )
        if flow is None:
            st.latex(r"T = \frac{Q + \sum \tau_{ij}\, x_{ij}}{v}")
            say("Here no route leads to the sink as the arcs point, so only contraflow can help.")
        else:
            _time_formula(scenario, flow)
            say("No arc is reversed yet, so the lanes that lead towards the source stay empty.")


def _contraflow(desk: Desk, lesson: Lesson) -> None:
    scenario, flow = lesson.scenario, lesson.front.full_contraflow
    picture, words = picture_and_words()
    with words:
        st.subheader("The quickest contraflow", anchor=False)
        views = ("Auxiliary network", "Its quickest flow, on the real arcs")
        view = st.radio("Picture", views, index=1, horizontal=True, label_visibility="collapsed", key="view")
        say(
            "Algorithm 1 gives each road the capacity of both its directions: that is the auxiliary "
            "network. It finds the quickest flow there, and reverses an arc wherever the opposite one "
            "cannot carry that flow alone.",
            narration.contraflow_gain(lesson),
        )
        _time_formula(scenario, flow)
        say(narration.way_back(lesson), style="prose point")
    with picture:
        if view == views[0]:
            figure("flow-picture", diagrams.auxiliary_picture(scenario))
        else:
            figure("flow-picture", diagrams.flow_picture(scenario, flow, "The quickest contraflow"))


def _over_time(desk: Desk, lesson: Lesson) -> None:
    scenario, front = lesson.scenario, lesson.front
    flows = {"Full contraflow": front.full_contraflow}
    if front.no_contraflow is not None:
        flows["No reversals"] = front.no_contraflow
    flows |= {f"Saving {path_name(scenario, plan.saved_arcs)}": plan.flow for plan in front.plans}
    picture, words = picture_and_words()
    with words:
        st.subheader("Flow over time", anchor=False)
        say(
            "The steady flow splits into chains from source to sink. Each chain sends at its own rate from "
            "time 0, again and again, and stops just in time for its last vehicle to arrive at T."
        )
        flow = flows[st.selectbox("Flow", flows, key="timed-flow", label_visibility="collapsed")]
        figure("chain-table", figures.chain_table(scenario, flow))
        st.latex(formulas.evacuated_formula(scenario, flow))
        say(
            formulas.units_sentence(scenario, flow),
            "Press Play, or drag the time. Each block is one repeat; the labels are transit times.",
            style="aside",
        )
    with picture:
        figure("chains-picture", diagrams.chains_picture(scenario, flow))


def _saving_a_path(desk: Desk, lesson: Lesson) -> None:
    rows = lesson.rows
    first = next(index for index, row in enumerate(rows) if row.on_front)
    chosen = next((index for index, row in enumerate(rows) if row.name == desk.shown_path), first)
    row = rows[chosen]

    def choose(index: int) -> None:
        if 0 <= index < len(rows):
            desk.path = rows[index].name

    picture, words = picture_and_words()
    with picture:
        flow = row.plan.flow if row.plan else None
        figure("flow-picture", diagrams.flow_picture(lesson.scenario, flow, f"Saving {row.name}", row.arcs))
        say(narration.path_verdict(lesson, row), style="prose point")
    with words:
        st.subheader("Saving a path", anchor=False)
        listing = (
            "A path is dominated if another is as good in length and time, and better in one."
            if lesson.all_listed
            else f"There are more than {MAX_PATHS} paths, too many to list, so this is the front only."
        )
        say(f"Evacuees may not use the responders’ path. {listing} Choose a row or a point.")
        dots = figures.path_dots(lesson, chosen)
        scatter = plots.scatter(lesson.front, dots, _SMALL_PLOT, chord=hull_edge_below(lesson, row))
        figure("path-scatter", scatter, choose)
        figure("path-table", figures.path_table(lesson, chosen), choose)


def _algorithm_2(desk: Desk, lesson: Lesson) -> None:
    trace = trace_for(lesson.scenario)
    if not trace.iterations:
        st.warning("HiGHS did not finish the first MILP in time. Step 4 has the front, by the faster method.")
        maths.model_and_corrections()
        return
    last = len(trace.iterations) - 1
    index = min(desk.iteration, last)
    epsilon = trace.iterations[index].epsilon

    def move(to: int) -> None:
        desk.iteration = to

    picture, words = picture_and_words()
    with picture:
        dots = figures.iteration_dots(lesson, trace, index)
        figure("epsilon-scatter", plots.scatter(lesson.front, dots, _LARGE_PLOT, epsilon=epsilon))
        say(
            "Filled points are in L, faint ones have not been found, and the shaded part is too long.",
            style="aside",
        )
    with words:
        st.subheader(f"Algorithm 2, iteration {index + 1} of {last + 1}", anchor=False)
        say(
            "Ask the MILP for the quickest plan whose path is at most ε long. "
            "Keep it in a list L, lower ε, and repeat."
        )
        with st.container(horizontal=True, gap="xsmall"):
            st.button("Previous", disabled=index == 0, on_click=move, args=(index - 1,))
            st.button(
                "Next iteration", type="primary", disabled=index == last, on_click=move, args=(index + 1,)
            )
            st.download_button(
                "This MILP (.lp)",
                lambda: lp_file(lesson, epsilon),
                f"iteration-{index + 1}.lp",
                "text/plain",
                icon=":material/download:",
                on_click="ignore",
            )
        figure("iteration-table", figures.iteration_table(lesson, trace, index))
        say(*narration.iteration_story(lesson, trace, index), style="prose point")
        if any(each.dropped for each in trace.iterations):
            longest = " The lesson takes the longest." * lesson.all_listed
            say(f"Of equally quick paths the MILP may return any.{longest}", style="aside")
        elif index == last:
            say("No two answers were equally quick, so step 2d dropped nothing here.", style="aside")
            st.button("See a point being dropped", on_click=desk.choose, args=("tie",))
    maths.model_and_corrections()


def _changing_supply(desk: Desk, lesson: Lesson) -> None:
    result = sweep_for(lesson.scenario)
    picture, words = picture_and_words()
    with words:
        st.subheader("How the front changes with Q", anchor=False)
        say(
            "With few vehicles, the time is mostly the drive, and the lanes that a saved path takes are "
            "hardly missed. With many, Q / v takes over, and a longer path pays if it leaves more capacity."
        )
        supply = st.select_slider(
            "Try another Q", result.supplies, lesson.scenario.supply, format_func=number
        )
        figure("sweep-chart", plots.sweep_chart(result, supply))
        say("A bar shows when a path is on the front. Equally long paths share one.", style="aside")
        if not result.finished:
            st.warning("Time ran out, so the ends of the bars are rough and some may be missing.")
    with picture:
        tried = lesson_for(replace(lesson.scenario, supply=supply))
        figure("supply-scatter", plots.scatter(tried.front, figures.path_dots(tried), _LARGE_PLOT))
        say(
            f"At Q = {number(supply)} the front has {count(len(tried.front.plans), 'point')}.",
            style="prose point",
        )


def _time_formula(scenario: Scenario, flow: Flow) -> None:
    st.latex(formulas.time_formula(scenario, flow))
    say(formulas.units_sentence(scenario, flow), style="aside")


LESSON = {
    "1": Step(
        "Quickest flow",
        _quickest_flow,
        "With no arc reversed, how soon can all Q vehicles get from the source to the sink?",
        needs_a_path=False,
    ),
    "2": Step(
        "Contraflow",
        _contraflow,
        "Draw the auxiliary network and find its quickest flow. Which arcs are reversed, and can "
        "responders still get from the depot to the source?",
        needs_a_path=False,
    ),
    "3": Step(
        "Over time",
        _over_time,
        "Split the quickest contraflow into chains. When does each stop sending, and how many vehicles are "
        "safe when half the time has passed?",
        needs_a_path=False,
    ),
    "4": Step(
        "Saving a path",
        _saving_a_path,
        "List every path from the depot to the source, with its length and the quickest time if it is "
        "saved. Which paths are dominated?",
    ),
    "5": Step(
        "Algorithm 2",
        _algorithm_2,
        "Run Algorithm 2 on your list of paths. Which values does ε take, and can a point be dropped?",
    ),
    "6": Step(
        "Changing Q",
        _changing_supply,
        "Which paths are on the front when Q is very small, and which when it is very large?",
    ),
}
