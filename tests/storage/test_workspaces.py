"""Workspaces as earlier releases stored them. Never write the samples again."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from contraflow import solve
from contraflow.storage.workspaces import load_work, save_work

KEY = "0123456789abcdef/0123abcd"
HERE = Path(__file__).parent


@pytest.fixture
def stored(tmp_path, monkeypatch):
    def stored(version):
        monkeypatch.setenv("CONTRAFLOW_CACHE_DIR", str(tmp_path))
        shutil.copytree(HERE / f"stored_v{version}" / "workspaces", tmp_path / "workspaces")
        return load_work(KEY)

    return stored


def scenarios(work):
    return [(each.network, each.setup) for each in (*work.past, work.now, *work.future, *work.pins)]


def test_version_1_opens_whole_and_gives_the_fronts_that_it_gave(stored):
    work = stored(1)
    assert (len(work.past), len(work.future), work.time_limit, work.radii) == (5, 1, 30, {"safe": 120})
    assert (work.tool, work.tab, work.part) == ("close_road", "Orders", "Posts")
    assert [(pin.name, pin.figures.rows["Plan"]) for pin in work.pins] == [
        ("Paper <b>", "2 of 3"),
        ("Gridtown", "1 of 1"),
    ]
    fronts = json.loads((HERE / "stored_v1" / "workspace-fronts.json").read_text())
    for (network, setup), expected in zip(scenarios(work), fronts, strict=True):
        assert not (setup.from_home or setup.sensible)
        plans = solve(setup.scenario(network)).plans
        np.testing.assert_allclose([[plan.path_length, plan.quickest_time] for plan in plans], expected)

    save_work(KEY, work)
    assert scenarios(load_work(KEY)) == scenarios(work)


def test_version_2_keeps_homes_shelters_and_posts(stored):
    work = stored(2)
    setup = work.now.setup
    assert (work.tool, work.tab, work.part, len(work.past)) == ("add_shelter", "People", "Shelters", 2)
    assert (setup.from_home, setup.sensible, setup.posts, setup.set_up) == (True, True, 12, 600)
    assert (setup.population.bundled, setup.departures.all_ready) == ("coquimbo", 1800)
    assert [(each.name, each.places) for each in setup.shelters] == [("Stadium", 800)]
    assert setup.scenario(work.now.network).from_home
