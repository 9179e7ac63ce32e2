"""What was assumed about the open network, and the class defaults that can be changed."""

import math

import pandas as pd
import streamlit as st

from contraflow.model import Network
from contraflow.model.plausibility import doubts
from contraflow.readers.defaults import (
    DEFAULTS_SOURCE,
    HIGHEST,
    LOWEST,
    STANDARD_DEFAULTS,
    ClassDefaults,
    apply_defaults,
    defaults_in_use,
)

from .. import text
from ..shell import guard

_TITLES = ("Lanes each way", "Speed (km/h)", "Vehicles per hour per lane")
_STEPS = (0.5, 1, 1)


def assumptions_panel(current: Network) -> Network | None:
    """Returns the same arcs with new capacities and times, in the run in which defaults were changed."""
    size = f"{len(current.nodes):,} junctions, {current.arc_count:,} arcs"
    st.markdown(f"**{text.markdown(current.name or 'This network')}**: {size}")
    for doubt in doubts(current):
        st.warning(text.markdown(doubt), icon=":material/warning:")
    if current.notes:
        st.markdown("\n".join(f"- {text.markdown(note)}" for note in current.notes))
    if in_use := defaults_in_use(current):
        with guard():
            return _defaults_editor(current, in_use)
    return None


def _defaults_editor(network: Network, in_use: dict[str, ClassDefaults]) -> Network | None:
    with st.form(f"class-defaults-{network.fingerprint}", border=False):
        st.markdown("**Road class defaults.** Lanes and speed apply only where the data gives none.")
        edited = st.data_editor(
            pd.DataFrame(in_use.values(), index=pd.Index(in_use, name="Road class"), columns=_TITLES),
            column_config={
                title: st.column_config.NumberColumn(min_value=low, max_value=high, step=step, format="%g")
                for title, low, high, step in zip(_TITLES, LOWEST, HIGHEST, _STEPS, strict=True)
            },
            disabled=["_index"],
            placeholder="not used",
            row_height=26,
            height="content",
            key=f"class-defaults-table-{network.fingerprint}",
        )
        with st.container(horizontal=True):
            apply = st.form_submit_button("Apply", key="apply-defaults", type="primary")
            restore = st.form_submit_button(
                "Restore the standard values", key="restore-defaults", disabled=_is_standard(in_use)
            )
    st.caption(text.markdown(DEFAULTS_SOURCE))
    if not (apply or restore):
        return None
    typed = {
        name: ClassDefaults(*row) for name, row in zip(in_use, edited.to_numpy(float).tolist(), strict=True)
    }
    changed = apply_defaults(network, STANDARD_DEFAULTS if restore else typed)
    if changed == network:
        st.info("No road rests on a value that you changed, so the network is as it was.")
        return None
    return changed


def _is_standard(in_use: dict[str, ClassDefaults]) -> bool:
    return all(
        math.isnan(value) or value == standard
        for name, values in in_use.items()
        for value, standard in zip(values, STANDARD_DEFAULTS.get(name, values), strict=True)
    )
