import http.server
import json
import math
import threading

import pyogrio
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from contraflow.model import NetworkError
from contraflow.readers.gis import gdal
from contraflow.readers.gis.files import open_gis
from contraflow.readers.gis.layer import POINTS, POLYGONS
from tests.readers.gis_samples import altered, geojson, kml, point, square, written, zipped
from tests.support import shared

ZONES = [square(0, 0, 900, 900).difference(square(300, 300, 600, 600)), square(900, 0, 1800, 900)]
NAMES = ["Süd", "Žižkov"]
STAR = [(math.cos(3 * step), math.sin(3 * step)) for step in range(1000)]
PLACEMARK = "<Placemark><name>{}</name><Point><coordinates>10, 50,0</coordinates></Point></Placemark>"


def zones(extension, crs="EPSG:4326"):
    return written(extension, ZONES, crs, "zones", zone=NAMES, people=[120, 80])


def esri(**members):
    mercator = written("geojson", ZONES, "EPSG:3857")["layer.geojson"]
    shapes = shapely.orient_polygons(shapely.from_geojson(mercator).geoms, exterior_cw=True)
    features = [
        {
            "attributes": {"zone": name, "people": people},
            "geometry": {"rings": shapely.geometry.mapping(shape)["coordinates"]},
        }
        for shape, name, people in zip(shapes, NAMES, (120, 80), strict=True)
    ]
    content = {"spatialReference": {"wkid": 102100}, "features": features, **members}
    return {"zones.json": json.dumps(content).encode()}


def layer_of(files, name=None, crs=None):
    return open_gis(files.items()).read(name).in_lon_lat(crs)


def without(files, *extensions):
    return {name: data for name, data in files.items() if not name.endswith(extensions)}


SHAPEFILE, PACKAGE = zones("shp", "EPSG:25832"), zones("gpkg", "EPSG:31467")["zones.gpkg"]
FORMS = {
    "shapefile": SHAPEFILE,
    "no index or code page": without(SHAPEFILE, "shx", "cpg"),
    "capitals": {name.upper(): data for name, data in SHAPEFILE.items()},
    "zip": {"a.zip": zipped({f"in/folder/{name}": data for name, data in SHAPEFILE.items()})},
    "zip in a zip": {"a.zip": zipped({"b.zip": zipped(SHAPEFILE), "metadata.json": "{}"})},
    "geopackage": {"zones.gpkg": PACKAGE},
    "misnamed": {"/vsizip/zones.vrt": PACKAGE},
    "kml": zones("kml"),
    "kml in UTF-16": {"a.kml": zones("kml")["zones.kml"].decode().encode("utf-16")},
    "kmz": {"a.kmz": zipped({"doc.kml": zones("kml")["zones.kml"], "icon.png": b"\x89PNG"})},
    "geojson": zones("geojson"),
    "geojson in UTF-16": {"a": zones("geojson")["zones.geojson"].decode().encode("utf-16")},
    "projected geojson": zones("geojson", "EPSG:3035"),
    "esri json": esri(),
}


