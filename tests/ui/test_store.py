import os

import pytest

from contraflow.model import Plan
from contraflow.storage.demos import load_demo
from contraflow.storage.workspaces import Figures, Pin
from contraflow.ui.dashboard import store
from contraflow.ui.dashboard.workspace import Workspace
from tests.ui.instances import town, town_setup


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("CONTRAFLOW_CACHE_DIR", str(tmp_path))
    return tmp_path / "workspaces"


def saved(key="browser/tab"):
    space = Workspace.on(*load_demo("paper"))
    space.pins.append(Pin("<b>", space.network, space.setup, Figures("<svg/>", {"a": "b"}, 1, [0], [0])))
    space.open(town(6), town_setup(6))
    space.edit(closed_arcs=(3,))
    space.edit(people=5)
    space.undo()
    space.pick(Plan((), (), 12.0, None))
    space.tool, space.tab, space.part, space.time_limit = "depot", "Orders", "Route", 5.0
    store.save(key, space)
    return space


def test_everything_comes_back_under_its_own_key_only():
    space = saved()
    loaded = store.load("browser/tab")
    assert vars(loaded.pins.pop()) == vars(space.pins.pop())
    assert store.contents(loaded) == store.contents(space)
    assert store.load("other/tab") is None


@pytest.mark.parametrize("content", [b"", b"[]", b'{"version": 99}', b'{"version": 1, "tool": "depot"}'])
def test_a_damaged_or_newer_file_is_passed_over(folder, content):
    saved()
    assert store.load("browser/tab")
    next(folder.glob("*.json")).write_bytes(content)
    assert store.load("browser/tab") is None


def test_old_work_is_forgotten(folder):
    saved("old")
    assert store.load("old")
    os.utime(next(folder.glob("*.json")), (0, 0))
    saved("new")
    assert store.load("new") and store.load("old") is None


def test_a_cache_folder_that_cannot_be_written_still_allows_a_reload(folder, tmp_path, monkeypatch):
    folder.write_text("in the way")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert saved().setup == store.load("browser/tab").setup
