"""The orders on the page: the residents' routes, the posts' cards, and the lanes to check on the ground."""

from functools import partial
from typing import Any

import streamlit as st

from contraflow.model.scenario import MAX_LANES
from contraflow.reports import words
from contraflow.reports.exports import ORDER_FILES, PURPOSES, Handover
from contraflow.reports.orders.cards import Card, cards
from contraflow.reports.orders.clock import clock_note
from contraflow.reports.orders.lanes import RoadToCheck, guesses_sentence, roads_to_check
from contraflow.reports.orders.notices import destination, notices, time_sentence

from .. import text
from ..map import Focus, Mark, Neighbourhood, Stretch
from .answers import Answer
from .entries import Entry, show_entries
from .residents import DIVIDING, checks_task, residents_task, result_of, with_orders
from .widgets import note, table
from .workspace import Workspace

PRINTED = "orders.html"


def show_download(space: Workspace, answer: Answer) -> None:
    front, plan, export = answer.front, answer.plan, ORDER_FILES[PRINTED]
    assert front and plan
    handover = Handover(space.setup, front, plan, b"")
    st.download_button(
        "Orders to print: commander, posts, residents",
        lambda: export.write(with_orders(handover, checks=True)),
        PRINTED,
        export.mime,
        key="print-orders",
        help=PURPOSES[PRINTED],
        on_click="ignore",
        type="tertiary",
        icon=":material/print:",
        disabled=not answer.final,
    )


def show_residents(space: Workspace, answer: Answer) -> None:
    scenario, plan = answer.scenario, answer.plan
    assert scenario and plan
    if not (residents := result_of(space, residents_task(space, answer), DIVIDING)):
        return
    note(time_sentence(scenario, residents), "sentence")
    entries = []
    for each in notices(scenario, residents):
        focus = Focus(each.arcs, nodes=each.neighbourhood.nodes)
        end, many = (
            destination(scenario, space.setup, residents, each),
            words.count(each.group.total, "vehicle"),
        )
        detail = f"{many}. {each.route}. {end}."
        if space.selection == (plan, focus):
            waves = "; ".join(f"{digits} at {time}" for digits, time in each.waves)
            stages = f"By the last digit of the number plate: {waves}." * bool(waves)
            detail = "\n".join([f"{many}. {stages}", *each.steps, end])
        entries.append(Entry(f"{each.label}. {each.name}: leave {each.leave}", detail, focus))
    show_entries(space, plan, "Routes for residents", entries)
    note(f"{clock_note(space.network)} Within its time, each neighbourhood leaves in stages.")


def residents_on_map(space: Workspace, answer: Answer) -> dict[str, Any]:
    task = residents_task(space, answer)
    if not (task and task.result and answer.scenario):
        return {}
    found = tuple(
        Neighbourhood(each.name, each.neighbourhood.nodes, each.arcs, f"leave {each.leave}", each.label)
        for each in notices(answer.scenario, task.result)
    )
    return {"layer": "neighbourhoods", "neighbourhoods": found}


def show_cards(space: Workspace, answer: Answer) -> None:
    scenario, plan = answer.scenario, answer.plan
    assert scenario and plan
    if not (residents := result_of(space, residents_task(space, answer), DIVIDING)):
        return
    found = cards(scenario, residents)
    posts, spare = sum(each.is_post for each in found), sum(each.is_spare for each in found)
    crossings = words.count(len(found) - posts, "crossing")
    sentence = f"{words.count(posts, 'post')}, and {crossings} of the responders' route."
    sentence += f" The residents' routes can do without {spare} of the posts." * bool(spare)
    note(sentence + " Pick one to read its card." * bool(found), "sentence")
    entries = []
    for card in found:
        focus = Focus(node=card.node)
        detail = _in_full(card) if space.selection == (plan, focus) else card.role
        entries.append(Entry(f"{card.label}. {card.place}{' (spare)' * card.is_spare}", detail, focus))
    show_entries(space, plan, "Posts and crossings", entries)


def cards_on_map(space: Workspace, answer: Answer) -> dict[str, Any]:
    task = residents_task(space, answer)
    if not (task and task.result and answer.scenario):
        return {}
    found = cards(answer.scenario, task.result)
    return {
        "marks": tuple(Mark(c.node, c.label, "post" if c.is_post else "crossing", c.place) for c in found)
    }


def _in_full(card: Card) -> str:
    responders = f"Responders: {card.responders}" * bool(card.responders)
    roads = f"Roads: {', '.join(map(str, card.arms))}."
    return "\n".join(filter(None, [roads, card.when, *card.block, *card.send, responders]))


def show_checks(space: Workspace, answer: Answer) -> None:
    scenario, plan = answer.scenario, answer.plan
    assert scenario and plan
    checks = result_of(space, checks_task(space, answer), "Trying a lane more and fewer on each busy guess…")
    if checks is None:
        return
    note(guesses_sentence(scenario, plan, checks), "sentence")
    for road in _roads(space, answer):
        with st.container(gap=None, key=f"check-{road.label}"):
            st.button(
                text.markdown(f"{road.label}. {road.name}: guessed {road.guess}"),
                f"show-{road.label}",
                help="Show it on the map",
                type="tertiary",
                icon=":material/location_searching:",
                on_click=setattr,
                args=(space, "selection", (plan, Focus(road.check.arcs))),
            )
            note(road.where)
            table([["If it has", "Ideal", "Orders"], *map(list, road.cases)])
        _show_choices(space, road)


def checks_on_map(space: Workspace, answer: Answer) -> dict[str, Any]:
    return {"bottlenecks": tuple(Stretch(each.check.arcs, each.label) for each in _roads(space, answer))}


def _roads(space: Workspace, answer: Answer) -> list[RoadToCheck]:
    task = checks_task(space, answer)
    if not (task and task.result and answer.scenario and answer.plan):
        return []
    residents = residents_task(space, answer)
    return roads_to_check(answer.scenario, answer.plan, residents.result if residents else None, task.result)


def _show_choices(space: Workspace, road: RoadToCheck) -> None:
    check = road.check
    field = f"lanes-of-{check.arcs[0]}"

    def count(lanes: float | None = None) -> None:
        counted = dict.fromkeys(check.all_arcs, st.session_state[field] if lanes is None else lanes)
        space.edit(lane_counts=tuple(sorted((dict(space.setup.lane_counts) | counted).items())))

    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        st.button(
            "Confirm", f"confirm-{field}", icon=":material/check:", on_click=partial(count, check.lanes)
        )
        st.number_input(
            f"Lanes of {road.label}{' each way' * bool(check.opposite)}",
            0.0,
            float(MAX_LANES),
            check.lanes,
            0.5 if check.opposite else 1.0,
            "%g",
            field,
            label_visibility="collapsed",
            width=125,
        )
        meaning = (
            "Lanes each way; 0.5 is one lane for both directions." if check.opposite else "Lanes in all."
        )
        st.button("Correct", f"correct-{field}", help=meaning, on_click=count)
