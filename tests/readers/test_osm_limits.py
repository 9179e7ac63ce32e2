"""Small files that stand for huge ones are refused, in a process with caps on its memory and CPU time."""

import json
import sqlite3
import subprocess
import sys
import zlib
from contextlib import closing

import pytest

from contraflow.model import NetworkError
from contraflow.readers.options import AS_SAVED
from contraflow.readers.osm.aequilibrae import read_aequilibrae
from contraflow.readers.osm.files import read_osm_pbf, read_osm_xml
from contraflow.readers.osm.graphml import read_graphml

MEGABYTES, CPU_SECONDS = 600, 20


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def field(number, value):
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    return varint(number << 3 | 2) + varint(len(value)) + value


def pbf(group, texts=(b"highway", b"primary"), blocks=1):
    def blob(kind, content):
        packed = field(2, len(content)) + field(3, zlib.compress(content))
        header = field(1, kind) + field(3, len(packed))
        return len(header).to_bytes(4) + header + packed

    table = b"".join(field(1, text) for text in (b"", *texts))
    block = blob(b"OSMData", field(1, table) + field(2, group))
    return blob(b"OSMHeader", field(4, b"OsmSchema-V0.6") + field(4, b"DenseNodes")) + block * blocks


def way(nodes, tags=1):
    return field(3, field(1, 1) + field(2, b"\1" * tags) + field(3, b"\2" * tags) + field(8, b"\2" * nodes))


def dense_nodes(count):
    return field(2, b"".join(field(number, b"\2" * count) for number in (1, 8, 9)))


def project(geometry="geometry BLOB", rows=1, then=""):
    columns = (
        "link_id, a_node, b_node, direction, link_type, name, lanes_ab, speed_ab, lanes_ba, speed_ba, modes"
    )
    with closing(sqlite3.connect(":memory:")) as model:
        model.executescript(f"CREATE TABLE nodes (node_id, osm_id); CREATE TABLE links ({columns});")
        model.executemany(
            "INSERT INTO links VALUES (?, 1, 2, 0, 'primary', '', 1, 50, 1, 50, 'c')", zip(range(rows))
        )
        model.executescript(f"ALTER TABLE links ADD COLUMN {geometry}; {then}")
        return model.serialize()


def xml(body, root=b"osm"):
    return b"<%s>%s</%s>" % (root, body, root)


def graph(body):
    return read_graphml(xml(body, b"graphml"), "bomb", AS_SAVED)


ENDLESS_VIEW = """
    ALTER TABLE nodes RENAME TO old;
    CREATE VIEW nodes AS WITH RECURSIVE n(node_id, osm_id) AS (SELECT 1, 1 UNION ALL SELECT 1, 1 FROM n)
    SELECT * FROM n
"""
SHORE = b'<way id="1">%s</way>' % (b'<nd ref="1"/>' * 50_000)
LAKE = b'<relation id="1"><member type="way" ref="1"/><tag k="natural" v="water"/></relation>'
BOMBS = {
    "generated column": lambda: read_aequilibrae(project("geometry AS (zeroblob(48000000))"), "bomb"),
    "column default": lambda: read_aequilibrae(project(f"geometry DEFAULT x'{'00' * 48_048}'", 9999), "bomb"),
    "endless view": lambda: read_aequilibrae(project(then=ENDLESS_VIEW), "bomb"),
    "pbf nodes": lambda: read_osm_pbf(pbf(dense_nodes(10**6), blocks=100), "bomb"),
    "pbf long way": lambda: read_osm_pbf(pbf(way(5_000_000)), "bomb"),
    "pbf many ways": lambda: read_osm_pbf(pbf(way(2000) * 3000), "bomb"),
    "pbf repeated text": lambda: read_osm_pbf(pbf(way(2, 10**6), (b"k" * 1000, b"v" * 1000)), "bomb"),
    "xml elements": lambda: read_osm_xml(xml(b"<a/>" * 7_500_000), "bomb"),
    "xml depth": lambda: read_osm_xml(xml(b"<a>" * 10**6), "bomb"),
    "xml long way": lambda: read_osm_xml(xml(b'<way id="1">' + b'<nd ref="1"/>' * 500_000), "bomb"),
    "xml long value": lambda: read_osm_xml(xml(b'<a b="' + b"c" * 7_000_000 + b'"/>'), "bomb"),
    "xml defaults": lambda: read_osm_xml(b'<!DOCTYPE osm [<!ATTLIST a b CDATA "c">]>' + xml(b"<a/>"), "bomb"),
    "xml one shore, many lakes": lambda: read_osm_xml(xml(SHORE + LAKE * 5000), "bomb"),
    "graphml elements": lambda: graph(b"<a/>" * 10**6),
    "graphml nodes": lambda: graph(b"".join(b'<node id="%d"/>' % node for node in range(500_000))),
}  # fmt: skip


def refusals():
    import resource

    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    with open("/proc/self/statm") as sizes:
        mapped = int(sizes.read().split()[0]) * resource.getpagesize()
    # osmium's threads reserve address space that they never touch, so the peak in use is checked as well.
    resource.setrlimit(resource.RLIMIT_AS, (mapped + 2 * 10**9,) * 2)
    for name, bomb in BOMBS.items():
        with pytest.raises(NetworkError) as refusal:
            bomb()
        yield name, str(refusal.value)
    with open("/proc/self/status") as status:
        yield "peak", next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1000


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are set and read as on Linux")
def test_bombs_are_refused_within_the_caps():
    run = subprocess.run(
        [sys.executable, "-m", "tests.readers.test_osm_limits"], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    said = json.loads(run.stdout)
    assert said.pop("peak") < MEGABYTES and said.keys() == BOMBS.keys()
    assert "no tables" in said.pop("endless view") and "declares" in said.pop("xml defaults")
    assert all("too large" in message for message in said.values()), said


if __name__ == "__main__":
    print(json.dumps(dict(refusals())))
