import csv
import gzip
import io
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contraflow.model import NetworkError
from contraflow.readers.assemble import assemble
from contraflow.readers.numbers import readings
from contraflow.readers.tables.arc_table import TEMPLATE, read_arc_table, write_arc_table
from contraflow.storage.networks import network_from_json, network_to_json, pack_network, unpack_network
from tests.readers.samples import AWKWARD_NAMES, arcs, read, workbook

CLEAN = "from,to,capacity_vph,time_s,name\n007,NA,1400,2.5,Zürich\nNA,7,900,30,Peñuelas\n7,007,0,0,\n"
ROWS = [line.split(",") for line in CLEAN.splitlines()]


def test_ids_are_text_and_rows_keep_their_order():
    network = read(CLEAN)
    assert list(arcs(network, "capacity", "time").items()) == [
        (("007", "NA"), (1400, 2.5)),
        (("NA", "7"), (900, 30)),
        (("7", "007"), (0, 0)),
    ]
    assert network.road_units and not network.notes


SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";").replace("2.5", "2,5").replace("1400", "1.400"),
    "quoted decimal comma": CLEAN.replace("2.5", '"2,5"'),
    "thousands": CLEAN.replace("1400", '"1,400"'),
    "exponent": CLEAN.replace(",", ";").replace("1400", "1,400E+03"),
    "thin space": CLEAN.replace("1400", "1\u202f400"),
    "padding": CLEAN.replace(",", " , ").replace("Zürich", '"Zürich" '),
    "titles": CLEAN.replace("from,to,capacity_vph,time_s", "Source,TARGET,Capacity (veh/h),Travel time [s]"),
    "order": "\n".join(",".join(reversed(row)) for row in ROWS),
    "title and gaps": "Roads, 2024\n\n" + CLEAN.replace("\n", "\n,,,,\n\n") + "# checked\n",
    "index column": "\n".join(",".join([str(at or ""), *row, ""]) for at, row in enumerate(ROWS)),
    "workbook": workbook(
        about=[["Nothing here"]],
        roads=[["Roads"], [], ROWS[0], ["007", "NA", 1400, 2.5, "Zürich"], ["NA", 7, "900", 30.0, "Peñuelas"],
               [7.0, "007", 0, 0]],
    ),
}  # fmt: skip


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_tables_as_people_save_them(content):
    assert read(content) == read(CLEAN)


@pytest.mark.parametrize(
    ("name", "code_page"),
    [("Невский проспект", "cp1251"), ("Świętokrzyska Mała", "cp1250"), ("Straße", "cp1252")],
)
def test_a_code_page_is_recognised_and_stated(name, code_page):
    network = read(CLEAN.replace("Zürich", name).replace("ñ", "n").encode(code_page))
    assert network.street[0] == name and code_page in network.notes[0]


def test_a_stray_byte_does_not_spoil_the_other_names():
    network = read(CLEAN.replace("Zürich", "Zürich Höhe Süd").encode().replace("ñ".encode(), b"\xf1"))
    assert list(network.street[:2]) == ["Zürich Höhe Süd", "Peñuelas"] and "not UTF-8" in network.notes[0]


def test_ids_that_look_the_same_are_one_node():
    assert read("from,to,capacity,time\na,Zü d,1,1\nZu\u0308\u00a0d,b,1,1").nodes == ("a", "Zü d", "b")


def test_the_user_can_name_the_code_page():
    assert read("u,v,capacity,time\nşi,b,1,1".encode("cp1254"), encoding="cp1254").nodes[0] == "şi"


def test_units():
    assert not read("u,v,capacity,travel_time\na,b,2,0.9").road_units
    assert read("u,v,capacity_vph,time_min\na,b,2,0.7").time[0] == 42
    network = read("u,v,capacity,time\na,b,2,0.5", time_unit="h")
    assert network.time[0] == 1800 and "vehicles per hour" in network.notes[0]


def test_an_ambiguous_number_takes_an_option_and_a_workbook_needs_none():
    table = "from;to;capacity;time\na;b;1.400;2"
    assert [read(table, decimal=mark).capacity[0] for mark in ("point", "comma")] == [1.4, 1400]
    assert (
        read(workbook(a=[["from", "to", "capacity", "time"], ["a", "b", 1.234, "2,5"]])).capacity[0] == 1.234
    )


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Title\nfrom,to,capacity,time\n\na,b,many,1", "row 4, column 'capacity': 'many' is not a number"),
        ("from,to,capacity,time\na,b,1,-1", "row 2, column 'time': '-1' is negative"),
        ("from,to,capacity,time\na,b,inf,1", "row 2, column 'capacity': 'inf' is not a number"),
        ("from,to,capacity,time\na,b,1e99,1", "row 2, column 'capacity': '1e99' is too large"),
        ("from,to,capacity,time\na,b,1,1\nb,c,1", "row 3, column 'time': the cell is empty"),
        ("from,to,capacity,time\na,,1,1", "row 2, column 'to': the cell is empty"),
        ("from,to,capacity,time\na,b,1,2,5", "row 2, column 5: '5' has no title"),
        ('from,to,capacity,time,name\na,b,1,1,"Main\nb,c,1,1,x', "row 2: a quotation mark is not closed"),
        ("from;to;capacity;time\na;b;1,400;1", "row 2, column 'capacity': '1,400' could be 1.4 or 1400"),
        (workbook(a=[["u", "v", "capacity", "time"], ["a", "b", "1.400", 1]]), "could be 1.4 or 1400"),
        ("from,to,capacity_vph,time\na,b,1,1", "column 'time'.*no unit"),
        ("from,to,capacity,time_s\na,b,1,1", "column 'capacity'.*no unit"),
        ("from,to,capacity,time,travel_time\na,b,1,1,2", "columns 4 .* and 5 .* mean the same"),
        ("from,to,capacity,time (days)\na,b,1,1", "no column 'time'"),
        ("from,to,capacity,time,reversible\na,b,1,1,maybe", "row 2, column 'reversible'"),
        ("from,to,capacity,time,geometry\na,b,1,1,POINT (1 1)", "row 2, column 'geometry'"),
        ("from,to,capacity,time\n", "no rows"),
        (TEMPLATE.replace("Road,-71.332", "Road,-71.1"), "row 4, column 'from_lon'.*elsewhere"),
        (TEMPLATE.replace("-29.950", "-129.950"), "row 2, column 'from_lat'.*not a latitude"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "workbook",
)
def test_errors_name_row_column_and_cause(table, message):
    with pytest.raises(NetworkError, match=message):
        read(table)


