"""The fields in which the user says what an uploaded network does not."""

import contextlib
import re
from collections.abc import Sequence
from typing import Any

import streamlit as st

from contraflow.model import NetworkError
from contraflow.readers.files import is_layer_of_roads
from contraflow.readers.gis.files import GisFile, gis_of
from contraflow.readers.gis.layer import LINES, Layer
from contraflow.readers.gis.road_columns import guessed_columns, parse_columns
from contraflow.readers.gis.roads import has_osm_tags, likely_layer
from contraflow.readers.options import CHOICES, HELP, LABELS, UNIT_WORDS
from contraflow.readers.unpack import unpack_all

from .. import text
from .gis_choices import remembered

FIELDS = (
    "time_unit", "length_unit", "speed_unit", "capacity_basis", "capacity_period", "centroids", "decimal",
    "encoding", "crs", "where", "columns", "crossings", "main_roads", "all_links",
)  # fmt: skip
_SWITCHES = {"main_roads": "Main roads only", "all_links": "All links, even if not for cars"}
_ROLES = {
    "name": "Street name",
    "class": "Road class",
    "oneway": "One-way",
    "lanes": "Lanes, both directions",
    "speed": "Speed",
    "capacity": "Capacity, each direction",
}
_FROM_FILE = "As the file says"
_GIS_NAME = re.compile(r"(?i).*\.(shp|zip|gpkg|km[lz]|(geo)?json)(\.gz)?")


def option_fields(options: Sequence[str]) -> None:
    cells = [cell for _ in range(0, len(options), 3) for cell in st.columns(3)]
    for cell, option in zip(cells, options, strict=False):
        explained = text.markdown(f"{HELP[option][0].upper()}{HELP[option][1:]}.")
        common: dict[str, Any] = {"key": _key(option), "help": explained}
        if option in _SWITCHES:
            cell.checkbox(_SWITCHES[option], **common)
            continue
        label, common["placeholder"] = LABELS[option].capitalize(), _FROM_FILE
        if option in CHOICES:
            cell.selectbox(label, CHOICES[option], None, lambda each: UNIT_WORDS.get(each, each), **common)
        elif option == "capacity_period":
            cell.number_input(f"{label} (hours)", 0.001, 1000.0, None, 1.0, "%g", **common)
        else:
            cell.text_input(label, **common)


def chosen_options(picked: dict[str, Any]) -> dict[str, Any]:
    """What is in the fields, with what `line_choices` gave."""
    values = {option: st.session_state.get(_key(option)) for option in FIELDS}
    values = {option: value.strip() if isinstance(value, str) else value for option, value in values.items()}
    values |= picked | {"columns": picked.get("columns", {}) | parse_columns(values["columns"])}
    return {option: value for option, value in values.items() if value}


def _key(option: str) -> str:
    return "read-main-roads" if option == "main_roads" else f"read-{option}"


def line_choices(files: Sequence[Any]) -> dict[str, Any]:
    """For roads as lines: the layer, and what its attributes mean. A fault is left for the reader to say."""
    picked: dict[str, Any] = {}
    key = f"lines-{hash(tuple(file.file_id for file in files))}"
    with contextlib.suppress(NetworkError):
        gis = remembered("road-files", key, lambda: _opened(files))
        if gis is None or not (names := [each.name for each in gis.holding([LINES])]):
            return picked
        name = names[0]
        if len(names) > 1:
            first = names.index(likely_layer(gis) or name)
            name = picked["layer"] = st.selectbox("Layer with the roads", names, first, key=f"{key}-layer")
        layer = remembered("road-layer", (key, name), lambda: gis.read(name, [LINES]))
        if layer.attributes and not has_osm_tags(layer):
            picked["columns"] = _column_fields(layer, f"{key}-{name}")
    return picked


def _opened(files: Sequence[Any]) -> GisFile | None:
    if not any(_GIS_NAME.fullmatch(file.name) for file in files):
        return None
    unpacked = unpack_all((file.name, file.getvalue()) for file in files)
    return gis_of(unpacked) if is_layer_of_roads(unpacked) else None


def _column_fields(layer: Layer, key: str) -> dict[str, str]:
    """The roles that the user changed."""
    st.markdown(f"**{len(layer):,} lines.** Check which attribute gives what.")
    guessed, names = remembered("road-columns", layer, lambda: guessed_columns(layer)), list(layer.attributes)
    cells, changed = [*st.columns(3), *st.columns(3)], {}
    for cell, (role, label) in zip(cells, _ROLES.items(), strict=True):
        options = ["", *names]
        guess = guessed.get(role, "")
        name = cell.selectbox(
            label, options, options.index(guess), lambda each: each or "None", f"{key}-{role}"
        )
        if name != guess:
            changed[role] = name
    return changed
