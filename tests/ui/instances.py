"""Networks made for the page's tests and its benchmark."""

import numpy as np

from contraflow.model import Circle, Network, Nodes, Setup
from contraflow.model.geometry import METRES_PER_DEGREE

BLOCK_METRES = 110
# By how often it recurs among the grid's lines: class, lanes, km/h, vehicles per lane and hour.
ROADS = {20: ("primary", 2, 60, 1500), 5: ("tertiary", 1, 45, 900), 1: ("residential", 1, 30, 600)}


def corner(column, row):
    """Where a town's junction is, give or take a quarter of a block."""
    return 30 + column * BLOCK_METRES / METRES_PER_DEGREE, row * BLOCK_METRES / METRES_PER_DEGREE


def town(size, street=lambda kind, line: f"{kind} {line}", missing=0.0, name="Gridtown"):
    """A seeded, slightly crooked grid of two-way streets, less a `missing` share of the minor ones."""
    random = np.random.default_rng(size)
    block = BLOCK_METRES / METRES_PER_DEGREE
    xy = np.array([corner(column, row) for row in range(size) for column in range(size)])
    xy += random.uniform(-0.25, 0.25, xy.shape) * block
    rows, bends = [], []
    for line in range(size):
        road = next(road for every, road in ROADS.items() if line % every == 0)
        for step in range(size - 1):
            for kind, first, stride in (
                ("Street", line * size + step, 1),
                ("Avenue", step * size + line, size),
            ):
                if road is ROADS[1] and random.random() < missing:
                    continue
                ends = first, first + stride
                between = np.linspace(*xy[list(ends)], 5)[1:-1] + random.normal(0, 0.01 * block, (3, 2))
                rows += [(*ends, street(kind, line), *road), (*ends[::-1], street(kind, line), *road)]
                bends += [between, between[::-1]]
    tail, head, streets, classes, lanes, speed, per_lane = map(np.array, zip(*rows, strict=True))
    length = np.hypot(*(xy[head] - xy[tail]).T) * METRES_PER_DEGREE
    return Network(
        nodes=tuple(range(size * size)),
        tail=tail,
        head=head,
        capacity=lanes * per_lane,
        time=np.round(3.6 * length / speed),
        road_units=True,
        xy=xy,
        geographic=True,
        lanes=lanes,
        speed_kph=speed,
        length_m=length,
        street=streets.tolist(),
        road_class=classes.tolist(),
        lanes_guessed=classes == "residential",
        bends=np.vstack(bends),
        bend_start=3 * np.arange(len(rows) + 1),
        name=name,
    )


def town_setup(size, radius=150, **changes):
    """From the west of the town to the east, with the depot in the north-east."""
    options = {
        "title": "Gridtown",
        "danger": (Circle(corner(size // 5, size // 2), radius),),
        "safe": (Circle(corner(4 * size // 5, size // 2), radius),),
        "depot": str(4 * size // 5 * size + 4 * size // 5),
    }
    return Setup(**options | changes)


def endless(stages=26):
    """A search that never ends: each of 2**stages routes is a point of the exact front.

    At each stage responders either take a short road, which evacuees could have used, or a detour. The
    road's capacity and the detour's length double from stage to stage.
    """
    arcs = [("s", "t", 2**stages, 1)]
    for stage in range(stages):
        start, end, onward = f"u{stage}", f"v{stage}", f"u{stage + 1}" if stage + 1 < stages else "s"
        size = 2**stage
        arcs += [("s", start, size, 1), (start, end, size, 1), (end, "t", size, 1)]
        arcs += [(start, end, 1e-3, 1 + size), (end, onward, 1e-3, 1)]
    places = {"danger": (Nodes(("s",)),), "safe": (Nodes(("t",)),), "depot": "u0"}
    setup = Setup(title="Endless", people=1e11, reversed_capacity=0, tolerance=0, **places)
    return Network.from_arcs(arcs), setup
