"""Small files in every format, written out here so that each test shows what it reads."""

import io
from xml.sax.saxutils import quoteattr

import openpyxl

from contraflow.readers.files import read_files
from contraflow.readers.options import ReadOptions

AWKWARD_NAMES = [
    "`a`",
    "<img src=x onerror=alert(1)>",
    "${x}",
    "{{",
    "=1+1",
    "*a*",
    "काठमाडौं",
    "'=A1",
    'a, "b"',
]

TNTP = """<NUMBER OF ZONES> 2
<NUMBER OF NODES> 4
<FIRST THRU NODE> 3
<NUMBER OF LINKS> 4
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\t;
\t1\t3\t1800\t1\t1.5\t0.15\t4\t;
\t3\t4\t900.5\t2\t2\t0.15\t4\t;
\t4\t2\t1800\t1\t0\t0.15\t4\t;
\t4\t3\t900\t2\t2\t0.15\t4\t;
"""
TNTP_NODES = "Node\tX\tY\t;\n1\t9.51\t47.11\t;\n2\t9.54\t47.11\t;\n3\t9.52\t47.11\t;\n4\t9.53\t47.12\t;\n"

GMNS = {
    "link.csv": (
        "link_id,name,from_node_id,to_node_id,directed,length,facility_type,capacity,free_speed,lanes,allowed_uses\n"
        "1,Main St,a 1,b,1,0.69,arterial,1700,30,2,auto\n"
        "2,,b,c,0,0.69,local,,,,\n"
        "3,Path,a 1,c,0,1.38,local,,,,walk\n"
    ),
    "node.csv": "node_id,x_coord,y_coord,node_type\na 1,9.5,47.11,centroid\nb,9.5,47.12,\nc,9.5,47.13,\n",
    "config.csv": "dataset_name,long_length,speed,crs\nTown,mile,mph,4326\n",
}


def read(content, name="network", **options):
    """From text, bytes, or a dict of file names and either."""
    files = content if isinstance(content, dict) else {name: content}
    encoded = [(name, data.encode() if isinstance(data, str) else data) for name, data in files.items()]
    return read_files(encoded, ReadOptions(**options))


def arcs(network, *columns):
    """{(from, to): value or values}"""
    values = zip(*(getattr(network, column).tolist() for column in columns), strict=True)
    return {
        (network.nodes[tail], network.nodes[head]): each if len(columns) > 1 else each[0]
        for tail, head, each in zip(network.tail, network.head, values, strict=True)
    }


def position(node):
    """Nodes lie in rows of ten, 111 m apart from south to north."""
    return round(9.5 + 0.002 * (node // 10), 6), round(47 + 0.001 * (node % 10), 6)


def osm_xml(*ways, without=()):
    """From (node ids, tags) pairs. A way is a primary road unless its tags say otherwise."""
    nodes = sorted({node for ids, _ in ways for node in ids} - set(without))
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    lines += [f'<node id="{node}" lon="{position(node)[0]}" lat="{position(node)[1]}"/>' for node in nodes]
    for number, (ids, tags) in enumerate(ways, start=1):
        lines += [f'<way id="{number}">', *(f'<nd ref="{node}"/>' for node in ids)]
        lines += [f'<tag k="{k}" v={quoteattr(v)}/>' for k, v in ({"highway": "primary"} | tags).items()]
        lines += ["</way>"]
    return "\n".join([*lines, "</osm>"])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
