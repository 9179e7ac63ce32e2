import numpy as np
import pytest
import shapely

from contraflow.model import NetworkError
from contraflow.model.parts import parts_of
from contraflow.readers import read_network
from tests.readers.gis_samples import geojson, line, point, square, written
from tests.readers.samples import arcs, read
from tests.support import shared

STREET = line((0, 0), (1000, 0))


def roads(*features, **options):
    pairs = (each if isinstance(each, tuple) else (each, {}) for each in features)
    return read(geojson(*pairs), "roads.geojson", **options)


def says(network, words):
    return any(words in note for note in network.notes)


def parts(network):
    return len(set(parts_of(network).tolist()))


@pytest.mark.parametrize(
    ("side", "arc_count", "part_count"),
    [
        (line((1000, 0), (1000, 500)), 4, 1),
        (line((1001, 0.5), (1000, 500)), 4, 1),
        (line((500, 0), (500, 500)), 6, 1),
        (line((500, 1.5), (500, 500)), 6, 1),
        (line((500, -1.5), (500, 500)), 6, 1),
        (line((500, 5), (500, 500)), 4, 2),
        (line((1000, 0), (0, 0)), 2, 1),
        (line((1000, 0), (1100, 0), (1100, 100), (1000, 0)), 6, 1),
    ],
    ids=["ends", "gap", "T", "short", "beyond", "apart", "drawn twice", "loop"],
)
def test_lines_meet_where_they_nearly_do(side, arc_count, part_count):
    network = roads(STREET, side)
    assert (network.arc_count, parts(network)) == (arc_count, part_count)
    assert (network.tail != network.head).all()


def test_a_road_in_very_short_pieces_keeps_its_length():
    network = roads(*(line((east, 0), (east + 1.5, 0)) for east in np.arange(0, 60, 1.5)))
    # Only the two loose ends are drawn in, by one piece each.
    assert network.length_m.tolist() == [1.5] * 2 * 38


def test_crossings_are_bridges_only_where_junctions_are_drawn():
    across = line((550, -300), (550, 300))
    sides = [line((east, 0), (east, 200)) for east in range(100, 1000, 100)]
    assert parts(roads(STREET, across)) == 1 and parts(roads(STREET, across, crossings="bridge")) == 2
    bridged = roads(STREET, across, *sides)
    assert parts(bridged) == 2 and says(bridged, "1 place, taken as bridges")
    assert parts(roads(STREET, across, *sides, crossings="join")) == 1


def test_lines_that_end_on_different_levels_do_not_meet():
    ground = [(line((0, 0), (east, 0)), {"F_ZLEV": 0, "T_ZLEV": 0}) for east in (-500, 500)]
    bridge = [(line((0, 0), (0, north)), {"F_ZLEV": 1, "T_ZLEV": 0}) for north in (-500, 500)]
    assert parts(roads(*ground, *bridge)) == 2


@pytest.mark.parametrize("extension", ["shp", "gpkg", "geojson", "kml"])
def test_a_councils_attributes(extension):
    shapes = [STREET, line((1000, 0), (1000, 500)), line((0, 0), (0, 500)), line((0, 500), (1000, 500))]
    files = written(
        extension, shapes, "EPSG:4326" if extension == "kml" else "EPSG:25832",
        FULLNAME=["High St", "Mill Lane", "Back Lane", "Old Line"],
        FUNC_CLASS=["Principal Arterial", "Local", "Local", "Railroad"],
        NUM_LANES=[4, 2, 0, 0], SPEED_MPH=[45, 25, None, None], ONEWAY=["B", "TF", "FT", None],
    )  # fmt: skip
    network = read(files)
    assert arcs(network, "street", "lanes", "capacity", "time") == {
        ("1", "2"): ("High St", 2, 3000, 50),
        ("2", "1"): ("High St", 2, 3000, 50),
        ("3", "2"): ("Mill Lane", 2, 1200, 45),
        ("1", "4"): ("Back Lane", 1, 600, 60),
    }
    assert says(network, "closed to cars: 1 line ('Railroad')") and not network.credit
    assert read(files, all_links=True).arc_count == 6
    assert read(files, where="func_class=local").arc_count == read(files, main_roads=True).arc_count == 2


