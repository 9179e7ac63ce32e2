"""Small files that would unpack or compute to huge ones. As a program, reads them under caps."""

import bz2
import gzip
import io
import json
import lzma
import struct
import sys
import time
import zipfile
from pathlib import Path

MEMORY_BYTES = 600_000_000
"""Beyond what the imports take."""
CPU_SECONDS = 30
BLANKS = b" " * 10_000_000


def understated(method, data, name="roads.csv"):
    """A zip whose member claims to be small."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(name, data)
        member = archive.getinfo(name)
        member.compress_type, member.file_size = method, 1000
    return packed.getvalue()


def bombs():
    import shapely

    from tests.readers.gis_samples import altered, geojson, kml, line, point, written, zipped
    from tests.readers.samples import GMNS, workbook

    shapes = written("shp", [line(*((step, step % 2) for step in range(20_000)))], a=[1])
    package = written("gpkg", [line((0, 0), (9, 9))])["layer.gpkg"]
    many_rows = """
        DROP TABLE layer; CREATE TABLE layer (fid INTEGER PRIMARY KEY, geom);
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)
        INSERT INTO layer SELECT i, {} FROM n;
    """
    circles = (
        b"GP\0\1\0\0\0\0" + struct.pack("<BII", 1, 8, 101) + struct.pack("<4d", 0, 0, 1, 0) * 50 + bytes(16)
    )
    endless = """
        CREATE VIEW endless AS
        WITH RECURSIVE n(geom) AS (SELECT 1 UNION ALL SELECT geom FROM n) SELECT * FROM n;
        UPDATE gpkg_geometry_columns SET table_name = 'endless'
    """
    generated = """
        CREATE TABLE nodes (node_id, osm_id);
        CREATE TABLE links (
            link_id, a_node, b_node, direction, link_type, name, lanes_ab, speed_ab, lanes_ba, speed_ba,
            modes, geometry AS (zeroblob(48000000))
        );
        INSERT INTO links VALUES (1, 1, 2, 0, 'primary', '', 1, 1, 1, 1, 'c');
        DROP TABLE gpkg_contents; PRAGMA application_id = 0
    """
    with zipfile.ZipFile(io.BytesIO(workbook(a=[["from", "to", "capacity", "time"]]))) as book:
        parts = {name: book.read(name) for name in book.namelist()}

    def sheet(rows, **more):
        name = "xl/worksheets/sheet1.xml"
        return zipped(parts | {name: parts[name].replace(b"</sheetData>", rows + b"</sheetData>")} | more)

    shape = shapely.linestrings([(9.5, 47 + step / 1e6) for step in range(20_000)]).wkt
    entities = "".join(f'<!ENTITY e{at + 1} "{f"&e{at};" * 10}">' for at in range(9))
    mark = "<Placemark><Data name='{}'/><Point><coordinates>1,1</coordinates></Point>"
    return {
        "gzip": {"a.gz": gzip.compress(BLANKS) * 100},
        "bzip2": {"a.bz2": (blanks := bz2.compress(BLANKS)) * 100},
        "xz": {"a.xz": lzma.compress(BLANKS, preset=0) * 100},
        "zip in a zip": {"a.zip": zipped(dict.fromkeys(map(str, range(100)), zipped({"a": BLANKS})))},
        "zip with a false size": {"a.zip": understated(zipfile.ZIP_BZIP2, blanks * 100)},
        "nested lists": {"a.json.gz": gzip.compress(b'{"features":[' + b"[[]]," * 3_900_000 + b"[]]}", 1)},
        "an attribute each": {"a.json": geojson(*((point(0, 0), {str(at): 1}) for at in range(20_000)))},
        "a KML attribute each": {
            "a.kml": kml("".join(mark.format(at) + "</Placemark>" for at in range(20_000)))
        },
        "KML entities": {"a.kml": f'<!DOCTYPE kml [<!ENTITY e0 "x">{entities}]>'.encode() + kml("&e9;")},
        "empty KML elements": {"a.kmz": zipped({"doc.kml": kml("<a/>" * 2_000_000)})},
        "deep KML": {"a.kml": kml("<Folder>" * 100_000 + "</Folder>" * 100_000)},
        "one shape many times": shapes
        | {"layer.shx": shapes["layer.shx"] + shapes["layer.shx"][100:] * 20_000},
        "a table that claims rows": shapes
        | {"layer.dbf": b"\3\0\0\0\xff\xff\xff\x7f" + shapes["layer.dbf"][8:]},
        "endless view": {"a.gpkg": altered(package, endless)},
        "huge default": {
            "a.gpkg": altered(
                package, f"{many_rows.format('NULL')} ALTER TABLE layer ADD a DEFAULT '{'x' * 10**5}'"
            )
        },
        "circular arcs": {
            "a.gpkg": altered(package, many_rows.replace("20000", "5000").format(f"x'{circles.hex()}'"))
        },
        "generated geometry": {"a.sqlite": altered(package, generated)},
        "tangled lines": {
            "a.json": geojson(
                (line(*((step % 2 * 9000, step) for step in range(9000))), {}),
                (line(*((step, step % 2 * 9000) for step in range(9000))), {}),
            )
        },
        "one shape for every link": {
            "node.csv": GMNS["node.csv"].encode(),
            "geometry.csv": f'geometry_id,geometry\n1,"{shape}"'.encode(),
            "link.csv": b"from_node_id,to_node_id,geometry_id\n" + b"b,c,1\n" * 20_000,
        },
        "cells far to the right": {"a.xlsx": sheet(b'<row><c r="XFD9"/></row>' * 300_000)},
        "rows far down": {"a.xlsx": sheet(b'<row r="999999999"><c><v>1</v></c></row>')},
    }


def main(folder):
    import resource

    import openpyxl  # noqa: F401
    import pyogrio  # noqa: F401
    import scipy.sparse.csgraph
    import scipy.spatial  # noqa: F401

    from contraflow.model import NetworkError
    from contraflow.readers import read_network

    taken = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (taken + MEMORY_BYTES,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + CPU_SECONDS,) * 2)
    for case in sorted(Path(folder).iterdir()):
        started = time.process_time()
        try:
            outcome = repr(read_network(*sorted(case.iterdir())))
        except NetworkError as error:
            outcome = f"Refused: {error}"
        print(json.dumps([case.name, outcome, round(time.process_time() - started, 2)]), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
