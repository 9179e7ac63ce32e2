import io
import json
import zipfile

import pytest

from contraflow.model import NetworkError
from contraflow.readers import read_network
from tests.readers.samples import GMNS, TNTP, TNTP_NODES, arcs, read


def says(network, words):
    return any(words in note for note in network.notes)


def test_tntp_arcs_and_centroids():
    network = read(TNTP)
    assert list(arcs(network, "capacity", "time").values()) == [
        (1800, 90),
        (900.5, 120),
        (1800, 0),
        (900, 120),
    ]
    assert dict(zip(network.nodes, network.through, strict=True)) == {"1": 0, "2": 0, "3": 1, "4": 1}
    assert says(network, "times as minutes") and says(network, "names no unit") and not len(network.xy)


def test_tntp_time_units():
    assert read(TNTP, time_unit="s").time[0] == 1.5
    assert read(TNTP.replace("<END", "<ORIGINAL HEADER>~ Free Flow Time (hours)\n<END")).time[0] == 5400
    in_hours = read(TNTP.replace("\t2\t2\t", "\t2\t0.04\t"))
    assert in_hours.time[1] == 144 and says(in_hours, "times as hours")


POINTS = [line.split()[:3] for line in TNTP_NODES.splitlines()[1:]]
FEATURES = [
    {"properties": {"id": int(n)}, "geometry": {"coordinates": [float(x), float(y)]}} for n, x, y in POINTS
]


@pytest.mark.parametrize(
    "nodes",
    [
        TNTP_NODES,
        TNTP_NODES.partition("\n")[2],
        TNTP_NODES.replace("\t;", "").replace("\t", ","),
        TNTP_NODES.replace("\t", "   ").encode("utf-16"),
        json.dumps({"features": FEATURES}),
    ],
)
def test_tntp_node_files(nodes):
    network = read({"town_node.tntp": nodes, "town_net.tntp": TNTP})
    assert network.geographic and network.xy[network.index_of("4")].tolist() == [9.53, 47.12]


def test_projected_nodes_are_a_diagram_until_their_system_is_named():
    nodes = "node x y\n" + "".join(f"{node} {500000 + 100 * (node - 1)} 5200000\n" for node in range(1, 5))
    files = {"net.tntp": TNTP, "node.tntp": nodes}
    assert not read(files).geographic and says(read(files), "the coordinate system option")
    assert read(files, crs="EPSG:32632").xy[0] == pytest.approx([9, 46.9535], abs=1e-4)
    with pytest.raises(NetworkError, match="not known"):
        read(files, crs="EPSG:0")


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (TNTP[: TNTP.index("\t4\t3")], "announces 4 links but has 3"),
        (TNTP.replace("900.5", "wide"), "row 9, column 'capacity'"),
        (TNTP.replace("\t3\t4\t9", "\tx\t4\t9"), "row 9, column 'init_node'"),
        ({"net.tntp": TNTP, "node.tntp": TNTP_NODES[:-16]}, "no position for 1 node"),
        ({"town_node.tntp": TNTP_NODES}, "has no links"),
        ({"a_net.tntp": TNTP, "b_net.tntp": TNTP}, "one network at a time"),
        ({"link.csv": GMNS["link.csv"]}, "column 'length': the unit is not given"),
        (GMNS | {"config.csv": "long_length\nfurlong"}, "unknown unit 'furlong'"),
        (GMNS | {"node.csv": GMNS["node.csv"] + "b,9.6,47,\n"}, "row 5, column 'node_id'"),
    ],
)
def test_wrong_files(files, message):
    with pytest.raises(NetworkError, match=message):
        read(files)


def test_gmns_units_directions_and_defaults():
    network = read(GMNS)
    assert arcs(network, "capacity", "time", "lanes_guessed") == {
        ("a 1", "b"): (3400, 83, False),
        ("b", "c"): (600, 133, True),
        ("c", "b"): (600, 133, True),
    }
    assert network.name == "Town" and network.geographic and list(network.through) == [False, True, True]
    assert says(network, "closed to cars: 1 link") and says(network, "taken as miles")


def test_the_map_overrules_a_wrong_length_unit_and_the_user_overrules_the_map():
    files = GMNS | {"link.csv": GMNS["link.csv"].replace("0.69", "3643")}
    assert read(files).length_m[0] == 1110.4 and says(read(files), "though config.csv says miles")
    assert read(files, length_unit="m").length_m[0] == 3643


def test_gmns_shapes_follow_their_arcs():
    line = "LINESTRING (9.5 47.13, 9.6 47.13, 9.6 47.12, 9.5 47.12)"
    links = f'from_node_id,to_node_id,directed,geometry\nb,c,0,"{line}"'
    network = read(GMNS | {"link.csv": links})
    assert network.shape(0).tolist() == [[9.5, 47.12], [9.6, 47.12], [9.6, 47.13], [9.5, 47.13]]
    assert network.shape(1).tolist() == network.shape(0).tolist()[::-1]


def test_companions_are_found_in_a_folder_beside_a_file_and_in_a_zip(tmp_path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in (GMNS | {"zone.csv": "zone_id\n1"}).items():
            (tmp_path / name).write_text(text)
            archive.writestr(f"town/{name}", text)
    assert (
        read_network(tmp_path) == read_network(tmp_path / "link.csv") == read(packed.getvalue()) == read(GMNS)
    )
    (tmp_path / "Town_net.tntp").write_text(TNTP)
    assert not read_network(tmp_path / "Town_net.tntp").geographic
    (tmp_path / "town_node.tntp").write_text(TNTP_NODES)
    assert read_network(tmp_path / "Town_net.tntp").geographic
