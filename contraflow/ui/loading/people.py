"""A population or a departure curve from the user's own files."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from contraflow.model import Departures, Network, Population
from contraflow.readers.options import SECONDS, UNIT_WORDS, setting
from contraflow.readers.population import UnclearChoice, read_departures, read_population
from contraflow.readers.population.counts import ONE_EACH
from contraflow.readers.population.grids import MAX_CELLS
from contraflow.readers.unpack import MAX_UPLOAD_BYTES, MEGABYTE
from contraflow.reports import words

from .. import text
from ..shell import explain

T = TypeVar("T")

_TEXT_OPTIONS = {
    "crs": ("Coordinate system", "EPSG:32719"),
    "encoding": ("Encoding", "cp1250"),
}
_QUESTIONS = {"layer": "Which layer or file?", "column": "Which column?"}


def population_panel(network: Network) -> Population | None:
    """The population, in the run in which the user confirms it."""
    files = st.file_uploader(
        "A table (CSV, xlsx), points or polygons (GeoPackage, shapefile, GeoJSON), or a GeoTIFF grid",
        accept_multiple_files=True,
        max_upload_size=MAX_UPLOAD_BYTES // MEGABYTE,
        key="population-files",
    )
    st.caption(
        "A table has the columns node and vehicles, or lat, lon and people. Add all parts of a shapefile, or "
        f"zip them. A grid such as WorldPop or GHSL is read only where the network is, "
        f"up to {MAX_CELLS:,} cells."
    )
    population = _read("population", files, network, read_population, {}) if files else None
    if population is not None:
        noun = "vehicle" if population.in_vehicles else "resident"
        found = f"{words.count(population.total, noun)} at {words.count(len(population.people), 'junction')}."
        st.success(text.markdown(found), icon=":material/groups:")
        if population.unplaced:
            missed = f"Another {words.number(population.unplaced, 0)} are beyond the network's reach."
            st.warning(text.markdown(missed), icon=":material/warning:")
        st.caption(text.markdown(" ".join(population.notes)))
    use = st.button("Use this population", key="use-population", type="primary", disabled=population is None)
    return population if use else None


def departures_panel(network: Network) -> Departures | None:
    """The curve, in the run in which the user confirms it."""
    file = st.file_uploader("A table (CSV, xlsx) of time and share", max_upload_size=5, key="departures-file")
    st.caption(
        "The share that is ready by each time, rising to 1 or 100%; "
        "or the percentage that leaves in each interval."
    )
    curve, options = None, {}
    if file and network.road_units:
        label = "Times are in (unless the header says)"
        options["time_unit"] = st.radio(
            label, tuple(SECONDS), 0, UNIT_WORDS.__getitem__, "departures-unit", horizontal=True
        )
    if file and (curve := _read("departures", [file], network, read_departures, options)):
        half, everyone = (words.duration(network, float(curve.time_for(share))) for share in (0.5, 1))
        st.success(
            text.markdown(f"Half are ready after {half}, and everyone after {everyone}."),
            icon=":material/schedule:",
        )
    use = st.button("Use this curve", key="use-departures", type="primary", disabled=curve is None)
    return curve if use else None


def _read(
    kind: str, files: list[Any], network: Network, read: Callable[..., T], options: dict[str, Any]
) -> T | None:
    """Reads the files, and asks whatever the reader needs to know, one question after the other."""
    upload = "-".join(file.file_id for file in files)
    # Every run goes through the same questions again, so each attempt is kept until the files change.
    if st.session_state.get(f"{kind}-read", (None,))[0] != (upload, network):
        st.session_state[f"{kind}-read"] = (upload, network), {}
    attempts = st.session_state[f"{kind}-read"][1]
    while True:
        asked = tuple(options.items())
        if asked not in attempts:
            attempts[asked] = _attempt(read, files, network, options)
        outcome = attempts[asked]
        if not isinstance(outcome, UnclearChoice | str):
            return outcome
        option, answer = _ask(outcome, f"{kind}-{upload}-{asked}", options)
        if not answer:
            return None
        options = options | {option: answer}


def _attempt(
    read: Callable[..., T], files: list[Any], network: Network, options: dict[str, Any]
) -> T | UnclearChoice | str:
    try:
        with st.spinner("Reading the file", show_time=True):
            return read([(file.name, file.getvalue()) for file in files], network, **options)
    except UnclearChoice as question:
        # A traceback would keep the file's content in the session.
        return UnclearChoice(question.cause, question.option, question.choices)
    except Exception as error:
        return explain(error)


def _ask(problem: UnclearChoice | str, key: str, answered: dict[str, Any]) -> tuple[str, str | None]:
    """The option that would mend the problem and the user's answer, if there is either."""
    if isinstance(problem, UnclearChoice):
        label = text.markdown(f"{problem.cause} {_QUESTIONS[problem.option]}")
        return problem.option, st.selectbox(label, problem.choices, None, _choice_label, key)
    message = st.empty()
    option = next(
        (
            each
            for each in ("crs", "decimal", "encoding")
            if setting(each) in problem and each not in answered
        ),
        "",
    )
    answer = None
    if option == "decimal":
        answer = st.selectbox("Decimal mark", ("point", "comma"), None, key=key)
    elif option:
        label, example = _TEXT_OPTIONS[option]
        answer = st.text_input(label, key=key, placeholder=f"Such as {example}").strip()
    if not answer:
        message.error(text.markdown(problem), icon=":material/error:")
    return option, answer


def _choice_label(choice: str) -> str:
    return "None: each is one person" if choice == ONE_EACH else choice
