from dataclasses import replace

import pytest
import shapely

from contraflow.model import ScenarioError, Setup
from contraflow.readers.gis.files import open_gis
from contraflow.readers.gis.places import pick_places
from tests.readers.gis_samples import GRID, geojson, line, point, square
from tests.readers.samples import read

TOWN = read(GRID, "town.geojson")


def picked(role, *features, places=None):
    pairs = (each if isinstance(each, tuple) else (each, {}) for each in features)
    return pick_places(open_gis([("a.geojson", geojson(*pairs))]).read().on(TOWN), TOWN, role, places)


def junctions(areas):
    return {node for area in areas for node in area.node_ids(TOWN)}


def test_a_zone_keeps_its_holes_and_loses_what_is_off_the_map():
    ring = square(-50, -50, 450, 450).difference(square(150, 150, 250, 250))
    zones = picked("danger", ring, square(9000, 0, 9900, 900))
    assert len(junctions(zones.areas)) == 8 and len(zones.areas) == 1 and "1 feature" in zones.notes[0]
    with pytest.raises(ScenarioError, match="none of this network's roads"):
        picked("danger", square(9000, 0, 9900, 900))


def test_every_part_of_a_feature_counts():
    pair = shapely.MultiPolygon([square(-9, -9, 9, 9), square(191, -9, 209, 9)])
    mixed = shapely.GeometryCollection([shapely.force_3d(pair, 450), point(800, 790)])
    assert len(junctions(picked("danger", mixed).areas)) == 3


def test_a_long_outline_is_simplified_and_holds_the_same_junctions():
    outline = point(0, 0).buffer(0.005, quad_segs=2000)
    (area,) = picked("danger", outline).areas
    inside = {
        node for node, xy in zip(TOWN.nodes, TOWN.xy, strict=True) if outline.contains(shapely.Point(xy))
    }
    assert junctions([area]) == inside and len(area.rings[0]) < 100


def test_shelters_take_names_and_places_and_share_no_junction():
    found = picked(
        "shelter",
        (point(810, 790), {"SHELTER_NAME": "School", "CAP": "1,200.0"}),
        (square(770, 810, 790, 830), {"SHELTER_NAME": "Gym", "CAP": 300}),
        (square(-10, 590, 210, 810), {"SHELTER_NAME": "Park", "CAP": 500}),
        places="cap",
    )
    assert [(each.name, each.places, len(junctions([each.area]))) for each in found.shelters] == [
        ("School and Gym", 1500, 1),
        ("Park", 500, 4),
    ]
    setup = replace(found, counts_people=True).added_to(Setup(people_per_vehicle=2.5))
    assert [each.places for each in setup.shelters] == [600, 200]
    assert len(found.added_to(setup).shelters) == 2
    with pytest.raises(ScenarioError, match=r"'cap' is empty for 1 shelter of a.geojson, such as 'Hall'"):
        picked("shelter", (point(0, 0), {"name": "Hall", "cap": None}), places="cap")


@pytest.mark.parametrize(
    ("shape", "arc_count"),
    [
        (line((-5, 206), (605, 195)), 6),
        (line((280, 204), (320, 204)), 2),
        (line((300, 170), (300, 230)), 2),
        (point(300, 210), 2),
        (square(250, 150, 350, 250), 2),
    ],
    ids=["along three blocks", "a bridge", "a barrier", "a point", "an area"],
)
def test_a_closure_closes_its_road_and_no_side_street(shape, arc_count):
    closed = picked("closed", shape).added_to(Setup()).all_closed_arcs(TOWN)
    assert TOWN.street[closed].tolist() == ["Row 200"] * arc_count
