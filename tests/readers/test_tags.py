import pytest
from hypothesis import given
from hypothesis import strategies as st

from contraflow.readers.osm.access import stops_cars
from contraflow.readers.osm.tags import USED_TAGS, parse_speed, road_of

CLOSED = "closed"


def parsed(tags):
    return dict(pair.split("=") for pair in tags.split(", ") if pair)


def road(tags):
    return road_of({"highway": "primary"} | parsed(tags))


@pytest.mark.parametrize(
    ("tags", "along", "against"),
    [
        ("", None, None),
        ("lanes=2", 1, 1),
        ("lanes=3, lanes:forward=2", 2, 1),
        ("lanes=3, lanes:backward=2", 1, 2),
        ("lanes=3", 1.5, 1.5),
        ("lanes=3, lanes:both_ways=1", 1, 1),
        ("lanes=4, lanes:both_ways=1, lanes:forward=2", 2, 1),
        ("lanes=1", 0.5, 0.5),
        ("lanes=1, lanes:both_ways=1", 0.5, 0.5),
        ("lanes=2, lanes:forward=2", 1, 1),
        ("lanes:forward=2", 2, None),
        ("lanes:forward=2, lanes:backward=3", 2, 3),
        ("lanes=4;2", 1, 1),
        ("lanes=0", None, None),
        ("lanes=-2", None, None),
        ("lanes=many", None, None),
        ("lanes=50", None, None),
        ("oneway=yes, lanes=2", 2, CLOSED),
        ("oneway=true", None, CLOSED),
        ("oneway=1", None, CLOSED),
        ("oneway=yes; no", None, CLOSED),
        ("oneway=-1, lanes=2", CLOSED, 2),
        ("oneway=reverse, lanes:backward=3", CLOSED, 3),
        ("oneway=yes, lanes=3, lanes:backward=1", 2, CLOSED),
        ("oneway=reversible, lanes=2", 1, 1),
        ("oneway=alternating", 0.5, 0.5),
        ("oneway:motor_vehicle=yes", None, CLOSED),
        ("oneway:bicycle=yes", None, None),
        ("highway=motorway, lanes=3", 3, CLOSED),
        ("highway=motorway_link", None, CLOSED),
        ("highway=motorway, oneway=no, lanes=4", 2, 2),
        ("junction=roundabout", None, CLOSED),
        ("junction=circular", None, CLOSED),
        ("junction=jughandle", None, None),
        ("motor_vehicle:backward=no, lanes=2, lanes:backward=1", 1, CLOSED),
        ("access=no, motorcar=yes", None, None),
        ("access=destination", None, None),
        ("area=no", None, None),
        ("smoothness=bad, impassable=no, maxwidth=2.2, maxheight=default", None, None),
        ("lanes=2, lanes:forward=2, lanes:backward=0", 2, CLOSED),
        ("lanes=2, lanes:forward=0", CLOSED, 2),
        ("motor_vehicle:backward=no, lanes=2", 1, CLOSED),
        ("oneway=yes, lanes=2, lanes:bus=1", 1, CLOSED),
        ("oneway=yes, lanes=3, lanes:psv=1, lanes:bus=1, lanes:taxi=1", 2, CLOSED),
        ("oneway=yes, lanes=4, lanes:hov=1, lanes:bus=1", 2, CLOSED),
        ("oneway=yes, lanes=3, lanes:psv:forward=1", 2, CLOSED),
        ("oneway=-1, lanes=3, lanes:bus:backward=1", CLOSED, 2),
        ("oneway=yes, lanes=3, bus:lanes=||designated", 2, CLOSED),
        ("oneway=yes, lanes=3, bus:lanes=yes|yes|yes", 3, CLOSED),
        ("oneway=yes, lanes=3, hov:lanes=designated|yes|yes", 2, CLOSED),
        ("oneway=yes, lanes=3, access:lanes=yes|yes|no, psv:lanes=||designated, lanes:psv=1", 2, CLOSED),
        ("oneway=yes, lanes=2, motor_vehicle:lanes=yes|yes, bus:lanes=|designated", 2, CLOSED),
        ("oneway=yes, lanes=2, vehicle:lanes=yes|no|yes, bicycle:lanes=|designated|", 2, CLOSED),
        ("oneway=yes, lanes=2, bus:lanes=||designated, bicycle:lanes=|designated|", 1, CLOSED),
        ("oneway=yes, psv:lanes=yes|yes|designated", 2, CLOSED),
        ("oneway=yes, lanes=2, busway=lane", 1, CLOSED),
        ("oneway=yes, lanes=2, busway:right=lane, lanes:bus=1", 1, CLOSED),
        ("oneway=yes, lanes=1, busway:right=lane", 1, CLOSED),
        ("oneway=yes, lanes=2, cycleway:right=share_busway", 1, CLOSED),
        ("oneway=yes, lanes=2, cycleway:right=lane", 2, CLOSED),
        ("oneway=yes, lanes=2, busway=opposite_lane", 1, CLOSED),
        ("oneway=yes, oneway:bus=no, lanes=2, lanes:bus:backward=1", 1, CLOSED),
        ("oneway=yes, oneway:bus=no, lanes=3, lanes:forward=2, lanes:backward=1", 2, CLOSED),
        ("oneway=yes, oneway:bus=no, lanes=3, lanes:bus=1, busway:left=lane", 2, CLOSED),
        ("oneway=yes, lanes=4, busway:left=opposite_lane, busway:right=lane", 2, CLOSED),
        ("oneway=yes, lanes=2, lanes:bus:conditional=1 @ (07:00-09:00)", 2, CLOSED),
        ("lanes=4, lanes:bus=2", 1, 1),
        ("lanes=3, lanes:bus=1", 1, 1),
        ("lanes=3, lanes:forward=2, lanes:psv=1", 1, 1),
        ("lanes=3, lanes:bus:forward=1", 1, 1),
        ("lanes=4, lanes:bus:forward=1", 1, 2),
        ("lanes=2, lanes:psv:backward=1", 1, CLOSED),
        ("lanes=4, busway=lane", 1, 1),
        ("lanes=4, busway:both=lane, lanes:bus=2", 1, 1),
        ("lanes=3, busway:right=lane", 1, 1),
        ("lanes=2, busway=lane", 1, 1),
        ("lanes=5, bus:lanes:forward=||designated", 2, 2),
        ("lanes=4, bus:lanes=designated|||designated", 1, 1),
        ("lanes=4, lanes:forward=2, motorcar:lanes:backward=yes|no", 2, 1),
    ],
)
def test_directions_and_lanes(tags, along, against):
    found = road(tags)
    assert [side.lanes if side else CLOSED for side in (found.along, found.against)] == [along, against]


