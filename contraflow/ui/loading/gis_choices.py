"""Choosing a layer of an uploaded GIS file, and its features by an attribute."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st

from contraflow.readers.gis.files import GisFile, open_gis
from contraflow.readers.gis.layer import Layer

MAX_VALUES = 1000
_ALL = "All features"
_T = TypeVar("_T")


def remembered(slot: str, inputs: object, make: Callable[[], _T]) -> _T:
    """The last result, kept in this visitor's session for as long as the inputs stay the same."""
    kept = st.session_state.get(f"remembered-{slot}")
    if kept is None or kept[0] != inputs:
        kept = st.session_state[f"remembered-{slot}"] = inputs, make()
    return kept[1]


def uploaded_gis(files: Sequence[Any], slot: str) -> tuple[str, GisFile]:
    """Also a key for widgets that belong to these files."""
    key = f"{slot}-{hash(tuple(file.file_id for file in files))}"
    return key, remembered(slot, key, lambda: open_gis([(file.name, file.getvalue()) for file in files]))


def chosen_layer(gis: GisFile, kinds: Sequence[str], key: str) -> Layer:
    layers = {each.name: each for each in gis.holding(kinds)}
    name = None
    if len(layers) > 1:
        name = st.selectbox(
            "Layer",
            layers,
            format_func=lambda each: f"{each} ({layers[each].features:,})",
            key=f"{key}-layer",
        )
    return remembered(f"layer-{key.partition('-')[0]}", (key, name, kinds), lambda: gis.read(name, kinds))


def chosen_features(layer: Layer, key: str, *, suggest: bool) -> tuple[Layer | None, object]:
    """None until a value is chosen, and the choice itself. `suggest` starts on the likeliest attribute."""
    usable = remembered(
        "attributes",
        layer,
        lambda: [name for name in layer.attributes if 1 < len(set(layer.texts(name))) <= MAX_VALUES],
    )
    if not usable:
        return layer, None
    options = [_ALL, *usable]
    first = (suggest and layer.telling_attribute()) or _ALL
    attribute = st.selectbox("Choose features by", options, options.index(first), key=f"{key}-by-{suggest}")
    if attribute == _ALL:
        return layer, None
    counts = layer.values(attribute)
    values = st.multiselect(
        "Values",
        counts,
        format_func=lambda value: (value or "(empty)") + f" ({counts[value]:,})" * (counts[value] > 1),
        placeholder="Choose one or more",
        key=f"{key}-values-{attribute}",
    )
    chosen = layer.only([value in values for value in layer.texts(attribute)]) if values else None
    return chosen, (attribute, tuple(values))
