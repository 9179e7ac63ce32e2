"""Buildings and water."""

import gzip
import json

import numpy as np
import pytest
import shapely

from contraflow.model.buildings import building_coverage, buildings_cover
from contraflow.model.geometry import locator
from contraflow.paths import DATA_DIR
from contraflow.storage.networks import bundled_network, unpack_network
from data.build import build
from tests.readers.osm_maps import elements, read_map
from tests.readers.samples import position, read
from tests.support import shared

STREET = ([41, 45, 49], {"highway": "residential"})


def is_wet(network, node):
    return any(area.contains(shapely.Point(position(node))) for area in network.water.areas)


def test_buildings_weigh_on_the_nearest_junction_by_their_storeys():
    def block(corner):
        return [corner, corner + 1, corner + 11, corner + 10, corner]

    ways = [
        STREET,
        (block(51), {"building": "yes"}),
        (block(57), {"building": "house", "building:levels": "3"}),
        (block(27), {"building": "garage"}),
        (block(151), {"building": "yes"}),  # too far from any road
        (block(21), {}),
    ]
    courtyard = ([("way", 6, "outer")], {"type": "multipolygon", "building": "apartments"})
    network = read_map(ways, {38: {"building": "house"}}, [courtyard])
    assert dict(zip(network.nodes, network.buildings, strict=True)) == {"41": 1 + 4, "49": 3 + 1}
    assert buildings_cover(network, [0, 1]) and not buildings_cover(read_map(ways[:2]), [0, 1])


@pytest.mark.parametrize(("coast", "sea", "land"), [([20, 25, 29], 35, 15), ([29, 25, 20], 15, 35)])
def test_the_sea_is_on_the_right_of_its_coast(coast, sea, land):
    road = ([land - 5, land, land + 4], {"highway": "residential"})
    network = read_map([road, (coast, {"natural": "coastline"})])
    assert is_wet(network, sea) and not is_wet(network, land)


def test_an_island_in_the_sea_and_one_in_a_lake():
    network = read_map([STREET, ([30, 60, 69, 39, 30], {"natural": "coastline"})])
    assert is_wet(network, 15) and is_wet(network, 75) and not is_wet(network, 55)
    shores = [([51, 101, 109], {}), ([51, 59, 109], {}), ([73, 93, 97, 77, 73], {})]
    members = [("way", 2, "outer"), ("way", 3, "outer"), ("way", 4, "inner")]
    network = read_map([STREET, *shores], relations=[(members, {"type": "multipolygon", "natural": "water"})])
    assert is_wet(network, 65) and not is_wet(network, 85) and not is_wet(network, 35)


def test_a_lake_that_runs_out_of_the_download_is_on_the_side_without_roads():
    shore = [None, {"lon": 9.511, "lat": 46}, {"lon": 9.511, "lat": 48}, None]
    members = [{"type": "way", "ref": 9, "role": "outer", "geometry": shore}]
    lake = {"type": "relation", "id": 1, "members": members, "tags": {"natural": "water"}}
    network = read(json.dumps({"elements": [*elements([STREET]), lake]}))
    assert is_wet(network, 75) and not is_wet(network, 35)


def test_a_tangled_shore_is_left_undrawn_and_the_roads_are_read():
    scribble = np.random.default_rng(0).integers(100, 300, 5000).tolist()
    network = read_map([STREET, ([*scribble, scribble[0]], {"natural": "water"})])
    assert not network.water and "not drawn" in network.notes[-1] and network.arc_count == 2


def test_rivers_are_lines_unless_they_run_underground():
    network = read_map(
        [STREET, ([5, 95], {"waterway": "river"}), ([7, 97], {"waterway": "canal", "tunnel": "yes"})]
    )
    assert [list(river.coords) for river in network.water.rivers] == [[position(5), position(95)]]


@pytest.mark.parametrize(
    ("name", "wet"),
    [
        ("coquimbo", (-71.3, -29.92)),
        ("liechtenstein", (9.5203, 47.2437)),
        ("liechtenstein-2", (9.5203, 47.2437)),
    ],
)
def test_the_bundled_networks_have_their_water(name, wet):
    network = bundled_network(name)
    water = shapely.union_all(network.water.areas)
    assert water.contains(shapely.Point(wet)) and shapely.contains_xy(water, *network.xy.T).sum() <= 5
    assert network == unpack_network((DATA_DIR / f"{name}.json.gz").read_bytes())


def test_in_2013_the_houses_of_balzers_were_mapped_and_those_of_ruggell_were_not():
    network = bundled_network("liechtenstein-2")
    balzers, ruggell = (locator(network).nodes_within(at, 800) for at in ((9.5, 47.066), (9.5246, 47.2413)))
    assert building_coverage(network, balzers) > 0.9 and building_coverage(network, ruggell) < 0.2
    assert building_coverage(network, np.empty(0, dtype=int)) == 0


def test_the_script_makes_the_bundled_files():
    made = build(shared("data/may-bundle"))
    for name in ("liechtenstein-2", "paper"):
        assert unpack_network(made[f"{name}.json.gz"]) == bundled_network(name)
    for name in ("coquimbo", "liechtenstein"):
        areas = json.loads(gzip.decompress(made[f"{name}.water.json.gz"]))["areas"]
        outlines = sum(shapely.Polygon(np.reshape(area[0], (-1, 2))).area for area in areas)
        assert outlines == pytest.approx(
            sum(each.area for each in bundled_network(name).water.areas), rel=0.02
        )