def test_the_template_is_a_map():
    network = read(TEMPLATE)
    assert network.geographic and network.arc_count == 8 and not network.notes


def test_positions_from_lines_or_from_a_node_file():
    network = read('from,to,capacity,time,WKT\na,b,1,1,"LINESTRING (9.51 47.1, 9.52 47.2, 9.53 47.1)"')
    assert network.geographic and network.shape(0).tolist() == [[9.51, 47.1], [9.52, 47.2], [9.53, 47.1]]
    network = read({"places.csv": "id,x,y\nb,3,4\na,0,0", "roads.csv": "from,to,capacity,time\na,b,1,1"})
    assert not network.geographic and network.xy.tolist() == [[0, 0], [3, 4]]


def test_unused_columns_are_named():
    assert "'oneway'" in read("from,to,capacity_vph,time_s,oneway\na,b,1,1,no").notes[0]


@given(st.integers(0, 10**9), st.integers(0, 99), st.sampled_from(["", ",", " ", "'"]), st.booleans())
def test_grouped_numbers(whole, cents, group, comma):
    text = f"{whole:,}".replace(",", group) + f".{cents:02}"
    text = text.translate(str.maketrans(",.", ".,")) if comma else text
    assert readings(text) == {"comma" if comma else "point": float(f"{whole}.{cents:02}")}


typed = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), max_size=6)
texts = st.one_of(st.sampled_from([*AWKWARD_NAMES, "007", "NA", "-5", "@a", "#", "from", "a\rb"]), typed)
texts = texts.filter(lambda text: text == text.strip().strip("\u200b\ufeff\x1a"))
amounts = st.one_of(st.floats(0, 1e12), st.sampled_from([1.4, 1.234, 0.0]))
points = st.tuples(st.floats(-180, 180), st.floats(-90, 90))


@st.composite
def networks(draw):
    nodes = draw(st.lists(texts.filter(bool), min_size=1, max_size=5, unique=True))
    size = draw(st.integers(1, 6))

    def column(values):
        return draw(st.lists(values, min_size=size, max_size=size))

    positions = draw(st.none() | st.fixed_dictionaries(dict.fromkeys(nodes, points)))
    optional = {
        **dict.fromkeys(("lanes", "speed_kph", "length_m"), amounts | st.just(math.nan)),
        **dict.fromkeys(("street", "road_class"), texts),
        **dict.fromkeys(("lanes_guessed", "speed_guessed", "reversible"), st.booleans()),
    }
    return assemble(
        column(st.sampled_from(nodes)),
        column(st.sampled_from(nodes)),
        positions=positions,
        bends=column(st.lists(points, max_size=2)),
        centroids=draw(st.sets(st.sampled_from(nodes))),
        geographic=bool(positions) and draw(st.booleans()),
        capacity=column(amounts),
        time=column(amounts),
        road_units=draw(st.booleans()),
        credit=draw(texts),
        **{key: column(values) for key, values in optional.items() if draw(st.booleans())},
    )


@given(networks())
def test_what_is_written_reads_back_equal_and_holds_no_formula(network):
    text = write_arc_table(network)
    again = read_arc_table(text.encode(), "again.csv")
    assert again == network and again.credit == network.credit
    for cell in (cell for row in csv.reader(io.StringIO(text, newline="")) for cell in row):
        assert not cell.startswith(("=", "+", "-", "@")) or readings(cell)


def test_a_road_table_starts_with_the_promised_columns():
    assert write_arc_table(read(CLEAN)).startswith(
        "from,to,capacity_vph,time_s,lanes,speed_kph,name\n007,NA,"
    )


@given(networks())
def test_json_keeps_a_network_whole(network):
    again = unpack_network(pack_network(network))
    assert again == network and again.credit == network.credit


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "newer"),
        ({"version": "1"}, "version"),
        ({"tail": [0.5, 1, 2]}, "tail"),
        ({"tail": [0, 1, 10**30]}, "tail"),
        ({"head": [0, 1, 9]}, "does not have"),
        ({"time": [None, 1, 2]}, "time"),
        ({"street": [[], "", ""]}, "street"),
        ({"name": "\ud800"}, "name"),
        ({"xy": [1, 2, 3]}, "xy"),
        ({"lanes": [-1, 1, 1]}, "lanes"),
    ],
)
def test_damaged_json(change, message):
    with pytest.raises(NetworkError, match=message):
        network_from_json(network_to_json(read(CLEAN)) | change)
