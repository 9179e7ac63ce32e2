"""GIS files in every format, as GDAL writes them."""

import io
import json
import sqlite3
import tempfile
import warnings
import zipfile
from contextlib import closing
from pathlib import Path

import geopandas
import shapely

DRIVERS = {"shp": "ESRI Shapefile", "gpkg": "GPKG", "kml": "KML", "geojson": "GeoJSON"}


def written(extension, shapes, crs="EPSG:4326", name="layer", options=None, **attributes):
    """{file name: bytes}, from shapes in longitude and latitude."""
    frame = geopandas.GeoDataFrame(attributes, geometry=list(shapes), crs="EPSG:4326").to_crs(crs)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        frame.to_file(Path(folder, f"{name}.{extension}"), driver=DRIVERS[extension], **(options or {}))
        return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def altered(database, script):
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.deserialize(database)
        connection.executescript(script)
        return connection.serialize()


def geojson(*features, **members):
    """From (shape, properties) pairs."""
    listed = [
        {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(shape)}
        for shape, properties in features
    ]
    return json.dumps({"type": "FeatureCollection", **members, "features": listed}).encode()


def kml(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'.encode()


def spot(east, north):
    """In metres from a corner in Bavaria."""
    return round(10 + east / 71_475, 7), round(50 + north / 111_195, 7)


def line(*corners):
    return shapely.LineString([spot(*corner) for corner in corners])


def square(west, south, east, north):
    return shapely.box(*spot(west, south), *spot(east, north))


def point(east, north):
    return shapely.Point(spot(east, north))


_STEPS = range(0, 1000, 200)
GRID = geojson(
    *((line((0, at), (800, at)), {"name": f"Row {at}"}) for at in _STEPS),
    *((line((at, 0), (at, 800)), {"name": f"Column {at}"}) for at in _STEPS),
)
