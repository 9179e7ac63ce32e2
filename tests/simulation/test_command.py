"""`--simulate` and `--sumo`, and what is said of a simulation."""

import json

import numpy as np
import pytest

from contraflow.cli import main
from contraflow.model.simulated import BEHAVIOURS, CASES, Run, Simulation
from contraflow.reports import simulated
from tests.simulation.towns import needs_uxsim, one_road, solved


@pytest.fixture
def command(tmp_path, capsys):
    table = tmp_path / "town.csv"
    table.write_text("from,to,capacity_vph,time_s\nd,h,1200,30\nh,t,1200,60\nt,h,1200,60\n")

    def run(*more):
        places = ["--source", "h", "--sink", "t", "--depot", "d", "--supply", "300"]
        return main(["solve", str(table), *places, *map(str, more)]), *capsys.readouterr()

    return run


@needs_uxsim
def test_the_json_and_the_report_have_all_six(command, tmp_path):
    status, out, _ = command("--simulate", "--json", "--export", tmp_path / "out")
    found = json.loads(out)["simulation"]
    assert status == 0 and list(found) == list(CASES)
    for case, drain in zip(CASES, (450, 900), strict=True):
        for way in BEHAVIOURS:
            figures = [found[case][way][key] for key in ("time_90", "time_100", "vehicles_out")]
            assert figures == pytest.approx([60 + 0.9 * drain, 60 + drain, 300], rel=0.03)
    report = (tmp_path / "out" / "report.html").read_text()
    assert "traffic simulator" in report and "survives" in report


@needs_uxsim
def test_a_run_that_is_cut_short_is_a_warning_and_no_time(command, monkeypatch):
    monkeypatch.setenv("CONTRAFLOW_SIMULATION_SECONDS", "0.01")
    _, out, errors = command("--simulate")
    assert "Time limit" in out and "300 inside" in out and errors.count("still inside") == 1


def test_sumo_files_are_written_also_for_a_network_without_positions(command, tmp_path):
    assert command("--sumo", tmp_path / "sumo")[0] == 0
    assert {path.name for path in tmp_path.glob("sumo/*.sumocfg")} == {
        "plan.sumocfg",
        "no-contraflow.sumocfg",
    }
    for wrong, words in [(("--sumo", tmp_path / "town.csv"), "a folder"), (("--seeds", 3), "Add --simulate")]:
        status, _, errors = command(*wrong)
        assert status and words in errors


def made_up(plan_times, unreversed=870):
    """Everyone arrives at once. A time of None is gridlock."""

    def run(case, way, seed, time):
        if time is None:
            return Run(case, way, seed, 300, 120, "gridlock", "Gridlock: 180 are still inside.")
        return Run(case, way, seed, 300, 300, arrivals=np.full(300, float(time)))

    runs = [run("no_contraflow", way, 1, unreversed) for way in BEHAVIOURS]
    for way, times in zip(BEHAVIOURS, plan_times, strict=True):
        runs += [run("plan", way, seed, time) for seed, time in enumerate(np.atleast_1d(times), 1)]
    return Simulation(tuple(runs), len(runs))


@pytest.mark.parametrize(
    ("times", "sentence"),
    [
        ((460, 708, 930), "all survives as planned, 40% unstaged and none on own routes (1 min slower)."),
        ((460, 460, None), "all unstaged and none on own routes (stuck)."),
        (
            (870, 930, 990),
            "survives: the plan is no quicker as planned, 1 min slower unstaged and 2 min slower",
        ),
    ],
)
def test_the_sentence_says_how_much_of_the_promised_405_seconds_survives(times, sentence):
    assert sentence in simulated.survival_sentence(*solved(one_road()), made_up(times))


def test_seeds_show_their_range_and_one_gridlock_takes_the_time_away():
    found = made_up(([660, 720, 900], 480, [480, None]))
    rows = {name: cells for name, *cells in simulated.time_rows(*solved(one_road()), found)}
    assert rows["As planned"][0] == "12 min (11 min to 15 min)"
    assert rows["Own routes"][:2] == ["Gridlock", "180 inside"]
    assert simulated.problems(found) == [
        "This plan, own routes (1 of 2 seeds). Gridlock: 180 are still inside."
    ]
