import json

import pytest

from contraflow.model import ScenarioError
from contraflow.readers.gis.areas import read_areas

RING = [[9.5, 47.1], [9.6, 47.1], [9.6, 47.2], [9.5, 47.1]]
HOLE = [[9.58, 47.11], [9.59, 47.11], [9.59, 47.12], [9.58, 47.11]]
POLYGON = {"type": "Polygon", "coordinates": [RING, HOLE]}


def collection(*geometries):
    return {"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": g} for g in geometries]}


def read(content, encoding="utf-8"):
    return read_areas(json.dumps(content).encode(encoding))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_polygon_keeps_its_hole(encoding):
    (area,) = read(POLYGON, encoding)
    assert [[list(point) for point in ring] for ring in area.rings] == [RING, HOLE]


def test_every_polygon_is_found_and_the_rest_passed_over():
    several = {"type": "MultiPolygon", "coordinates": [[RING], [[[*point, 450] for point in HOLE]]]}
    nested = {
        "type": "GeometryCollection",
        "geometries": [POLYGON, {"type": "Point", "coordinates": [9, 47]}],
    }
    assert len(read(collection(several, None, nested))) == 3


def test_a_projected_layer():
    ring = [[500000, 5200000], [500100, 5200000], [500100, 5200100]]
    layer = collection({"type": "Polygon", "coordinates": [ring]})
    (area,) = read(layer | {"crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}})
    assert area.rings[0][0] == pytest.approx((9, 46.9535), abs=1e-4)
    with pytest.raises(ScenarioError, match="WGS 84"):
        read(layer)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (collection({"type": "LineString", "coordinates": RING}), "no polygon"),
        ({"type": "Polygon", "coordinates": [RING[:2]]}, "three corners"),
        ({"type": "Polygon", "coordinates": RING}, "not valid GeoJSON"),
        ({"elements": []}, "not valid GeoJSON"),
    ],
)
def test_wrong_areas(content, message):
    with pytest.raises(ScenarioError, match=message):
        read(content)


def test_a_cut_off_file():
    with pytest.raises(ScenarioError, match="cut off"):
        read_areas(json.dumps(POLYGON).encode()[:-9])
