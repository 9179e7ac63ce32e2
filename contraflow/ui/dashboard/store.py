"""Keeps each browser tab's workspace in the cache folder, so that a reload or a restart loses nothing."""

import logging
from concurrent.futures import Future, ThreadPoolExecutor, wait
from copy import copy
from dataclasses import fields
from typing import Any
from weakref import WeakValueDictionary

from contraflow.storage.workspaces import INSPECT, Work, load_work, save_work

from .tools import TOOLS
from .workspace import Workspace

_log = logging.getLogger(__name__)
# One writer keeps the saves in order, and keeps a large network's from holding up the page.
_writer = ThreadPoolExecutor(1, thread_name_prefix="contraflow-store")
_saving: WeakValueDictionary[str, Future[None]] = WeakValueDictionary()


def contents(work: Work) -> dict[str, Any]:
    """A copy of what `save` stores, to tell whether it has changed."""
    return {each.name: copy(getattr(work, each.name)) for each in fields(Work)}


def save(key: str, space: Workspace) -> None:
    if earlier := _saving.get(key):
        earlier.cancel()
    _saving[key] = _writer.submit(_save, key, Work(**contents(space)))


def load(key: str) -> Workspace | None:
    """None if nothing usable is stored under the key."""
    if pending := _saving.get(key):
        wait([pending])
    if (work := load_work(key)) is None:
        return None
    work.tool = work.tool if work.tool in TOOLS else INSPECT
    return Workspace(**contents(work))


def _save(key: str, work: Work) -> None:
    try:
        save_work(key, work)
    except Exception:
        _log.exception("The workspace could not be saved, so a reload would lose it")
