"""`contraflow solve` for people who leave from home."""

import json
import re
from pathlib import Path

import pytest

from contraflow.storage.scenario_file import read_scenario
from tests.test_cli import PLACES, answer, points, run  # noqa: F401

# ruff: noqa: F811

HOMES = ["paper.csv", "--population", "homes.csv", "--sink", "t", "--depot", "d"]


@pytest.fixture(autouse=True)
def files(run):
    Path("homes.csv").write_text("node,vehicles\ns,40\na,17\n")
    Path("curve.csv").write_text("time,share\n0,0\n100,1\n")


def test_with_everyone_at_the_incident_the_front_is_the_paper_s(answer):
    found = answer("paper.csv", *PLACES, "--incident", "s", "--tolerance", 0)
    assert points(found) == [
        pytest.approx(each, rel=0.02) for each in ((3, 88 / 7), (7, 93 / 8), (8, 90 / 8))
    ]
    assert (found["incident"], found["placed_by"], found["vehicles"]) == ("s", "streets", 57)


@pytest.mark.parametrize(
    ("more", "vehicles"),
    [([], 57), (["--source", "s,b"], 40), (["--supply", 114], 114), (["--people-per-vehicle", 3], 57)],
)
def test_the_file_is_the_area_unless_one_is_given(answer, more, vehicles):
    found = answer(*HOMES, *more, "--incident", "s")
    assert found["vehicles"] == pytest.approx(vehicles)
    for plan in found["plans"]:
        assert plan["path"][-1] == "s" and 0 < plan["time_90"] < plan["quickest_time"]
        into_t = [flow["vehicles"] for flow in plan["flows"] if flow["arc"] in (6, 7, 8, 9, 12, 13)]
        assert sum(into_t) == pytest.approx(vehicles)


def test_shelters_stand_in_for_the_sink_and_a_curve_delays_everyone(answer):
    shelters = ["--shelter", "b=20", "--shelter", "t=37"]
    found = answer(*HOMES[:3], "--depot", "d", *shelters, "--departures", "curve.csv")
    assert [each["vehicles"] for each in found["shelters"]] == pytest.approx([20, 37])
    assert 100 < found["plans"][-1]["quickest_time"] < 110


def test_people_who_are_left_out_are_counted_and_warned_of(run):
    Path("homes.csv").write_text("node,vehicles\ns,40\nt,5\nnowhere,3\nisland,2\n")
    Path("paper.csv").write_text(Path("paper.csv").read_text() + "\nisland,rock,1,1\n")
    status, out, err = run("solve", *HOMES, "--json")
    counts = [json.loads(out)[key] for key in ("vehicles", "already_safe", "unplaced", "stranded")]
    assert (status, counts) == (0, [40, 5, 3, 2])
    assert "No way out for 2 vehicles" in err and "3 people in the file could not be placed" in err


def test_the_table_has_both_times_and_one_source_says_what_it_leaves_out(run):
    assert "90% out  Everyone out" in run("solve", *HOMES)[1]
    _, out, _ = run("solve", "paper.csv", *PLACES, "--source", "a")
    assert "90% out" not in out and "One source:" in out


def test_the_version_within_the_posts_is_reported_and_exported(answer):
    found = answer("town.json", "--posts", 0, "--export", "out")
    staffed, optimum = found["within_posts"], found["plans"][found["chosen"]]
    assert (staffed["posts"], staffed["reversed_arcs"], staffed["path"]) == ([], [], optimum["path"])
    assert staffed["quickest_time"] > optimum["quickest_time"]
    assert len(Path("out/reversals.csv").read_text().splitlines()) == 1
    assert read_scenario(Path("out/scenario.json").read_bytes())[1].posts == 0
    assert "Posts to staff" in Path("out/report.html").read_text(encoding="utf-8")
    late = answer("town.json", "--posts", 9, "--set-up", 600)["within_posts"]
    assert late["posts"] and optimum["quickest_time"] < late["quickest_time"] < staffed["quickest_time"]


def test_an_export_from_home_opens_as_the_same_front(answer):
    found = answer("town.json", "--source", "s,m,n", "--departures", "visitors", "--export", "out")
    assert points(answer("out/scenario.json")) == points(found)
    assert "incident" not in answer("out/scenario.json", "--one-source")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([*HOMES[:3], "--depot", "d", "--shelter", "t=50"], "50.*57|57.*50"),
        ([*HOMES, "--incident", "x"], "incident 'x' is not a node"),
        ([*HOMES, "--departures", "soon"], "at-once, visitors"),
        ([*HOMES, "--departures", "gone.csv"], "gone.csv cannot be opened"),
        ([*HOMES, "--population-column", "day"], "--population-column to 'vehicles'"),
        ([*HOMES, "--one-source"], "no use for --population"),
        ([*HOMES, "--departures-unit", "h"], "--departures-unit is for a file"),
        (["paper.csv", "--population", "roads", "--sink", "t", "--depot", "d"], "Add --source, --supply"),
        (["town.json", "--depot", "s", "--incident", "d"], "incident"),
    ],
)
def test_bad_input_gets_one_line_with_its_cause(run, words, cause):
    status, out, err = run("solve", *words)
    assert (status, out, err.count("\n")) == (1, "", 1) and re.search(cause, err)
