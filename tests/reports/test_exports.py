import csv
import io
import json
import re
import shutil
import subprocess
from dataclasses import replace
from importlib import metadata
from pathlib import Path
from xml.etree import ElementTree

import pytest

from contraflow.model import Circle, Polygon
from contraflow.reports.drawing.svg_map import plan_svg
from contraflow.reports.exports import FILES
from contraflow.reports.release import release
from contraflow.storage.demos import load_demo
from tests.reports.reading import Page, export, rows
from tests.reports.town import SETUP, handover, town
from tests.support import paper_scenario

AWKWARD = [
    "`x`",
    "<img src=x onerror=alert(1)>",
    "${x}",
    "{{ 7*7 }}",
    "</svg></style>",
    "*a*",
    'a,"b";c',
    "काठमाडौं",
]
FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1+1", "\t=1+1"]


def test_the_spreadsheets_hold_plain_numbers():
    package = handover()
    first = rows("reversals.csv", package)[0]
    assert [
        first[key] for key in ("road", "length_m", "lanes", "vehicles", "from_node", "to_node", "arcs")
    ] == [*("High Street", "2000", "1", "1800", "s", "c", "4 5 6")]
    front = [(row["chosen"], row["path_length"], row["quickest_time"]) for row in rows("front.csv", package)]
    assert front == [("0", "150", "7500"), ("1", "250", "3900")]


@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_stays_text_in_a_spreadsheet(name):
    assert rows("reversals.csv", handover(town({"High Street": name})))[0]["road"] == "'" + name


@pytest.mark.parametrize("name", AWKWARD)
def test_a_name_stays_text_in_every_file(name):
    network = replace(town({"High Street": name}), name=name, credit=name, notes=(name,))
    package = handover(network, replace(SETUP, title=name, description=name))
    assert rows("reversals.csv", package)[0]["road"] == name
    assert name in [
        each["properties"]["name"] for each in json.loads(export("plan.geojson", package))["features"]
    ]
    page = Page(package)
    assert page.texts.count(name) >= 4
    assert page.tags == Page(handover(setup=replace(SETUP, description="plain"))).tags
    picture = ElementTree.fromstring(plan_svg(package.scenario, package.plan, package.setup, numbered=True))
    assert name in [each.text for each in picture.iter()]


def test_the_report_has_its_parts_and_asks_for_nothing():
    page = Page(handover(setup=replace(SETUP, deadline=2100)))
    for part in (
        "Everyone out in 1 h 5 min",
        "With no contraflow 2 h 5 min",
        "1,800 (50%) with this plan",
        "Turn left onto Back Lane",
        "Evacuees cross the responders' route",
        "The pure optimum reverses 3 lane-km in 2 corridors",
        "One more lane saves",
        "queues inside the danger area are not counted",
        "Drawn for the tests",
    ):
        assert part in page.text
    assert not page.tags & {"script", "img", "image", "iframe", "a", "use"}
    assert [value for name, value in page.attributes if name in ("src", "href")] == ["data:,"]
    assert not re.search(r"url\(|@import|\bnan\b", page.source)


def test_the_report_lists_the_what_ifs():
    square = Polygon((((0.0, 0.004), (0.001, 0.004), (0.001, 0.005), (0.0, 0.005)),))
    setup = replace(
        SETUP,
        danger=(Circle((0, 0), 200),),
        closed_areas=(square,),
        closed_arcs=(9,),
        fixed_arcs=(7,),
        lane_counts=((0, 2),),
        people_per_vehicle=2,
        keep_one_lane=True,
    )
    text = Page(handover(setup=setup)).text
    for part in (
        "Closed Cross Road between High Street and Back Lane; Back Lane",
        "May not be reversed Mill Lane",
        "High Street: 2 lanes",
        "1,800 vehicles",
    ):
        assert part in text


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [({"depot": "s"}, "inside the danger area"), ({"reversed_capacity": 0}, "This plan reverses no road.")],
)
def test_an_empty_list_gets_a_sentence(changes, sentence):
    package = handover(setup=replace(SETUP, **changes))
    assert sentence in Page(package).text
    assert all(export(name, package) for name in FILES)


def test_an_unfinished_search_is_flagged_on_the_first_page():
    package = handover()
    page = Page(replace(package, front=replace(package.front, status="stopped", gap=0.2)))
    assert page.text.index("Stopped early") < page.text.index("The choice")


def test_geojson_lines_run_with_the_traffic():
    package = handover()
    features = json.loads(export("plan.geojson", package))["features"]
    corridor, _ = (each for each in features if each["properties"]["kind"] == "corridor")
    longitudes = [point[0] for point in corridor["geometry"]["coordinates"]]
    assert longitudes == sorted(longitudes)
    assert longitudes[-1] == pytest.approx(2000 / 111_195, abs=1e-7)
    against = [each["properties"]["arc"] for each in features if each["properties"].get("reversed")]
    assert tuple(against) == package.plan.reversed_arcs


def test_what_version_1_exported_is_still_there():
    package, frozen = (
        handover(setup=replace(SETUP, closed_arcs=(1,), lane_counts=((5, 2),))),
        Path(__file__).parent / "exported_v1",
    )
    before, now = (
        json.loads(data) for data in ((frozen / "plan.geojson").read_bytes(), export("plan.geojson", package))
    )
    for old, new in zip(before.pop("features"), now["features"], strict=False):
        assert old["geometry"] == new["geometry"]
        assert old["properties"].items() <= new["properties"].items()
    assert before.items() <= now.items()
    for name in ("reversals.csv", "front.csv"):
        old_rows = list(csv.reader(io.StringIO((frozen / name).read_text("utf-8-sig"))))
        new_rows = csv.reader(io.StringIO(export(name, package).decode("utf-8-sig")))
        assert [row[: len(old_rows[0])] for row in new_rows] == old_rows


def test_the_report_is_written_from_a_clone_that_is_not_installed(monkeypatch):
    def not_installed(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "version", not_installed)
    release.cache_clear()
    assert re.search(r"Made with Contraflow \d+\.\d+", Page(handover()).text)


def test_a_network_without_positions_exports_without_a_map():
    package = handover(paper_scenario().network, replace(SETUP, people=57))
    assert {each["geometry"] for each in json.loads(export("plan.geojson", package))["features"]} == {None}
    assert "Map of the plan" not in Page(package).source
    assert rows("reversals.csv", package)[0]["length_m"] == ""


@pytest.mark.skipif(not shutil.which("ogrinfo"), reason="needs GDAL's ogrinfo")
@pytest.mark.parametrize(("demo", "system"), [("liechtenstein", "WGS 84"), ("paper", "Network diagram")])
def test_gdal_opens_the_geojson(demo, system, tmp_path):
    data = export("plan.geojson", handover(*load_demo(demo)))
    (tmp_path / "plan.geojson").write_bytes(data)
    result = subprocess.run(
        ["ogrinfo", "-so", "-al", tmp_path / "plan.geojson"], capture_output=True, text=True
    )
    assert (result.returncode, result.stderr) == (0, "")
    assert f"Feature Count: {len(json.loads(data)['features'])}" in result.stdout
    assert system in result.stdout
