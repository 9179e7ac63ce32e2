"""The steps about saved paths and their front."""

from dataclasses import replace
from functools import partial

import streamlit as st

from contraflow.classroom import diagrams, figures, narration, plots
from contraflow.classroom.examples import SUPPLY_MATTERS
from contraflow.classroom.lesson import MAX_PATHS, Lesson, hull_edge_below, lp_file, path_name
from contraflow.model import Plan
from contraflow.reports.words import count, duration, number

from . import maths
from .desk import CHANGING_Q, Desk
from .parts import chart, choose_part, figure, picture_and_words, say, theorem, title
from .results import lesson_for, sweep_for, trace_for


def saving_a_path(desk: Desk, lesson: Lesson) -> None:
    rows = lesson.rows
    first = next(index for index, row in enumerate(rows) if row.on_front)
    chosen = next((index for index, row in enumerate(rows) if row.name == desk.shown_path), first)
    row = rows[chosen]

    def choose(index: int) -> None:
        if 0 <= index < len(rows):
            desk.path = rows[index].name

    picture, words = picture_and_words("path")
    with picture:
        flow = row.plan.flow if row.plan else None
        figure("saved-path", diagrams.flow_picture(lesson.scenario, flow, f"Saving {row.name}", row.arcs))
        say(narration.path_verdict(lesson, row), style="prose point")
    with words:
        title(desk, 4, "Saving a path: the paper's Table 1")
        listing = (
            "A path is dominated if another is as good in length and time, and better in one."
            if lesson.all_listed
            else f"There are more than {MAX_PATHS} paths, too many to list, so this is the front only."
        )
        say(
            f"Evacuees may not use the saved path. {listing}"
            + " Choose a row or a point." * (not desk.printing)
        )
        dots, chord = figures.path_dots(lesson, chosen), hull_edge_below(lesson, row)
        chart(desk, "paths", partial(plots.scatter, lesson.front, dots, chord=chord), choose)
        figure("path-table", figures.path_table(lesson, chosen), choose)


def algorithm_2(desk: Desk, lesson: Lesson) -> None:
    trace = trace_for(lesson.scenario)
    if not trace.iterations:
        st.warning("HiGHS did not finish the first MILP in time. Step 4 has the front, by the faster method.")
        maths.model_and_corrections()
        return
    index = last = len(trace.iterations) - 1
    picture, words = picture_and_words("algorithm")
    with words:
        title(desk, 5, "Algorithm 2")
        say(
            "Ask the MILP for the quickest plan whose path is at most ε long. "
            "Keep it in a list L, lower ε, and repeat."
        )
        if not desk.printing:
            with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
                index = choose_part(desk, ["Iteration 1", *(str(k + 2) for k in range(last))])
                st.download_button(
                    "This MILP (.lp)",
                    partial(lp_file, lesson, trace.iterations[index].epsilon),
                    f"iteration-{index + 1}.lp",
                    "text/plain",
                    icon=":material/download:",
                    on_click="ignore",
                )
        step, dots = trace.iterations[index], figures.iteration_dots(lesson, trace, index)
        design = partial(plots.scatter, lesson.front, dots, height=240, found=step.kept, epsilon=step.epsilon)
        chart(desk, "algorithm-2", design)
        figure("iteration-table", figures.iteration_table(lesson, trace, index))
        theorem("Theorem 5")
    with picture:
        _plan_figure(f"iteration-{index + 1}", lesson, step.answer)
        say(" ".join(narration.iteration_story(lesson, trace, index)), style="prose point")
        if any(each.dropped for each in trace.iterations):
            longest = " The lesson takes the longest." * lesson.all_listed
            say(f"Of equally quick paths the MILP may return any.{longest}", style="aside")
        elif index == last:
            with st.container(horizontal=True, vertical_alignment="center"):
                say("No two answers were equally quick, so step 2d dropped nothing here.", style="aside")
                if not desk.printing:
                    st.button("See a point being dropped", on_click=desk.choose, args=("tie",))
    maths.model_and_corrections()


def changing_supply(desk: Desk, lesson: Lesson) -> None:
    result, supply = sweep_for(lesson.scenario), lesson.scenario.supply
    picture, words = picture_and_words("supply")
    with words:
        title(desk, 6, "How the front changes with Q")
        say(
            "With few vehicles the time is mostly the drive, so fast roads count. With many, Q / v takes "
            "over, and wide ones do."
        )
        if not desk.printing:
            supply = st.select_slider("Try another Q", result.supplies, supply, format_func=number)
        tried = lesson_for(replace(lesson.scenario, supply=supply))
        chart(desk, "supplies", partial(plots.sweep_chart, result, supply))
        chart(
            desk, "front", partial(plots.scatter, tried.front, figures.supply_dots(tried, result), height=210)
        )
        if not result.finished:
            st.warning("Time ran out, so the ends of the bars are rough and some may be missing.")
    with picture:
        plan, scenario = tried.front.plans[-1], tried.scenario
        _plan_figure("quickest-plan", tried, plan)
        say(
            f"At Q = {number(supply)} the front has {count(len(tried.front.plans), 'point')}. The quickest "
            f"saves {path_name(scenario, plan.saved_arcs)} and takes "
            f"{duration(scenario.network, plan.quickest_time)}.",
            style="prose point",
        )
        borrowed = desk.printing and desk.choice_for(CHANGING_Q) != desk.choice
        say(
            "This is another network: on the paper's, the front hardly changes with Q. " * borrowed
            + "A bar shows when the point with its number is on the front.",
            style="aside",
        )
        if not desk.printing and desk.choice_for(CHANGING_Q) != SUPPLY_MATTERS:
            st.button("See a network made for this step", on_click=desk.choose, args=(SUPPLY_MATTERS,))


def _plan_figure(name: str, lesson: Lesson, plan: Plan | None) -> None:
    flow, saved = (plan.flow, plan.saved_arcs) if plan else (None, ())
    words = f"Saving {path_name(lesson.scenario, saved)}" if plan else "The network"
    figure(name, diagrams.flow_picture(lesson.scenario, flow, words, saved))
