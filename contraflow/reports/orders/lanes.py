"""What to check on the ground: the guessed lanes that matter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...model import Network, Plan, Scenario
from ...model.lane_check import Effect, IfLanes, LaneCheck
from ...model.residents import ResidentsPlan
from ..places import Places, compass
from ..words import change, count, distance, duration, share_of


@dataclass(frozen=True, kw_only=True)
class RoadToCheck:
    check: LaneCheck
    label: str
    name: str
    where: str
    nodes: tuple[int, ...]
    guess: str
    cases: tuple[tuple[str, str, str], ...]
    """Other lanes, and then the time of the ideal schedule and that of the residents' orders."""


def roads_to_check(
    scenario: Scenario, plan: Plan, residents: ResidentsPlan | None, checks: Sequence[LaneCheck]
) -> list[RoadToCheck]:
    network, places, found = scenario.network, Places(scenario.network), []

    def case(check: LaneCheck, other: IfLanes) -> tuple[str, str, str]:
        orders = _time(network, other.residents, residents.plan) if residents and other.residents else ""
        return lanes_text(check, other.lanes), _time(network, other.ideal, plan), orders

    for index, check in enumerate(checks, start=1):
        arcs = list(check.arcs)
        nodes = (int(network.tail[arcs[0]]), *network.head[arcs].tolist())
        start, end = (places.along(node, network.street[arcs[0]]) for node in (nodes[0], nodes[-1]))
        where = f"At {start}" if start == end else f"From {start} to {end}"
        if math.isfinite(length := float(network.length_m[arcs].sum())):
            where += f", {distance(length)}"
        if network.geographic and not check.opposite:
            where += f", heading {compass(places.plane(network.xy[nodes[-1]] - network.xy[nodes[0]]))}"
        found.append(
            RoadToCheck(
                check=check,
                label=f"G{index}",
                name=places.road(arcs, nodes),
                where=where,
                nodes=nodes,
                guess=lanes_text(check, check.lanes),
                cases=tuple(case(check, other) for other in (check.more, check.fewer) if other),
            )
        )
    return found


def lanes_text(check: LaneCheck, lanes: float) -> str:
    if lanes == 0.5 and check.opposite:
        return "1 lane for both directions"
    return count(lanes, "lane") + " each way" * bool(check.opposite)


def guesses_sentence(scenario: Scenario, plan: Plan, checks: Sequence[LaneCheck]) -> str:
    guessed = scenario.network.lanes_guessed.copy()
    guessed[[arc for arc, _ in scenario.lane_counts]] = False
    if not (used := int(guessed[plan.flow.arcs].sum())) and not checks:
        return "No road of this plan has guessed lanes."
    share = share_of(used, len(plan.flow.arcs)) if used * 100 >= len(plan.flow.arcs) else "under 1%"
    sentence = f"Lanes are a guess on {share} of this plan's roads."
    if not checks:
        return f"{sentence} On the busiest of them, a lane more or fewer would not change the time."
    return f"{sentence} {'These guesses matter' if len(checks) > 1 else 'This guess matters'} most."


def _time(network: Network, effect: Effect, now: Plan) -> str:
    if math.isinf(effect.time):
        return "no way out"
    if not effect.is_real:
        return "no real change"
    return f"{duration(network, effect.time)} ({change(network, effect.time, now.quickest_time)})"
