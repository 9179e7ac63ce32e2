"""A list in the panel. Selecting an entry shows it on the map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st

from contraflow.model import Plan

from .. import text
from ..fields import bound
from ..map import Focus
from .workspace import Workspace

PAGE_SIZE = 20


@dataclass(frozen=True)
class Entry:
    title: str
    detail: str
    focus: Focus


def show_entries(space: Workspace, plan: Plan, name: str, entries: Sequence[Entry]) -> None:
    if not entries:
        return
    listing = st.container(key="entries")
    first = 0
    if len(entries) > PAGE_SIZE:
        first = PAGE_SIZE * (st.pagination(math.ceil(len(entries) / PAGE_SIZE), key=f"{name}-{id(plan)}") - 1)
    page = entries[first : first + PAGE_SIZE]
    selected = next((row for row, entry in enumerate(page) if space.selection == (plan, entry.focus)), None)

    def select(row: int | None) -> None:
        space.selection = None if row is None else (plan, page[row].focus)

    listing.radio(
        name,
        range(len(page)),
        format_func=lambda row: text.markdown(page[row].title),
        captions=["  \n".join(map(text.markdown, entry.detail.splitlines())) for entry in page],
        label_visibility="collapsed",
        width="stretch",
        **bound("entry", selected, select, given_as="index", variant=page),
    )
