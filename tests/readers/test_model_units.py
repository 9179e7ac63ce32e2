"""What TNTP and GMNS files leave unsaid, and the check that every network passes through."""

from dataclasses import replace

import pytest

from contraflow import solver
from contraflow.model import NetworkError, Scenario
from contraflow.model.plausibility import doubts
from contraflow.readers import read_network
from contraflow.readers.options import with_flags
from contraflow.readers.tables.arc_table import TEMPLATE
from contraflow.storage.demos import DEMOS, load_demo
from tests.readers.samples import read
from tests.support import shared

NODES = "node_id,zone_id,x_coord,y_coord\n1,,10,50.001\n2,,10.014,50.001\n3,,10,50.01\n4,4,10.007,50.004\n"


def tntp(*rows, header="", titles="", **options):
    """Each row is a link's capacity, length and time, and they run 1, 2, 3 and so on."""
    links = "".join(f"{at} {at + 1} {row} ;\n" for at, row in enumerate(rows, start=1))
    nodes = options.pop("nodes", None)
    text = f"<NUMBER OF ZONES> 1\n<NUMBER OF LINKS> {len(rows)}\n<ORIGINAL HEADER>~ {header}\n"
    text += f"~ init_node term_node capacity length free_flow_time {titles} ;\n{links}"
    return read({"net.tntp": text} | ({"node.tntp": nodes} if nodes else {}), **options)


def gmns(titles, *rows, nodes=NODES, **options):
    links = "\n".join([f"from_node_id,to_node_id,directed,{titles}", *(f"{r[:4]}1,{r[4:]}" for r in rows)])
    return read({"link.csv": links} | ({"node.csv": nodes} if nodes else {}), **options)


def minutes_for_5000(network):
    front = solver.solve(Scenario(network, sources=["1"], sinks=["2"], depot="3", supply=5000))
    return round(front.quickest().quickest_time / 60)


@pytest.mark.parametrize(
    ("header", "options", "capacity"),
    [
        ("capacity (per lane)", {}, 7200),
        ("Capacity [veh/h/lane]", {}, 7200),
        ("capacity\u00a0(per\u00a0lane)", {}, 7200),
        ("capacity_per_lane", {}, 7200),
        ("Capacities are in vehicles per hour per lane", {}, 7200),
        ("total capacity  toll (per lane)", {}, 1800),
        ("capacity (per lane)", {"capacity_basis": "total"}, 1800),
        ("", {"capacity_basis": "lane"}, 7200),
        ("capacity (veh/15min)", {}, 7200),
        ("capacity (veh per 2 hours)", {}, 900),
        ("capacity (veh/day)", {"capacity_period": 10}, 180),
    ],
)
def test_tntp_capacities(header, options, capacity):
    assert tntp("1800 2 1.2 4", header=header, titles="lanes", **options).capacity[0] == capacity


@pytest.mark.parametrize(
    ("rows", "more", "option"),
    [
        (["18000 2 1.2"], {"header": "capacity (veh/day)"}, "--capacity-period"),
        (["18000 2 1.2"], {"header": "daily capacity"}, "--capacity-period"),
        (["1800 2 1.2"], {"header": "capacity (per lane)"}, "--capacity-basis"),
        (["1800 2 1.2 1", "1800 2 1.2 3"], {"titles": "lanes"}, "--capacity-basis"),
        (["1800 0 900"], {}, "--time-unit"),
        (["1800 1 1"], {"centroids": "7-9"}, "--centroids"),
        (["1800 1 1"], {"capacity_period": 0}, "--capacity-period"),
    ],
)
def test_what_a_tntp_file_cannot_settle_is_asked(rows, more, option):
    with pytest.raises(NetworkError) as refusal:
        tntp(*rows, **more)
    assert option in with_flags(str(refusal.value))


@pytest.mark.parametrize(
    ("row", "header", "seconds"),
    [
        ("900 120 5", "", 5),
        ("900 250 22", "", 22),
        ("900 0.539 83.5", "", 83.5),
        ("900 500 0.6", "", 36),
        ("900 16 0.25", "", 900),
        ("900 1 10", "", 600),
        ("900 1320 30", "length (ft)", 30),
        ("900 120 5", "time_min", 300),
    ],
)
def test_tntp_times(row, header, seconds):
    assert tntp(row, header=header).time[0] == seconds


def test_small_coordinates_are_degrees_only_if_the_lengths_agree():
    nodes = "Node X Y ;\n1 1.25 2.14 ;\n2 1.41 2.15 ;\n"
    assert not tntp("900 250 18", nodes=nodes).geographic and tntp("900 18 15", nodes=nodes).geographic


def test_a_link_that_takes_for_ever_is_closed():
    network = tntp("inf 1 1", "900 0 inf", "900 1 Infinity")
    assert network.capacity.tolist() == [999_999] and "2 links" in " ".join(network.notes)


def test_tntp_centroids_and_link_types_can_be_set():
    rows = ["900 1 1 1", "900 1 1 1", "900 1 1 9"]
    for choice, through in (("zones", [0, 1, 1, 1]), ("1-2,4", [0, 0, 1, 0]), ("none", [1, 1, 1, 1])):
        assert tntp(*rows, centroids=choice).through.tolist() == through
    assert tntp(*rows, titles="link_type", where="link_type=1").arc_count == 2


