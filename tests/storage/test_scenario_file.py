import json
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from contraflow.model import Circle, ContraflowError, ScenarioError, Setup
from contraflow.solver import solve
from contraflow.storage.demos import DEMOS, demo_name, load_demo
from contraflow.storage.scenario_file import read_scenario, write_scenario
from contraflow.storage.setup_json import DEFAULTS
from tests.reports.town import town
from tests.storage.stored import EVERYTHING, FROM_HOME, STORED_V1, STORED_V2

CARRIED = (STORED_V1 / "carried.json").read_bytes()


def edited(**setup):
    document = json.loads(CARRIED)
    document["setup"] |= setup
    return json.dumps(document).encode()


@pytest.mark.parametrize(
    ("name", "front"),
    [
        ("carried", [(150, 7500), (250, 4535.294118)]),
        ("paper", [(3, 88 / 7), (7, 93 / 8), (8, 90 / 8)]),
        ("coquimbo", [(516, 7390.490196), (547, 7385.121569), (564, 7374.627451)]),
        ("liechtenstein", [(253, 3704.21875), (299, 3699.9375)]),
    ],
)
def test_version_1_files_give_the_fronts_they_gave(name, front):
    network, setup = read_scenario((STORED_V1 / f"{name}.json").read_bytes())
    plans = solve(setup.scenario(network), tolerance=0).plans
    assert [(plan.path_length, plan.quickest_time) for plan in plans] == [
        pytest.approx(each) for each in front
    ]


def test_version_2_files_open_whole():
    network, setup = read_scenario((STORED_V2 / "carried.json").read_bytes())
    assert setup == FROM_HOME and setup.departures.name == "survey.csv"
    assert dict(setup.scenario(network).homes) == {"m": 250.5, "s": 900}
    network, setup = read_scenario((STORED_V2 / "coquimbo.json").read_bytes())
    assert setup.population.total == pytest.approx(451_899, abs=1) and setup.scenario(network).from_home


def test_a_file_is_written_in_the_oldest_version_that_holds_it():
    old, new = (json.loads(write_scenario(town(), setup)) for setup in (EVERYTHING, FROM_HOME))
    assert (old["version"], new["version"]) == (1, 2)
    assert old["setup"] == json.loads(CARRIED)["setup"] | {"chosen_length": None}


def test_every_setting_is_stored():
    assert set(DEFAULTS) == {each.name for each in fields(Setup)}
    picked = replace(FROM_HOME, chosen_length=450.0)
    assert all(getattr(picked, name) != getattr(Setup(), name) for name in DEFAULTS)
    assert read_scenario(write_scenario(town(), picked))[1] == picked
    assert read_scenario(CARRIED)[1] == EVERYTHING
    assert read_scenario(write_scenario(town(), EVERYTHING)) == (town(), EVERYTHING)


@pytest.mark.parametrize("demo", DEMOS)
def test_a_bundled_network_is_named_not_carried(demo):
    data = write_scenario(*load_demo(demo))
    assert json.loads(data)["network"]["bundled"] == demo_name(load_demo(demo)[0])
    assert read_scenario(data) == load_demo(demo)


def test_a_changed_bundled_network_is_carried():
    network, setup = load_demo("paper")
    changed = replace(network, capacity=network.capacity * 2)
    assert read_scenario(write_scenario(changed, setup))[0] == changed != network


def test_unfinished_work_and_numpy_numbers_are_kept():
    setup = Setup(danger=(Circle((np.float64(0.001), 0.0)),), people=0, closed_arcs=(np.int64(3),))
    assert read_scenario(write_scenario(town(), setup))[1] == setup


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_file_saved_by_an_editor_reads_the_same(encoding):
    assert read_scenario(CARRIED.decode().replace("\n", "\r\n").encode(encoding))[1] == EVERYTHING


def test_whole_numbers_may_be_written_with_a_point():
    with_points = json.dumps(json.loads(CARRIED, parse_int=float)).encode()
    assert read_scenario(with_points) == read_scenario(CARRIED)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "it is empty"),
        (CARRIED[:400], "cut short"),
        (b"from,to,capacity,time\n", "not valid JSON at line 1, column 1"),
        (CARRIED.decode().encode("cp1252"), "line 5 is not UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"type": "FeatureCollection"}', 'does not say "format"'),
        (CARRIED.replace(b'"version": 1,', b'"version": 3, "new": 0,'), "newer Contraflow.*version 3"),
        (CARRIED.replace(b'"version": 1,', b'"version": true,'), "version is true"),
        (CARRIED.replace(b'"people": 7200,', b'"people": 1, "people": 2,'), '"people" appears twice'),
        (CARRIED.replace(b'"tail"', b'"tale"'), "network is damaged"),
        (edited(peopel=5), 'unknown key "peopel" .is "people" meant'),
        (edited(people="many"), 'setup.people is "many", but must be a number'),
        (edited(people=float("nan")), "setup.people is NaN"),
        (edited(people=10**400), "setup.people is 1000"),
        (edited(people_per_vehicle=0), "above 0"),
        (edited(tolerance=1), "below 1"),
        (edited(keep_one_lane="no"), "true or false"),
        (edited(title="\ud800"), "setup.title"),
        (edited(population={"bundled": "coquimbo"}), "a population of this network"),
        (edited(population={"people": [["s", -1]]}), r"people\[0\]\[1\] is -1"),
        (edited(departures={"times": [0, 9], "shares": [0.5, 0.2]}), "setup.departures is wrong.*falls"),
        (edited(shelters=[{"area": {"nodes": ["t"]}}]), 'lacks the key "places"'),
        (edited(depot="nowhere"), "a node id of the network"),
        (edited(closed_arcs=[0, 12]), r"closed_arcs\[1\] is 12, but must be a whole number from 0 to 11"),
        (edited(closed_arcs=[1.5]), "a whole number"),
        (edited(lane_counts=[[1]]), r"\[arc, lanes\]"),
        (edited(danger=[{"centre": [0, 91]}]), r"danger\[0\].centre\[1\] is 91"),
        (edited(safe=[{"polygon": [[[0, 0], [1, 1], [0, 0]]]}]), "three different corners"),
        (edited(safe=[{"nodes": ["t"], "radius": 5}]), 'unknown key "radius"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_file_is_refused_with_its_cause(data, cause):
    with pytest.raises(ScenarioError, match=cause):
        read_scenario(data)


@pytest.mark.parametrize(
    ("network", "cause"),
    [
        ({"bundled": "paper", "checksum": "00000000"}, "another edition"),
        ({"bundled": "atlantis"}, "coquimbo"),
    ],
)
def test_a_bundled_network_must_be_this_release_s(network, cause):
    document = {"format": "contraflow-scenario", "version": 1, "setup": {}, "network": network}
    with pytest.raises(ScenarioError, match=cause):
        read_scenario(json.dumps(document).encode())


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 20) | st.floats() | st.sampled_from(["s", "t", ""]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["nodes", "centre", "polygon"]), inner)
    ),
    max_leaves=8,
)


@pytest.mark.parametrize("key", DEFAULTS)
@given(value=VALUES)
def test_any_value_is_refused_clearly_or_survives_saving_again(key, value):
    try:
        network, setup = read_scenario(edited(**{key: value}))
        setup.scenario(network)
    except ContraflowError as error:
        assert str(error).endswith(".")
    else:
        assert read_scenario(write_scenario(network, setup)) == (network, setup)
