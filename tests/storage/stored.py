"""Scenarios as each version stored them. Never write these files again: users hold others like them."""

from dataclasses import replace
from pathlib import Path

from contraflow.model import Circle, Departures, Nodes, Polygon, Population, Setup, Shelter

STORED_V1 = Path(__file__).parent / "stored_v1"
STORED_V2 = Path(__file__).parent / "stored_v2"

# What carried.json holds: no setting is at its default.
EVERYTHING = Setup(
    title="Crue à Évian",
    description='A "what-if", on two\nlines',
    danger=(Circle((0.0, 0.0), 200.0), Nodes(("s",))),
    safe=(Polygon((((0.017, 0.008), (0.019, 0.008), (0.018, 0.01)),)),),
    depot="d",
    people=7200,
    people_per_vehicle=2.0,
    reversed_capacity=0.7,
    closed_arcs=(5,),
    closed_areas=(Polygon((((0.03, 0.0), (0.04, 0.0), (0.04, 0.01)),)),),
    fixed_arcs=(10,),
    lane_counts=((1, 3.0),),
    reversible_classes=("residential",),
    keep_one_lane=True,
    tolerance=0.001,
    drive_limit=600.0,
    deadline=3600.0,
    slack=0.02,
)

# What version 2's carried.json holds.
FROM_HOME = replace(
    EVERYTHING,
    danger=(Circle((0.0, 0.0), 600.0), Nodes(("n",))),
    from_home=True,
    population=Population(
        (("s", 900.0), ("m", 250.5), ("c", 40.0)),
        "région.csv",
        unplaced=12.0,
        in_vehicles=True,
        notes=("A note.",),
    ),
    people_typed=False,
    incident="s",
    shelters=(Shelter(Nodes(("b",)), 300.0, "École"),),
    departures=Departures((0, 600, 1800), (0, 0.25, 1), "survey.csv"),
    safe_beyond=1300.0,
    posts=4,
    set_up=900.0,
    sensible=True,
)
