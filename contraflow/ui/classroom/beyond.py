"""The last step: vehicles that start at home."""

from functools import partial

import streamlit as st

from contraflow.classroom import diagrams, figures, homes, plots
from contraflow.classroom.homes import Case, Route

from ..fields import bound
from .desk import HOME_PARTS, Desk
from .parts import chart, choose_part, figure, picture_and_words, say, title, warm
from .results import case_for


def homes_bar(desk: Desk) -> None:
    """In place of the choice of a network, since this step has a town of its own."""
    for index, home in enumerate(homes.HOMES):
        binding = bound(f"home-{home}", desk.homes[index], partial(desk.set_home, index))
        st.number_input(f"Vehicles at {home}", 1, homes.MOST_AT_HOME, width=145, **binding)
    say("This step has a small town of its own, with three homes. Responders must reach s.", style="aside")


def beyond_one_source(desk: Desk) -> None:
    warm(from_home=True)
    case = case_for(desk.homes)
    parts = (_promise, _bound, _schedule)
    for index in range(len(parts) if desk.printing else 1):
        picture, words = picture_and_words(f"beyond-{index}")
        with words:
            if index == 0:
                title(desk, 7, "Beyond one source")
            else:
                st.subheader(HOME_PARTS[index], anchor=False)
            show = parts[index if desk.printing else choose_part(desk, HOME_PARTS)]
            name, diagram, point = show(desk, case)
        with picture:
            figure(name, diagram)
            say(point, style="prose point")


def _promise(desk: Desk, case: Case) -> tuple[str, str, str]:
    """Each part writes its words, and returns its diagram's name, the diagram and the sentence under it."""
    route = case.promised
    say(
        "People live all over a town. To use the paper's model, merge the homes into one source that holds "
        "all their vehicles.",
        "But inside a source, travel is free. Every vehicle may start at whichever home has the best exit, "
        "and the streets between the homes never fill.",
    )
    figure("promise-table", figures.promise_table(case, route))
    say("No real plan is quicker than this one, but the best may be far slower, and save another path.")
    flow, saved = route.one_source.flow, route.plan.saved_arcs
    diagram = diagrams.flow_picture(case.scenario, flow, "All homes as one source", saved)
    return "one-source", diagram, homes.promise_sentence(case)


def _bound(desk: Desk, case: Case) -> tuple[str, str, str]:
    say(
        "Merge only a set S of homes, forget everyone else, and find the quickest contraflow. No schedule "
        "beats its time T(S), so the largest T(S) is a lower bound. With the arcs' directions fixed it is "
        "exact (Klinz; Hoppe and Tardos)."
    )
    route = _route(desk, case, case.promised)
    chosen = route.groups.index(route.binding) if desk.group is None else desk.group

    def choose(index: int) -> None:
        if 0 <= index < len(route.groups):
            desk.group = index

    figure("bound-table", figures.bound_table(case, chosen), choose)
    say("The set of all homes is the one source." + " Choose a row." * (not desk.printing), style="aside")
    group, saved = route.groups[chosen], route.plan.saved_arcs
    diagram = diagrams.flow_picture(case.scenario, group.flow, "One set of homes", saved, group.homes)
    return "bound", diagram, homes.group_sentence(route, group)


def _schedule(desk: Desk, case: Case) -> tuple[str, str, str]:
    say(
        "A schedule says who enters which road when. It is a maximum flow in a copy of the network for each "
        "short step of time, so rates may change. The Map page does the same for a city."
    )
    route = _route(desk, case, case.best)
    flow = route.plan.flow
    chart(desk, "schedule", partial(plots.schedule_chart, case.scenario, flow, route.bound))
    say("Height is the rate, and orange is on reversed arcs.", style="aside")
    figure("verdict-table", figures.verdict_table(case))
    diagram = diagrams.flow_picture(case.scenario, flow, "The schedule", route.plan.saved_arcs)
    return "from-home", diagram, homes.schedule_sentence(case, route)


def _route(desk: Desk, case: Case, default: Route) -> Route:
    if desk.printing:
        return default
    index = case.routes.index(default) if desk.route is None else desk.route

    def choose(chosen: int) -> None:
        desk.route, desk.group = chosen, None

    st.radio(
        "Saved path",
        range(len(case.routes)),
        format_func=lambda each: f"Saving {case.routes[each].name}",
        horizontal=True,
        label_visibility="collapsed",
        **bound("lesson-route", index, choose, given_as="index"),
    )
    return case.routes[index]