def test_the_user_says_what_the_attributes_mean():
    street = STREET, {"SPUREN": 2, "V": "50 km/h", "RICHT": 2, "KAP": 9000, "name": "x"}
    columns = "lanes_each_way=SPUREN, speed=V, oneway=RICHT, capacity=KAP, name="
    with pytest.raises(NetworkError, match=r"not clear what '2' in 'RICHT' means"):
        roads(street, columns=columns)
    network = roads(street, columns=f"{columns},against=2", capacity_period=10, capacity_basis="lane")
    assert arcs(network, "street", "capacity", "time") == {("2", "1"): ("", 1800, 72)}
    with pytest.raises(NetworkError, match="has no attribute 'nope'"):
        roads(street, columns={"name": "nope"})


def test_a_direction_may_be_a_compass_point_or_part_of_a_name():
    back = line((1000, 500), (1000, 0))
    assert roads((STREET, {"direction": "two-way"}), (back, {"direction": "north"})).tail.tolist() == [
        0,
        1,
        1,
    ]
    assert roads((STREET, {"DIRECTION": "N"}), (back, {"DIRECTION": "North"})).arc_count == 4


def test_a_speed_without_a_unit_is_asked_about_where_both_are_used():
    in_england = shapely.LineString([(-1, 52), (-1.01, 52)])
    assert roads((STREET, {"speed": 30})).speed_kph[0] == 30
    with pytest.raises(NetworkError, match="the speed unit option"):
        roads((in_england, {"speed": 30}))
    assert roads((in_england, {"speed": 30}), speed_unit="mph").speed_kph[0] == 48.3


def test_an_overpass_turbo_export_is_read_by_its_tags():
    way = {"@id": "way/1", "highway": "primary", "lanes": "3", "oneway": "-1", "maxspeed": "30 mph"}
    ring = square(1000, 0, 1050, 50), {"@id": "way/2", "highway": "primary", "junction": "roundabout"}
    path = line((0, 0), (0, 99)), {"@id": "way/3", "highway": "footway"}
    network = roads((STREET, way), ring, path)
    assert network.lanes.tolist() == [3, 1, 1] and network.speed_kph[0] == 48.3 and parts(network) == 1
    assert "OpenStreetMap" in network.credit
    gated = line((0, 0), (500, 0), (1000, 0)), way
    assert parts(roads(gated, (point(500, 0), {"@id": "node/1", "barrier": "bollard"}))) == 2


def test_tags_that_gdal_packed_into_one_attribute():
    tags = {"osm_id": "1", "highway": "primary", "other_tags": '"oneway"=>"yes","lanes"=>"2"'}
    assert roads((STREET, tags)).lanes.tolist() == [2]


@pytest.mark.parametrize("directed", [True, False])
def test_an_osmnx_geopackage(directed):
    ends = (
        {"u": [7, 8, 8], "v": [8, 7, 9]}
        if directed
        else {"u": [7, 9], "v": [8, 8], "from": [8, 8], "to": [7, 9]}
    )
    shapes = [STREET, STREET.reverse(), line((1000, 0), (1000, 500))][not directed :]
    tags = {"highway": ["primary"] * 3, "lanes": ["4", "4", "['2', '3']"], "oneway": [False, False, True]}
    files = written("gpkg", shapes, name="edges", **ends, **{k: v[not directed :] for k, v in tags.items()})
    assert arcs(read(files), "lanes") == {("7", "8"): 2, ("8", "7"): 2, ("8", "9"): 2}


def test_areas_are_not_roads():
    with pytest.raises(NetworkError, match="only polygons, so it holds no roads"):
        read(written("shp", [square(0, 0, 9, 9)]))


def test_seaside():
    network = read_network(shared("data/seaside/road_network.shp"))
    pairs = set(arcs(network, "time"))
    assert parts(network) == 1 and sum((head, tail) not in pairs for tail, head in pairs) == 6
    assert network == read_network(shared("data/seaside"))
