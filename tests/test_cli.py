import gzip
import json
import signal
import socket
import subprocess
import sys
import threading
import urllib.request
from dataclasses import fields, replace

import pytest

from contraflow import solver
from contraflow.cli import main
from contraflow.commands.app import choose_port, exposure
from contraflow.commands.terminal import waiting
from contraflow.model import Flow, Plan, Scenario
from contraflow.readers import read_network
from contraflow.readers.options import CHOICES, ReadOptions, without_settings
from contraflow.storage.scenario_file import read_scenario, write_scenario
from tests.reports.town import SETUP, town
from tests.support import PAPER_ARCS, shared

PLACES = ["--source", "s", "--sink", "t", "--depot", "d", "--supply", "57"]
PAPER_FRONT = [(3, pytest.approx(88 / 7)), (7, pytest.approx(93 / 8)), (8, pytest.approx(90 / 8))]
COMMAND = [sys.executable, "-m", "contraflow"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs in a folder with paper.csv and town.json, and gives the exit status and both streams."""
    monkeypatch.chdir(tmp_path)
    rows = [("from", "to", "capacity", "time"), *PAPER_ARCS]
    (tmp_path / "paper.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    (tmp_path / "town.json").write_bytes(write_scenario(town(), SETUP))

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def answer(run):
    def answer(*words):
        status, out, err = run("solve", *words, "--json")
        assert (status, err) == (0, "")
        return json.loads(out)

    return answer


def points(answer):
    return [(plan["path_length"], plan["quickest_time"]) for plan in answer["plans"]]


@pytest.mark.parametrize("method", ["cuts", "milp"])
def test_json_has_the_paper_s_front(answer, method):
    found = answer("paper.csv", *PLACES, "--method", method, "--tolerance", 0)
    assert points(found) == PAPER_FRONT
    assert (found["no_contraflow_time"], found["full_contraflow_time"]) == pytest.approx((15.6, 10))
    assert (found["gap"], found["status"], found["chosen"]) == (pytest.approx(0, abs=1e-6), "proven", 2)
    first = found["plans"][0]
    assert (first["path"], first["saved_arcs"]) == (["d", "a", "s"], [10, 1])
    assert first["reversed_arcs"] == [flow["arc"] for flow in first["flows"] if flow["rate"] < 0]


@pytest.mark.parametrize(
    "name", [f"{town}-{case}" for town in ("monaco", "andorra", "kathmandu") for case in "1234"]
)
def test_reference_scenarios_are_answered_correctly(answer, name):
    (case,) = (each for each in json.loads(shared("bench/cases.json").read_text()) if each["name"] == name)
    path = shared(f"bench/networks/{case['network']}.csv.gz")
    found = answer(
        path,
        *("--source", ",".join(map(str, case["sources"])), "--sink", ",".join(map(str, case["sinks"]))),
        *(
            "--depot",
            case["depot"],
            "--supply",
            case["supply"],
            "--reversed-capacity",
            case["reversed_capacity"],
        ),
    )
    assert found["gap"] <= 0.005
    for key in ("no_contraflow_time", "full_contraflow_time"):
        assert found[key] == pytest.approx(case[key], rel=1e-6)
    for route in case["known_routes"]:
        best = min(time for length, time in points(found) if length <= route["path_length"])
        assert best * (1 - found["gap"]) <= route["quickest_time"] + 1e-3
    keys = ("sources", "sinks", "depot", "supply", "reversed_capacity")
    scenario = Scenario(read_network(path), **{key: case[key] for key in keys})
    for plan in found["plans"]:
        arcs, rates = zip(*((flow["arc"], flow["rate"]) for flow in plan["flows"]), strict=True)
        flow = Flow(arcs, rates, plan["quickest_time"], case["supply"])
        solver.check_plan(
            scenario, Plan(tuple(plan["path"]), tuple(plan["saved_arcs"]), plan["path_length"], flow)
        )


def test_the_table_is_readable_and_a_pipe_gets_nothing_else(run):
    status, out, err = run("solve", "--demo", "paper")
    assert (status, err) == (0, "")
    (row,) = (line for line in out.splitlines() if line.startswith("2 "))
    assert row.split()[:3] == ["2", "7", "11.63"]
    assert row.endswith("d > a > b > s")
    assert "1 h 5 min" in run("solve", "town.json")[1]


def test_a_name_cannot_steer_the_terminal(run, tmp_path):
    (tmp_path / "town.json").write_bytes(write_scenario(town(), replace(SETUP, title="a\x1b[2Jb")))
    assert run("solve", "town.json")[1].startswith("a [2Jb")


def test_options_override_stored_values(answer):
    assert points(answer("town.json")) == [(150, pytest.approx(7500)), (250, pytest.approx(3900))]
    assert points(answer("town.json", "--supply", 1800, "--depot", "m")) == [(50, pytest.approx(2100))]
    assert answer("--demo", "paper", "--reversed-capacity", 0)["full_contraflow_time"] == pytest.approx(15.6)


@pytest.mark.parametrize(
    "places",
    [
        ["--depot", "-0.0045,0.009", "--sink", "0.009, 0.018", "--source", "0.0,0.0001"],
        ["--source", "0,0@200"],
        ["--source", "s", "--source", "0.0,0.0;0.0001,0.0"],
    ],
)
def test_coordinates_are_places(answer, places):
    assert answer("town.json", *places)["plans"] == answer("town.json")["plans"]


def test_longitude_first_is_taken_when_only_that_is_on_the_network(answer):
    depots = ("47.1667,9.51", "9.51,47.1667")
    one, other = (answer("--demo", "liechtenstein", "--depot", depot)["plans"] for depot in depots)
    assert one == other


def test_an_export_reopens_on_the_same_front_and_plan(answer, tmp_path):
    first = answer(
        "paper.csv", *PLACES, "--plan", 2, "--slack", 0.05, "--deadline", 6, "--export", "out/plan"
    )
    names = {path.name for path in (tmp_path / "out/plan").iterdir()}
    assert names == {"scenario.json", "plan.geojson", "reversals.csv", "front.csv", "report.html"}
    (tmp_path / "paper.csv").unlink()
    again = answer("out/plan/scenario.json")
    assert again | {"solve_seconds": 0} == first | {"solve_seconds": 0}
    assert again["chosen"] == 1
    assert again["fewest_reversals"]["quickest_time"] <= 1.05 * 93 / 8
    assert 0 < again["out_by_deadline"]["no_contraflow"] < 57


@pytest.mark.parametrize("name", ["town.csv", "town.csv.gz"])
def test_a_converted_network_reads_back_the_same(run, tmp_path, name):
    assert run("convert", "town.json", name)[0] == 0
    assert read_network(name) == read_scenario((tmp_path / "town.json").read_bytes())[0]
    data = (tmp_path / name).read_bytes()
    assert b"from,to,capacity_vph,time_s" in (gzip.decompress(data) if name.endswith(".gz") else data)


def test_every_reader_option_is_offered(run, answer, tmp_path):
    text = run("convert", "--help")[1]
    assert all(f"--{each.name.replace('_', '-')}" in text for each in fields(ReadOptions))
    assert all(f"{{{','.join(choices)}}}" in text for choices in CHOICES.values())
    (tmp_path / "minutes.csv").write_text("from,to,capacity_vph,time\ns,t,60,1\nd,s,60,2\n")
    assert points(answer("minutes.csv", *PLACES, "--time-unit", "min")) == [(120, pytest.approx(58 * 60))]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solve", "Name one thing to solve"),
        ("solve town.json --demo paper", "Name one thing to solve"),
        ("solve --demo atlantis", "no demo called 'atlantis'"),
        ("solve missing.csv", "missing.csv"),
        ("solve missing.json", "missing.json"),
        ("solve paper.csv --source s", "Add --sink, --depot, --supply"),
        ("solve --demo paper --source x", "source 'x' is not a node"),
        ("solve --demo paper --source s,t", "overlap"),
        ("solve --demo paper --depot a,b", "names 2 junctions"),
        ("solve --demo paper --depot 1.5,2.5", "no longitudes and latitudes"),
        ("solve --demo paper --supply 0", "nobody to evacuate"),
        ("solve --demo paper --supply nan", "not a number"),
        ("solve --demo paper --reversed-capacity 2", "share from 0 to 1"),
        ("solve --demo paper --tolerance -1", "tolerance"),
        ("solve --demo paper --time-limit -1", "time limit"),
        ("solve --demo paper --plan 4", "no plan 4"),
        ("solve --demo paper --drive-limit 1", "Raise the limit"),
        ("solve --demo paper --export paper.csv", "is a file"),
        ("solve --demo paper --export paper.csv/out", "Cannot write"),
        ("solve --demo paper --decimal comma", "its own network"),
        ("solve town.json --depot 10.5,20.5", "km from the nearest road"),
        ("solve town.json --source d --depot s", "no route into"),
        ("solve town.json --sink d", "cannot be reached|no way"),
        ("convert paper.csv paper.csv", "is the file to read"),
        ("convert paper.csv town.json", "does not end in .csv"),
        ("app --port 99999", "from 1 to 65535"),
        ("evacuate", "invalid choice"),
    ],
)
def test_a_failure_is_one_line_on_standard_error(run, words, cause):
    status, out, err = run(*words.split())
    assert status in (1, 2)
    assert (out, err.count("\n")) == ("", 1)
    assert any(each in err for each in cause.split("|"))


def test_ctrl_c_keeps_what_was_found(run, monkeypatch):
    solve = solver.solve

    def interrupted(scenario, *, stop, on_progress, **options):
        def press_ctrl_c(front):
            if not stop.is_set():
                signal.raise_signal(signal.SIGINT)
                assert stop.wait(30)

        return solve(scenario, stop=stop, on_progress=press_ctrl_c, **options)

    monkeypatch.setattr(solver, "solve", interrupted)
    status, out, err = run("solve", "--demo", "paper", "--json")
    found = json.loads(out)
    assert (status, err, found["status"]) == (130, "", "stopped")
    assert points(found)[0] == PAPER_FRONT[0]
    assert found["gap"] > 0.005


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only(capsys, monkeypatch, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert waiting(lambda: threading.Event().wait(0.5), lambda: "Compiling", after=0) is False
    err = capsys.readouterr().err
    assert ("Compiling" in err and err.endswith(" \r")) if terminal else err == ""


def test_help_and_version_import_nothing_heavy():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--version"], capture_output=True, text=True
    )
    assert result.stdout.startswith("contraflow 0.")
    assert "numpy" not in result.stderr


def test_a_busy_port_is_named(run):
    with socket.create_server(("localhost", 0)) as busy:
        port = busy.getsockname()[1]
        status, _, err = run("--port", port, "--no-browser")
    assert status == 1
    assert f"Port {port} is in use" in err
    assert choose_port("localhost", port) == port


def test_serving_other_computers_says_what_it_exposes():
    assert [exposure(host, 8501) for host in ("localhost", "127.0.0.1", "::1")] == [None] * 3
    assert "no password" in exposure("0.0.0.0", 8501)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_the_app_starts_from_any_folder_and_stops_on_ctrl_c(tmp_path):
    with socket.create_server(("localhost", 0)) as free:
        port = free.getsockname()[1]
    words = [*COMMAND, "app", "--port", str(port), "--no-browser"]
    with subprocess.Popen(
        words, cwd=tmp_path, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True
    ) as app:
        try:
            assert f"http://localhost:{port}" in app.stdout.readline()
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert direct.open(f"http://localhost:{port}/_stcore/health", timeout=30).read() == b"ok"
            app.send_signal(signal.SIGINT)
            assert app.wait(30) == 0
        finally:
            app.kill()
    assert not list(tmp_path.iterdir())


def test_a_pick_is_stored_as_such_and_options_outrank_it(answer, tmp_path):
    answer("paper.csv", *PLACES, "--plan", 2, "--export", "out")
    _, setup = read_scenario((tmp_path / "out/scenario.json").read_bytes())
    assert (setup.chosen_length, setup.drive_limit) == (7, None)
    options = ([], ["--plan", 1], ["--drive-limit", 8])
    assert [answer("out/scenario.json", *each)["chosen"] for each in options] == [1, 0, 2]


def test_a_stored_limit_that_admits_no_plan_warns_and_a_typed_one_fails(run, tmp_path):
    (tmp_path / "tight.json").write_bytes(write_scenario(town(), replace(SETUP, drive_limit=60)))
    status, out, err = run("solve", "tight.json", "--export", "out")
    assert status == 0 and "1 *" in out
    for text in (err, (tmp_path / "out/report.html").read_text()):
        assert "2 min 30 s, is over the limit of 1 min. No plan is within it." in text
    status, _, err = run("solve", "town.json", "--drive-limit", 5)
    assert status == 1 and "the shortest possible drive is 150 seconds" in err


def test_only_the_command_line_names_flags(run, tmp_path):
    (tmp_path / "old.csv").write_bytes("from,to,capacity,time\ns,t,1,1\nd,ü,1,1\nü,s,1,1".encode("cp1252"))
    note = next(note for note in read_network("old.csv").notes if "encoding option" in note)
    assert "--" not in note and without_settings(note).endswith("save it as UTF-8.")
    assert "--encoding" in run("solve", "old.csv", *PLACES)[1]
    assert "--encoding" in run("solve", "old.csv", *PLACES, "--encoding", "utf-8")[2]
