"""Small maps with tagged nodes and relations, in each of OpenStreetMap's formats."""

import json
import tempfile
from pathlib import Path
from xml.sax.saxutils import quoteattr

import osmium

from tests.readers.samples import position, read

SAMPLES = Path(__file__).parent / "osm_samples"


def elements(ways, nodes=None, relations=()):
    """Ways are (node ids, tags), numbered from 1. Relations are ([(type, id, role)], tags)."""
    nodes = nodes or {}
    ids = sorted({node for each, _ in ways for node in each} | set(nodes))
    spots = [dict(zip(("lon", "lat"), position(node), strict=True)) for node in ids]
    return [
        *(
            {"type": "node", "id": n, **spot, "tags": nodes.get(n, {})}
            for n, spot in zip(ids, spots, strict=True)
        ),
        *({"type": "way", "id": n, "nodes": each, "tags": tags} for n, (each, tags) in enumerate(ways, 1)),
        *(
            {
                "type": "relation",
                "id": n,
                "tags": tags,
                "members": [{"type": t, "ref": i, "role": r} for t, i, r in members],
            }
            for n, (members, tags) in enumerate(relations, 1)
        ),
    ]


def as_xml(content):
    def attributes(values):
        return " ".join(
            f'{key}="{value}"' for key, value in values.items() if not isinstance(value, list | dict)
        )

    lines = ['<osm version="0.6">']
    for each in content:
        lines += [f"<{each['type']} {attributes(each | {'type': []})}>"]
        lines += [f'<nd ref="{node}"/>' for node in each.get("nodes", ())]
        lines += [f"<member {attributes(member)}/>" for member in each.get("members", ())]
        lines += [f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in each["tags"].items()]
        lines += [f"</{each['type']}>"]
    return "\n".join([*lines, "</osm>"]).encode()


def as_pbf(xml):
    with tempfile.TemporaryDirectory() as folder:
        with osmium.SimpleWriter(path := Path(folder) / "map.osm.pbf") as writer:
            osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(xml, "osm")), writer)
        return path.read_bytes()


def read_map(ways, nodes=None, relations=(), **options):
    """The network, once all three formats have agreed on all of it."""
    content = elements(ways, nodes, relations)
    xml = as_xml(content)
    first, *others = (read(each, **options) for each in (xml, as_pbf(xml), json.dumps({"elements": content})))
    for other in others:
        assert (other, other.notes, other.water) == (first, first.notes, first.water)
        assert other.banned_turns == first.banned_turns
        assert (other.ford == first.ford).all() and (other.buildings == first.buildings).all()
    return first
