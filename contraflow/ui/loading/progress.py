"""Progress of a search or a download."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from contraflow.readers.osm.job import Progress

from .. import text

# The bar is half full after this long. Nobody knows how long a server will take, so it never fills.
TYPICAL_SECONDS = 10


@contextmanager
def progress_bar() -> Iterator[Progress]:
    slot = st.empty()

    def show(stage: str, seconds: float) -> None:
        slot.progress(seconds / (seconds + TYPICAL_SECONDS), text.markdown(f"{stage} ({seconds:.0f} s)"))

    try:
        yield show
    finally:
        slot.empty()
