"""The arc table, edited in place beside its diagram."""

from dataclasses import asdict, replace

import streamlit as st

from contraflow.classroom.diagrams import network_picture
from contraflow.classroom.draft import MAX_CELL, MAX_ROWS, Draft
from contraflow.classroom.places import with_workable_places
from contraflow.model import ContraflowError
from contraflow.readers.files import read_files
from contraflow.readers.options import without_settings
from contraflow.reports.words import count, duration

from .. import text
from ..shell import explain
from .desk import OWN, Desk
from .parts import component, figure, pick_one, picture_and_words, say, warm
from .results import lesson_for

MAX_UPLOAD_MB = 1


def editor(desk: Desk) -> None:
    picture, table = picture_and_words("editor")
    # The table comes first and has a fixed place, so that typing never waits for the rest.
    with table:
        _places(desk)
        _table(desk)
        _upload(desk)
    with picture:
        network_figure(desk.draft)
        _outcome(desk)


def network_figure(draft: Draft) -> None:
    if (network := draft.network()) is not None:
        figure("network", network_picture(network, draft.source, draft.sink, draft.depot))


def _places(desk: Desk) -> None:
    draft, network = desk.draft, desk.draft.network()
    with st.container(horizontal=True, wrap=False):
        for role in ("source", "sink", "depot"):
            current = getattr(draft, role)

            def move(node: str, role: str = role) -> None:
                desk.edit(replace(desk.draft, **{role: node}))  # type: ignore[arg-type]

            nodes = sorted({current, *(network.nodes if network else ())}, key=lambda node: (len(node), node))
            pick_one(role.capitalize(), {node: node for node in nodes}, current, move)


def _table(desk: Desk) -> None:
    key, draft = f"arc-table-{desk.table_version}", desk.draft

    def typed() -> None:
        if (rows := st.session_state[key].get("rows")) is not None:
            try:
                desk.edit(desk.draft.with_rows(rows))
            except ContraflowError as error:
                desk.notice = str(error)

    units = (" (per hour)", " (s)") if draft.road_units else ("", "")
    data = {
        "rows": draft.rows,
        "problems": [asdict(problem) for problem in draft.problems()],
        "heads": ["From", "To", f"Capacity{units[0]}", f"Time{units[1]}"],
        "mostRows": MAX_ROWS,
        "longestCell": MAX_CELL,
    }
    component("table", key, data, on_rows_change=typed)


def _upload(desk: Desk) -> None:
    key = f"arc-file-{desk.table_version}"

    def uploaded() -> None:
        if (file := st.session_state[key]) is None:
            return
        try:
            network = read_files([(file.name, file.getvalue())])
            draft = with_workable_places(Draft.of_network(network, desk.draft.supply))
        except Exception as error:
            desk.notice = without_settings(explain(error))
            return
        desk.choose(OWN)
        desk.edit(draft)
        notes = [without_settings(note) for note in network.notes]
        if not {"s", "t", "d"} <= set(network.nodes):
            notes.append("Check the source, the sink and the depot: they are guesses.")
        if not (network.through.all() and network.reversible.all()):
            notes.append("In the lesson, every node may be passed and every arc reversed.")
        desk.notice = " ".join(notes)

    st.file_uploader(
        "Or upload an arc table (CSV or xlsx) with the columns from, to, capacity and time",
        key=key,
        on_change=uploaded,
        max_upload_size=MAX_UPLOAD_MB,
    )


def _outcome(desk: Desk) -> None:
    draft = desk.draft
    if problems := draft.problems():
        rows = len({problem.row for problem in problems})
        st.info(
            f"The diagram leaves out {count(rows, 'unfinished row')}. The lesson goes on once all are done."
        )
    elif not desk.is_hidden("4"):
        warm(from_home=False)
        try:
            front = lesson_for(draft.scenario()).front
        except ContraflowError as error:
            st.warning(text.markdown(error))
        else:
            network = front.scenario.network
            points = (
                f"({duration(network, plan.path_length)}, {duration(network, plan.quickest_time)})"
                for plan in front.plans
            )
            say(f"The front{' so far' * (not front.proven)}, as (length, time): {', '.join(points)}.")