@pytest.mark.parametrize("files", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_same_zones(files):
    layer = layer_of(files)
    assert layer.texts("ZONE") == NAMES and layer.numbers("people").tolist() == [120, 80]
    assert shapely.hausdorff_distance(layer.geometries, ZONES).max() < 1e-6
    assert shapely.area(layer.geometries) == pytest.approx(shapely.area(ZONES), rel=1e-3)


def test_only_the_named_drivers_get_a_file(monkeypatch):
    drivers, read = set(), pyogrio.raw.read

    def spy(path, **options):
        drivers.add(pyogrio.read_info(path)["driver"])
        assert path.stem == "layer" and (path.suffix == ".shp" or b"OGRVRT" not in path.read_bytes())
        return read(path, **options)

    monkeypatch.setattr(pyogrio.raw, "read", spy)
    for extension in ("shp", "gpkg", "kml", "geojson"):
        layer = layer_of(written(extension, ZONES[:1], zone=["<OGRVRTDataSource>"]))
        assert layer.texts("zone") == ["<OGRVRTDataSource>"]
    layer_of(esri())
    assert len(drivers) == 5 and drivers <= {name for names in gdal.DRIVERS.values() for name in names}


def test_a_shapefile_is_found_from_any_part_or_its_folder(tmp_path):
    for name, data in SHAPEFILE.items():
        (tmp_path / name).write_bytes(data)
    for path in (tmp_path, tmp_path / "zones.shp", str(tmp_path / "zones.dbf")):
        assert open_gis(path).read().in_lon_lat().texts("zone") == NAMES


@pytest.mark.parametrize(("page", "encoding"), [(b"1250", None), (b"ANSI 1250", None), (None, "cp1250")])
def test_a_shapefiles_code_page(page, encoding):
    files = without(written("shp", ZONES, options={"encoding": "cp1250"}, zone=NAMES), "cpg")
    files |= {"layer.cpg": page} if page else {}
    assert open_gis(files.items(), encoding=encoding).read().texts("zone") == NAMES


def test_a_missing_coordinate_system_is_asked_for():
    with pytest.raises(NetworkError, match=r"\.prj file.*the coordinate system option"):
        layer_of(without(SHAPEFILE, "prj"))
    assert layer_of(without(SHAPEFILE, "prj"), crs="25832").geometries[1].contains(point(1000, 100))


def test_layers_are_chosen_by_name_or_by_what_they_hold():
    files = SHAPEFILE | written("shp", [point(0, 0)], name="shelters")
    gis = open_gis(files.items())
    assert gis.read(None, [POINTS]).name == "shelters" and gis.read("ZONES").name == "zones"
    with pytest.raises(NetworkError, match="several layers: 'zones', 'shelters'"):
        gis.read()
    with pytest.raises(NetworkError, match="has no polygons, only points"):
        gis.read("shelters", [POLYGONS])
    twins = {f"{year}/{name}": data for year in (2020, 2024) for name, data in SHAPEFILE.items()}
    assert [each.name for each in open_gis([("a.zip", zipped(twins))]).layers] == ["2020/zones", "2024/zones"]


def test_kml_folders_are_layers_and_balloons_hold_attributes():
    balloon = "<description><![CDATA[<table><tr><td>CAP</td><td>300</td></tr></table>]]></description>"
    school = PLACEMARK.format("School").replace("<Point>", f"{balloon}<Point>")
    folders = (
        f"<Folder><name>A</name>{school}</Folder><Folder><name>B</name>{PLACEMARK.format('Hall')}</Folder>"
    )
    gis = open_gis([("a.kml", kml(folders))])
    assert gis.read("A").numbers("cap").tolist() == [300] and gis.read("B").texts("name") == ["Hall"]
    assert gis.read("All folders").values("Folder") == {"A": 1, "B": 1}


def test_features_are_chosen_by_value():
    layer = layer_of(
        {"a": geojson(*((point(0, 0), {"z": z}) for z in ("A", "b", "A", 10.0, 2, "x, y", None)))}
    )
    assert layer.values("z") == {"": 1, "2": 1, "10": 1, "A": 2, "b": 1, "x, y": 1}
    assert layer.where("Z", ["a", "B", "10"]).texts("z") == ["A", "b", "A", "10"]
    assert len(layer.where("z", ["x", "y"])) == 1
    with pytest.raises(NetworkError, match=r"has 'C' as its 'z'. Choose from '', '2', '10', 'A'"):
        layer.where("z", ["A", "C"])


@pytest.fixture
def server():
    """Lists the requests that it gets."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            listening.requests.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as listening:
        listening.requests, listening.url = [], f"http://127.0.0.1:{listening.server_port}/x"
        threading.Thread(target=listening.serve_forever, args=(0.01,), daemon=True).start()
        yield listening
        listening.shutdown()


def test_no_file_leads_to_another_file_or_an_address(server, tmp_path):
    other = tmp_path / "other.geojson"
    other.write_bytes(geojson((point(0, 0), {})))
    link = f"<NetworkLink><Link><href>{server.url}</href></Link></NetworkLink>"
    refused = [
        ({"a.kml": kml(link)}, "follows no links"),
        ({"a.kml": f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{server.url}">]>'.encode() + kml("&e;")}, "entities"),
        (esri(exceededTransferLimit=True), "only the first page"),
        (SHAPEFILE | {"zones.prj": f"+init={other}:1".encode()}, "refers to another file"),
        (SHAPEFILE | {"zones.prj": f"+proj=longlat +nadgrids={server.url}".encode()}, "another file"),
        ({"a.geojson": server.url.encode()}, "not a GIS file"),
    ]
    for source in (other, f"/vsicurl/{server.url}"):
        virtual = f"<OGRVRTDataSource><OGRVRTLayer name='other'><SrcDataSource>{source}</SrcDataSource>"
        virtual += "</OGRVRTLayer></OGRVRTDataSource>"
        refused += [
            ({name: virtual.encode()}, "a GDAL virtual file") for name in ("a.shp", "a.kml", "a.json")
        ]
    for files, message in refused:
        with pytest.raises(NetworkError, match=message):
            layer_of(files)
    with pytest.raises(NetworkError, match="cannot be opened"):
        open_gis(f"/vsicurl/{server.url}.geojson")
    linked = {"type": "link", "properties": {"href": server.url, "type": "proj4"}}
    shape = {"type": "Point", "coordinates": [10, 50], "crs": linked}
    assert "not opened" in layer_of({"a": json.dumps(shape).encode()}).notes[0]
    assert "not opened" in layer_of({"a": kml(link + PLACEMARK.format("a"))}).notes[0]
    assert server.requests == []


@pytest.mark.parametrize(
    "definition",
    [
        "VIEW computed AS SELECT geom FROM zones",
        "TABLE computed (fid INTEGER PRIMARY KEY, geom AS (zeroblob(48000000)))",
        "VIRTUAL TABLE computed USING rtree(geom, a, b)",
    ],
)
def test_a_computed_layer_is_refused(definition):
    script = f"CREATE {definition}; UPDATE gpkg_geometry_columns SET table_name = 'computed'"
    with pytest.raises(NetworkError, match="computed by a query"):
        layer_of({"a.gpkg": altered(PACKAGE, script)})


def test_a_computed_attribute_is_passed_over():
    layer = layer_of({"a.gpkg": altered(PACKAGE, "ALTER TABLE zones ADD big AS (zeroblob(48000000))")})
    assert list(layer.attributes) == ["fid", "zone", "people"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (without(SHAPEFILE, "shp"), "only one part of a shapefile"),
        (SHAPEFILE | {"zones.shp": SHAPEFILE["zones.shp"][:-20]}, "zones.shp is cut off"),
        (SHAPEFILE | {"zones.dbf": SHAPEFILE["zones.dbf"][:-20]}, "zones.dbf is cut off"),
        (SHAPEFILE | {"zones.dbf": written("shp", ZONES[:1], a=[1])["layer.dbf"]}, "1 rows for 2 shapes"),
        ({"a.gpkg": PACKAGE[:9000]}, "cut off"),
        ({"a.gpkg": altered(PACKAGE, "DELETE FROM gpkg_geometry_columns")}, "only tiles or tables"),
        ({"a.kml": zones("kml")["zones.kml"][:-30]}, "cut off"),
        ({"a.kmz": zipped({"doc.kml": kml("<GroundOverlay/>")})}, "a picture laid over the map"),
        ({"a.zip": zipped({"z.gdb/a00000001.gdbtable": b"\3\0\0\0"})}, "file geodatabase.*GeoPackage"),
        ({"a.qgz": zipped({"a.qgs": "<!DOCTYPE qgis>"})}, "QGIS project"),
        ({"a.json": b'{"type": "Topology", "objects": {}}'}, "TopoJSON"),
        ({"a.json": b'{"error": {"code": 499}}'}, "server's error message"),
        ({"a.json": b'{"type": "Polygon", "coordinates": [[9, 47], [9, 48], [8, 48]]}'}, "not valid GeoJSON"),
        ({"a.json": b'{"elements": []}'}, "not valid GeoJSON"),
        ({"a.json": geojson((shapely.Polygon(STAR), {}))}, "cross and overlap far more"),
        ({"a.gpx": b'<?xml version="1.0"?><gpx version="1.1"/>'}, "GPX"),
        ({"a.dxf": b"  0\r\nSECTION\r\n"}, "CAD drawing"),
        ({"a.pdf": b"%PDF-1.7"}, "PDF"),
        ({"a.7z": b"7z\xbc\xaf\x27\x1c"}, "pack its files as a zip"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_is_not_read_is_told_why(files, message):
    with pytest.raises(NetworkError, match=message):
        layer_of(files)


@settings(max_examples=80)
@given(st.sampled_from(["shapefile", "geopackage", "kml", "projected geojson", "esri json"]), st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(form, data):
    name = data.draw(st.sampled_from(sorted(FORMS[form])))
    content = FORMS[form][name]
    at, noise = data.draw(st.integers(0, len(content))), data.draw(st.binary(min_size=1, max_size=3))
    try:
        layer = layer_of(FORMS[form] | {name: content[:at] + noise + content[at + len(noise) :]})
    except NetworkError as error:
        assert str(error).endswith(".")
    else:
        assert all(len(layer.texts(each)) == len(layer) for each in layer.attributes)


def test_real_zones_agree_across_formats():
    areas = [
        open_gis(shared(f"data/zones/fl-flagler.{extension}")).read().where("EVAC_ZONE", "AB").in_lon_lat()
        for extension in ("zip", "kmz")
    ]
    assert shapely.area(areas[0].geometries) == pytest.approx(shapely.area(areas[1].geometries), rel=1e-3)
    assert "ZONE A" in open_gis(shared("data/zones/fl-duval.kml")).read().values("EVAC_TYPE")