@pytest.mark.parametrize(
    "tags",
    [
        "access=private", "access=no", "motor_vehicle=no", "motorcar=private", "vehicle=no", "area=yes",
        "motor_vehicle=agricultural;forestry", "access=yes, motorcar=no", "access=no, bus=yes",
        "highway=footway", "highway=construction", "highway=track", "highway=service", "highway=busway",
        "impassable=yes", "smoothness=impassable", "status=impassable", "maxwidth=1.5", "maxwidth=4'6\"",
        "oneway=yes, lanes=1, lanes:bus=1", "oneway=yes, access:lanes=no|no", "lanes=2, lanes:psv=2",
    ],
)  # fmt: skip
def test_not_a_road(tags):
    assert road(tags) is None


@pytest.mark.parametrize(
    "tags",
    [
        "barrier=bollard", "barrier=block", "barrier=jersey_barrier", "barrier=cycle_barrier",
        "barrier=bus_trap", "barrier=yes", "barrier=bollard, bollard=rising, psv=yes", "barrier=gate;bollard",
        "barrier=gate, access=private", "barrier=lift_gate, motor_vehicle=no", "barrier=gate, locked=yes",
        "barrier=bollard, access=yes, motorcar=no", "barrier=height_restrictor, maxheight=1.2 m",
        "barrier=kerb, kerb=raised", "barrier=chain",
    ],
)  # fmt: skip
def test_barriers_that_stop_a_car(tags):
    assert stops_cars(parsed(tags))


@pytest.mark.parametrize(
    "tags",
    [
        "barrier=toll_booth", "barrier=border_control", "barrier=cattle_grid", "barrier=gate", "barrier=no",
        "barrier=lift_gate", "barrier=bollard, motorcar=yes", "barrier=chain, access=destination",
        "barrier=gate, access=no, motor_vehicle=yes", "barrier=height_restrictor, maxheight=2.1",
        "barrier=kerb, kerb=lowered", "highway=traffic_signals",
    ],
)  # fmt: skip
def test_barriers_that_let_a_car_through(tags):
    assert not stops_cars(parsed(tags))


@pytest.mark.parametrize(
    ("text", "kph"),
    [
        ("50", 50), ("30 mph", 48.3), ("30mph", 48.3), ("60 km/h", 60), ("10 knots", 18.5), ("50;30", 30),
        ("50|30", 30), ("50; 40", 40), ("50,30", 30), ("7,5", 7.5), ("none|100", 100), ("RO:urban", 50),
        ("RU:urban", 60), ("DE:zone30", 30), ("DE:zone:20", 20), ("GB:zone20", 32.2), ("GB:nsl_single", 96.6),
        ("walk", 7), ("none", None), ("0", None), ("-30", None), ("signals", None), ("variable", None),
        ("DE:rural", None), ("9999", None), ("", None),
    ],
)  # fmt: skip
def test_speed(text, kph):
    assert parse_speed(text) == kph


def test_speed_by_direction_and_zone():
    found = road("maxspeed=70, maxspeed:backward=50")
    assert (found.along.speed_kph, found.against.speed_kph) == (70, 50)
    assert road("maxspeed:type=DE:urban").along.speed_kph == 50


def test_a_road_without_a_name_goes_by_its_number():
    assert road("ref=A 5").street == "A 5"


values = st.one_of(
    st.text(max_size=8), st.from_regex(r"-?\d{1,3}([;|.,]\d)?( mph)?|yes|no|lane|no\|yes", fullmatch=True)
)


@given(st.dictionaries(st.sampled_from(sorted(USED_TAGS - {"highway"})), values))
def test_any_tags_give_sane_values(tags):
    if found := road_of({"highway": "residential"} | tags):
        for side in filter(None, (found.along, found.against)):
            assert side.lanes is None or 0 < side.lanes <= 20
            assert side.speed_kph is None or 1 <= side.speed_kph <= 200


@given(st.integers(1, 12), st.none() | st.integers(0, 12))
def test_the_directions_add_up_to_the_lanes(total, forward):
    found = road(f"lanes={total}, lanes:forward={forward}")
    assert sum(side.lanes for side in (found.along, found.against) if side) == total
