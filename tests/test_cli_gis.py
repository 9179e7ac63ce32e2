"""Places from GIS files on the command line."""

import json

import pytest

from contraflow.cli import main
from tests.readers.gis_samples import GRID, geojson, line, point, spot, square, written
from tests.support import shared


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    zones = [square(-50, -50, 250, 50), square(-50, 150, 250, 250), square(750, -50, 850, 850)]
    files = written("shp", zones, "EPSG:25832", "zones", ZONE=list("ABC"))
    files |= written("gpkg", [point(800, 800), point(0, 800)], "EPSG:3857", "halls", CAP=[900, 600])
    files |= {"town.json": GRID, "shut.geojson": geojson((line((500, -50), (500, 650)), {}))}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    monkeypatch.chdir(tmp_path)

    def run(words):
        depot = "{1},{0}".format(*spot(400, 800))
        status = main(["solve", "town.json", "--depot", depot, "--supply", "600", "--json", *words.split()])
        out, errors = capsys.readouterr()
        return (None if status else json.loads(out)), errors

    return run


def test_the_command_line_takes_zones_and_closures(solve):
    words = "--source zones.shp --source-where ZONE=A,B --sink zones.shp --sink-where zone=c"
    (free, errors), (shut, _) = solve(words), solve(f"{words} --close shut.geojson")
    assert "--source: 2 features of zones.shp, with 4 junctions." in errors
    assert shut["plans"][-1]["quickest_time"] > 1.5 * free["plans"][-1]["quickest_time"]


def test_the_command_line_takes_shelters(solve):
    words = "--source zones.shp --source-where ZONE=A --population roads --shelter halls.gpkg=CAP"
    result, errors = solve(words)
    assert result["plans"] and "2 shelters of halls.gpkg, with 1,500 places" in errors
    assert solve(f"{words}/3")[0] is None


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--source zone.shp", "zone.shp cannot be opened"),
        ("--source zones.shp --source-layer x", "Set --source-layer to one of 'zones'"),
        ("--source zones.shp --source-where A", "Set --source-where to"),
        ("--source 1 --source-where ZONE=A", "--source-where is for a GIS file"),
        ("--source 1 --shelter halls.gpkg", "FILE=ATTRIBUTE"),
    ],
)
def test_the_command_line_names_its_own_flags(solve, words, message):
    assert message in solve(f"{words} --sink 25")[1]


def test_seaside_goes_from_its_three_shapefiles_to_a_plan(capsys):
    folder = shared("data/seaside")
    words = [folder / "road_network.shp", "--population", folder / "population_distribution.shp"]
    words += ["--sink", folder / "shelter_locations.shp", "--depot", "45.9935,-123.9215", "--json"]
    assert main(["solve", *map(str, words)]) == 0
    assert 600 < json.loads(capsys.readouterr().out)["plans"][-1]["quickest_time"] < 7200