@pytest.mark.parametrize(
    ("titles", "values", "options", "capacity"),
    [
        ("capacity,VDF_cap1", "4500,4500", {}, 4500),
        ("capacity,VDF_cap1", "1500,4500", {}, 4500),
        ("capacity,VDF_cap1", "4500,4500", {"capacity_basis": "lane"}, 13500),
        ("capacity", "4500", {}, 4500),
        ("capacity", "1500", {}, 4500),
        ("capacity", "1500", {"capacity_basis": "total"}, 1500),
        ("link_capacity", "1500", {}, 1500),
        ("capacity", "45000", {"capacity_period": 10}, 4500),
    ],
)
def test_gmns_capacities(titles, values, options, capacity):
    assert gmns(f"length,lanes,{titles}", f"1,2,1000,3,{values}", **options).capacity[0] == capacity


def test_a_node_whose_id_is_its_zone_is_a_centroid():
    rows = "1,2,1000,600,50", "3,1,1000,600,50", "1,4,600,99999,50", "4,2,600,99999,50"
    titles = "length,capacity,free_speed"
    assert minutes_for_5000(gmns(titles, *rows)) == 8 * 60 + 21
    assert minutes_for_5000(gmns(titles, *rows, centroids="none")) < 5
    all_zones = NODES.replace("1,,", "1,1,").replace("2,,", "2,2,").replace("3,,", "3,3,")
    assert gmns(titles, *rows, nodes=all_zones).through.all()


@pytest.mark.parametrize("title", ["link_type_name", "facility_type", "link_type"])
def test_links_that_are_not_for_cars_are_dropped(title):
    others = [f"1,2,1000,30,{kind}" for kind in ("rail", "footway", "Light Rail", "bike path", "BUS")]
    table = f"length,free_speed,{title}", "1,2,1000,30,residential", "3,1,1000,30,arterial with bike lane"
    assert minutes_for_5000(gmns(*table, *others)) == 8 * 60 + 22
    assert gmns(*table, *others, all_links=True).arc_count == 7


@pytest.mark.parametrize(
    ("titles", "values"),
    [
        ("length,free_speed,vdf_length_mi,vdf_free_speed_mph,vdf_fftt", "2414,96.56,1.5,60,1.5"),
        ("length,free_speed,vdf_length_mi", "2414,96.56,1.5"),
        ("length,free_speed,VDF_fftt1", "2414,96.56,1.5"),
        ("length,free_speed,vdf_fftt", "2414,60,1.5"),
        ("length,vdf_fftt", "1000,1.5"),
        ("length_mi,free_speed_mph", "1.5,60"),
        ("length,free_speed", "1006,25 mph"),
    ],
)
def test_gmns_times_follow_the_files_own_columns(titles, values):
    assert gmns(titles, f"1,2,{values}").time[0] == 90


@pytest.mark.parametrize("cell", ["\"['2', '3']\"", "3;2", '"[3, 2]"', "2|3"])
def test_of_several_lane_counts_the_least(cell):
    assert gmns("length,lanes", f"1,2,1000,{cell}").lanes[0] == 2


@pytest.mark.parametrize(
    ("nodes", "cause"),
    [
        (None, "no node.csv"),
        ("node_id,x_coord,y_coord\n1,0,0\n2,500,0", "not longitude and latitude"),
        (NODES, "no unit fits"),
    ],
)
def test_a_missing_length_unit_has_its_true_cause(nodes, cause):
    with pytest.raises(NetworkError, match=cause):
        gmns("length", "1,2,40", nodes=nodes)


@pytest.mark.parametrize(
    ("field", "factor", "doubt"),
    [
        ("time", 60, "typical speed of 0.7"),
        ("time", 1 / 60, "typical speed of 2,"),
        ("capacity", 24, "cannot be hourly, such as 36,000 a lane on Harbour Road"),
        ("capacity", 1 / 1500, "cannot be hourly, such as 1 a lane"),
        ("time", [1, 1, 1, 1, 1, 1, 1, 0.01], "1 of 8 roads has a speed that no road has"),
    ],
)
def test_numbers_that_no_road_has_are_doubted(field, factor, doubt):
    network = read(TEMPLATE)
    (said,) = doubts(replace(network, **{field: getattr(network, field) * factor}))
    assert doubt in said and doubts(network) == ()


def test_doubts_need_no_map_and_name_their_flags():
    assert "--capacity-period" in with_flags(*doubts(tntp("1 1 1", "1 1 1")))
    assert "--time-unit" in with_flags(*doubts(tntp("900 1 5", time_unit="h")))
    assert "3.3 times their length on the map" in doubts(gmns("length", "1,2,3281", length_unit="m"))[0]


@pytest.mark.parametrize("name", DEMOS)
def test_no_demo_is_doubted(name):
    assert doubts(load_demo(name)[0]) == ()


def test_real_networks():
    coast = read_network(shared("data/tntp/Goldcoast_network_2016_01.tntp"))
    assert coast.capacity[0] == 1800 and coast.geographic and not doubts(coast)
    berlin = read_network(shared("data/tntp/berlin-mitte-center_net.tntp"))
    assert berlin.time.max() < 60 and not berlin.geographic and doubts(berlin)
    assert read_network(shared("data/tntp/munich_net.tntp")).time[0] == 83.5
