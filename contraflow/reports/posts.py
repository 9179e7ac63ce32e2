"""The posts to staff, and the junctions at which evacuees cross the responders' route."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..model import Network, Plan, Scenario
from ..model.posts import Post, posts_of, sites
from .control_points import CROSSING, conflicts
from .corridors import Corridor, corridors
from .memory import remembered
from .places import Places
from .words import count


@dataclass(frozen=True, kw_only=True)
class NamedPost:
    number: int
    node: int
    """Where the crew stands. It covers `nodes`; both index the network's nodes."""
    nodes: tuple[int, ...]
    place: str
    """No other post or crossing of the plan has the same."""
    duties: tuple[str, ...]
    corridors: tuple[int, ...]

    @property
    def label(self) -> str:
        return f"P{self.number}"


@dataclass(frozen=True, kw_only=True)
class Crossing:
    number: int
    node: int
    place: str
    duty: str
    post: int | None
    """The number of the post that stands there anyway, whose `place` it then has."""

    @property
    def label(self) -> str:
        return f"X{self.number}"


def posts(scenario: Scenario, plan: Plan) -> tuple[NamedPost, ...]:
    """Every junction on a reversed road is in one. They go corridor by corridor, in driving order."""
    return _staffing(scenario, plan)[0]


def crossings(scenario: Scenario, plan: Plan) -> tuple[Crossing, ...]:
    """In the order in which the responders pass them."""
    return _staffing(scenario, plan)[1]


@remembered
def post_count(scenario: Scenario, plan: Plan) -> int:
    return len(posts_of(scenario.network, plan.flow))


def posts_sentence(scenario: Scenario, plan: Plan) -> str:
    needed, met = post_count(scenario, plan), crossings(scenario, plan)
    sentence = "This plan reverses no road, so it needs no post."
    if needed:
        sentence = (
            f"This plan needs {count(needed, 'post')}: every junction on a reversed road, side streets too."
        )
    if not met:
        return sentence
    sentence += f" Evacuees cross or meet the responders' route at {count(len(met), 'junction')}"
    unstaffed = sum(each.post is None for each in met)
    if not needed:
        return f"{sentence}."
    if unstaffed == len(met):
        return f"{sentence}, which the posts do not cover."
    if not unstaffed:
        return f"{sentence}, which the posts cover."
    return f"{sentence}, with no post at {unstaffed} of them."


def post_table(found: Sequence[NamedPost]) -> pd.DataFrame:
    rows = [(post.label, post.place, "; ".join(post.duties)) for post in found]
    return pd.DataFrame(rows, columns=["Post", "Junction", "Why"])


def crossing_table(found: Sequence[Crossing]) -> pd.DataFrame:
    rows = [(each.label, each.place, each.duty, f"P{each.post}" if each.post else "none") for each in found]
    return pd.DataFrame(rows, columns=["No.", "Junction", "Why", "Post"])


@remembered
def _staffing(scenario: Scenario, plan: Plan) -> tuple[tuple[NamedPost, ...], tuple[Crossing, ...]]:
    network, lines = scenario.network, corridors(scenario, plan)
    post_at = {node: post for post in posts_of(network, plan.flow) for node in post.nodes}
    on: dict[Post, dict[int, Corridor]] = defaultdict(dict)
    for corridor in lines:
        for node in corridor.nodes:
            on[post_at[node]][corridor.number] = corridor

    # Like posts, crossings that one crew can cover are one.
    met: dict[Post | int, dict[int, str]] = defaultdict(dict)
    for node, duty in conflicts(scenario, plan).items():
        met[post_at.get(node) or int(sites(network)[node])][node] = duty
    spots = {post: (post.node, *post.nodes) for post in on} | {
        key: tuple(nodes) for key, nodes in met.items() if not isinstance(key, Post)
    }
    places = Places(network)
    listed = places.distinct([places.spot(at) for at in spots.values()], [at[0] for at in spots.values()])
    names = dict(zip(spots, listed, strict=True))
    duty_at = {
        key: CROSSING if CROSSING in at.values() else next(iter(at.values())) for key, at in met.items()
    }

    neighbours = _neighbours(network, list(post_at))
    named: dict[Post | int, NamedPost] = {
        post: NamedPost(
            number=number,
            node=post.node,
            nodes=post.nodes,
            place=names[post],
            duties=(
                *(_duty(post, corridor, neighbours) for corridor in passing.values()),
                *([duty_at[post]] if post in duty_at else []),
            ),
            corridors=tuple(passing),
        )
        for number, (post, passing) in enumerate(on.items(), start=1)
    }
    crossed = tuple(
        Crossing(
            number=number,
            node=next(iter(nodes)),
            place=names[key],
            duty=duty_at[key],
            post=named[key].number if key in named else None,
        )
        for number, (key, nodes) in enumerate(met.items(), start=1)
    )
    return tuple(named.values()), crossed


def _neighbours(network: Network, nodes: Sequence[int]) -> dict[int, set[int]]:
    found = defaultdict(set)
    for here, there in ((network.tail, network.head), (network.head, network.tail)):
        arcs = np.isin(here, nodes)
        for node, other in zip(here[arcs].tolist(), there[arcs].tolist(), strict=True):
            found[node].add(other)
    return found


def _duty(post: Post, corridor: Corridor, neighbours: dict[int, set[int]]) -> str:
    ends = [word for word, at in (("begins", 0), ("ends", -1)) if corridor.nodes[at] in post.nodes]
    if ends:
        return f"Corridor {corridor.number} {' and '.join(ends)}"
    joining = set().union(*(neighbours[node] for node in post.nodes)) - {*corridor.nodes, *post.nodes}
    return f"{'Side street of' if joining else 'On'} corridor {corridor.number}"
