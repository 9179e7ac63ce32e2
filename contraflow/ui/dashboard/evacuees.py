"""Who leaves: how many, from where and when."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from contraflow.model import ContraflowError, Departures, Network, ScenarioError
from contraflow.model.network import MAX_VALUE
from contraflow.model.presets import PRESETS
from contraflow.reports import words
from contraflow.storage.demos import bundled_population

from .. import text
from ..fields import bound, number_field
from .answers import Answer
from .widgets import note, setup_field, time_unit
from .workspace import Workspace

_MODELS = {True: "From their homes", False: "From one source"}
_TABLE = "table"


def count_field(space: Workspace, answer: Answer) -> None:
    """People from home. With one source, vehicles, which are the paper's supply."""
    setup = space.setup
    label, each = ("People", 1.0) if setup.from_home else ("Vehicles", setup.people_per_vehicle)
    shown = _people(space, answer) / each

    def change(count: float) -> None:
        space.edit(people=min(round(count * each, 9), MAX_VALUE), people_typed=True)

    step = 1000.0 if space.network.road_units else 1.0
    number_field(label, f"count-{label}", shown if each == 1 else round(shown, 1), change, step=step)


def _people(space: Workspace, answer: Answer) -> float:
    setup = space.setup
    follows = setup.from_home and setup.population and not setup.people_typed
    return round(answer.people.people) if follows and answer.people else setup.people


def show_evacuees(space: Workspace, answer: Answer) -> None:
    # Under another key it is closed, and does not lie over the dialog that it has opened.
    with st.popover("Who leaves", key=f"evacuees-{space.dialog}", on_change="rerun") as popover:
        if popover.open:
            _show_choices(space, answer)


def _show_choices(space: Workspace, answer: Answer) -> None:
    setup, people = space.setup, answer.people

    def switch(from_home: bool) -> None:
        space.edit(from_home=from_home, people=_people(space, answer) or setup.people)
        space.rest()

    binding = bound("model", setup.from_home, switch, given_as="default")
    st.segmented_control("Vehicles start", _MODELS, format_func=_MODELS.__getitem__, required=True, **binding)
    if not setup.from_home:
        note(
            "The paper's model: everyone starts at whichever exit of the danger area suits them. It leaves "
            "out the drive and the queues inside the area, the incident, shelters and getting ready."
        )
    elif people:
        _show_population(space, people.sentence)
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        if not setup.from_home:
            change = lambda count: space.edit(people=count, people_typed=True)  # noqa: E731
            number_field("People", "people", setup.people, change, step=1000.0)
        setup_field(
            space, "People per vehicle", "people_per_vehicle", low=0.1, high=1000, step=0.1, width=170
        )
        if setup.from_home and people:
            note(f"That makes {words.count(people.vehicles, 'vehicle')}.", "plain beside")
    if setup.from_home:
        _departures_field(space)


def _show_population(space: Workspace, sentence: str) -> None:
    setup, bundled = space.setup, bundled_population(space.network)
    follows = " The count follows the danger area." * bool(setup.population and not setup.people_typed)
    note(sentence + follows, "plain")
    if setup.population:
        note(" ".join(setup.population.notes))
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Upload a population…", on_click=setattr, args=(space, "dialog", "population"))
        if setup.population and setup.people_typed:
            st.button("Let the count follow the area", on_click=partial(space.edit, people_typed=False))
        if bundled and setup.population != bundled:
            st.button(
                "Use the bundled one", on_click=partial(space.edit, population=bundled, people_typed=False)
            )
        elif setup.population:
            count = round(setup.placement(space.network).people.sum()) or setup.people
            spread = partial(space.edit, population=None, people=count, people_typed=True)
            st.button("Spread them evenly", on_click=spread, help="Over the buildings or along the streets")


def _departures_field(space: Workspace) -> None:
    network, departures = space.network, space.setup.departures
    presets = {name: each for name, each in PRESETS.items() if network.road_units or each.departures.at_once}
    current = next((name for name, each in presets.items() if each.departures == departures), _TABLE)
    names = [*presets, *[_TABLE] * (current == _TABLE)]

    def change(index: int) -> None:
        if names[index] in presets:
            space.edit(departures=presets[names[index]].departures)

    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
        labels = [presets[name].label if name in presets else "Your table" for name in names]
        binding = bound("departures", names.index(current), change, given_as="index", variant=names)
        st.selectbox("Ready to leave", range(len(names)), format_func=labels.__getitem__, **binding)
        st.button("As a table…", on_click=setattr, args=(space, "dialog", "departures"))
    half, everyone = (words.duration(network, float(departures.time_for(share))) for share in (0.5, 1))
    timing = "" if departures.at_once else f"Half are ready after {half}, all after {everyone}. "
    note(timing + (f"{presets[current].source}." if current in presets else ""))


def show_departure_table(space: Workspace) -> None:
    # Imported late: the readers take seconds to load, and the first page does not need them.
    from ..loading.people import departures_panel

    typing, uploading = st.tabs(["Type it", "Upload it"], key="departure-ways")
    with typing:
        typed = _departure_editor(space)
    with uploading:
        uploaded = departures_panel(space.network)
    if departures := typed or uploaded:
        space.edit(departures=departures)
        space.dialog = None
        st.rerun()


def _departure_editor(space: Workspace) -> Departures | None:
    departures, (unit, scale) = space.setup.departures, time_unit(space.network)
    note("The share of the vehicles that is ready by each time. It rises evenly between rows.")
    rows = pd.DataFrame({"time": [time * scale for time in departures.times], "share": departures.shares})
    if departures.at_once:
        rows = pd.DataFrame({"time": [0.0, 15.0, 30.0], "share": [0.0, 0.5, 1.0]})
    columns = {
        "time": st.column_config.NumberColumn(f"Time{unit}", min_value=0),
        "share": st.column_config.NumberColumn("Share ready, from 0 to 1", min_value=0, max_value=1),
    }
    with st.form("departures", border=False):
        rows = st.data_editor(rows, num_rows="dynamic", column_config=columns, hide_index=True)
        if st.form_submit_button("Apply", type="primary"):
            try:
                return typed_departures(rows, space.network)
            except ContraflowError as error:
                st.error(text.markdown(error), icon=":material/error:")
    return None


def typed_departures(rows: pd.DataFrame, network: Network) -> Departures:
    rows = rows.dropna(how="all")
    if rows.isna().to_numpy().any():
        raise ScenarioError(
            "A row of the departure curve is half empty. Give it a time and a share, or delete it."
        )
    # The editor adds rows only at the end. They are checked as typed, so that a message quotes the user.
    rows = rows.sort_values("time", kind="stable")
    typed = Departures(tuple(rows["time"]), tuple(rows["share"]))
    return replace(typed, times=tuple(round(time / time_unit(network)[1], 6) for time in typed.times))


def show_population_upload(space: Workspace) -> None:
    from ..loading.people import population_panel

    whole = st.checkbox(
        "Evacuate everyone in the file, not only those in the danger area", not space.setup.danger
    )
    if population := population_panel(space.network):
        danger = () if whole else space.setup.danger
        space.edit(population=population, people_typed=False, from_home=True, danger=danger)
        space.dialog = None
        space.rest()
        st.rerun()
