"""The paper's network, small ones that each make one point, and seeded exercises."""

import random
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import islice, pairwise

from ..model import ScenarioError
from ..solver import solve
from ..storage.demos import load_demo
from .draft import Draft
from .lesson import simple_paths

PAPER, SUPPLY_MATTERS = "paper", "supply"
_MOST_EXERCISE_PATHS = 9
# Each is made of triangles side by side, which can be drawn without crossings.
_EXERCISE_ROADS = ("sa sb ab at bt da dt", "sa sb ab ac bt ct bc dc dt", "sa sb ab ac bc ct bt da dc")


@dataclass(frozen=True)
class Example:
    title: str
    point: str
    draft: Draft
    path: str = ""
    """The path that step 4 opens on, if not the shortest."""


def roads(supply: float, *each: tuple[str, int, int, int]) -> Draft:
    """Each road is its two one-letter ends, its capacities there and back, and its time."""
    arcs = []
    for ends, there, back, time in each:
        arcs += [(ends[0], ends[1], there, time), (ends[1], ends[0], back, time)]
    return Draft.of_arcs([arc for arc in arcs if arc[2]], supply)


@cache
def examples() -> dict[str, Example]:
    """By the name that they have in an address, the default first."""
    network, setup = load_demo("paper")
    return {
        PAPER: Example(
            "The paper's example (a reconstruction)",
            "A reconstruction: the network of Nath, Dhamala and Dempe (2022), fitted to the numbers in "
            "their text. Some capacities may differ from their Figure 1.",
            Draft.of_network(network, setup.vehicles),
        ),
        "free": Example(
            "A saved path that costs nothing",
            "The bottleneck is a–t, so the evacuees have no use for the lanes from a back to s. See step 4.",
            roads(48, ("sa", 4, 2, 1), ("at", 2, 2, 2), ("sb", 1, 1, 2), ("bt", 1, 1, 2), ("da", 1, 0, 2)),
        ),
        "unsupported": Example(
            "A point that no weighted sum finds",
            "The middle plan lies above the line between its neighbours. See step 4.",
            roads(
                120,
                ("st", 1, 5, 2),
                ("sa", 1, 4, 2),
                ("at", 1, 4, 3),
                ("sb", 1, 1, 3),
                ("bt", 1, 1, 3),
                ("dt", 1, 0, 1),
            ),
            path="d–t–a–s",
        ),
        "worse": Example(
            "A saved path worse than no contraflow",
            "The only way in takes the one-way bridge a→b, which the evacuees need too. See step 4.",
            roads(
                60,
                ("sa", 3, 0, 1),
                ("ab", 3, 0, 1),
                ("bt", 4, 0, 1),
                ("bs", 1, 0, 3),
                ("st", 2, 0, 4),
                ("da", 1, 0, 1),
            ),
        ),
        "tie": Example(
            "A tie that Algorithm 2 must drop",
            "Two paths take the same lane b→s, so they are equally quick. See step 5.",
            roads(60, ("st", 2, 3, 2), ("sb", 1, 1, 2), ("bt", 2, 1, 3), ("dt", 1, 0, 1), ("db", 1, 0, 2)),
        ),
        SUPPLY_MATTERS: Example(
            "A network on which Q matters",
            "The way by b is long and narrow: saving it pays only with many vehicles. See step 6.",
            roads(
                20,
                ("st", 1, 2, 2),
                ("sa", 1, 4, 3),
                ("at", 1, 4, 3),
                ("sb", 1, 1, 6),
                ("bt", 1, 1, 6),
                ("dt", 1, 0, 1),
            ),
        ),
    }


@lru_cache(maxsize=256)
def exercise(number: int) -> Draft:
    """A network that can be worked by hand, whose front has at least three clearly different points."""
    # Only `random()` is promised to give the same values in every version of Python.
    draw = random.Random(number).random

    def whole(low: int, high: int) -> int:
        return low + int(draw() * (high - low + 1))

    while True:
        ends = _EXERCISE_ROADS[whole(0, len(_EXERCISE_ROADS) - 1)].split()
        draft = roads(1, *((each, whole(1, 4), whole(0, 4), whole(1, 5)) for each in ends))
        draft = replace(draft, supply=10 * whole(4, 12))
        if _makes_a_good_exercise(draft):
            return draft


def _makes_a_good_exercise(draft: Draft) -> bool:
    scenario = draft.scenario()
    if not 4 <= len(list(islice(simple_paths(scenario), _MOST_EXERCISE_PATHS + 1))) <= _MOST_EXERCISE_PATHS:
        return False
    try:
        times = [plan.quickest_time for plan in solve(scenario, tolerance=0).plans]
    except ScenarioError:
        return False
    return len(times) >= 3 and all(slow > 1.02 * quick for slow, quick in pairwise(times))
