"""Small named instances, and the way to the optional reference data."""

from pathlib import Path

import pytest

from contraflow.model import Network, Scenario

SHARED = Path(__file__).resolve().parents[2] / "shared"

PAPER_ARCS = [
    ("s", "a", 3, 1), ("a", "s", 3, 1), ("s", "b", 2, 4), ("b", "s", 2, 4), ("a", "b", 2, 1),
    ("b", "a", 0, 1), ("a", "t", 2, 3), ("t", "a", 3, 3), ("b", "t", 3, 1), ("t", "b", 2, 1),
    ("d", "a", 2, 2), ("a", "d", 2, 2), ("d", "t", 1, 3), ("t", "d", 1, 3),
]  # fmt: skip


def shared(relative):
    """A path in the reference data beside the checkout. Skips the test if it is absent."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative}, which is not part of the repository")
    return path


def scenario_of(arcs, **changes):
    """A scenario from s to t with the depot at d, on (from, to, capacity, time) rows."""
    options = {"sources": "s", "sinks": "t", "depot": "d", "supply": 57} | changes
    return Scenario(Network.from_arcs(arcs), **options)


def paper_scenario(**changes):
    return scenario_of(PAPER_ARCS, **changes)
