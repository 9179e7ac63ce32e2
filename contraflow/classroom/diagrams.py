"""The lesson's pictures of a network, as HTML. Their colours come from the page's style sheet."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from ..model import Flow, Network, Scenario
from ..reports.drawing.axes import number_axis
from ..reports.words import number
from .layout import Layout, layout_of
from .lesson import road_chains
from .sheet import Curve, Role, Stroke, curves_between, draw

CHAIN_COLOURS = 6
# Beyond this many arcs, only the flow is written on them.
_MOST_LABELS = 40
_WIDEST_ROAD = 30
_KEYS = {
    "flow": "evacuees",
    "reversed": "reversed",
    "saved": "saved",
    "idle": "unused",
    "shut": "no lanes",
}


def network_picture(network: Network, source: str, sink: str, depot: str) -> str:
    layout = layout_of(network, source, sink, depot)
    strokes = [
        Stroke(curve, "plain" if capacity else "shut", f"{_short(capacity)}, {_short(time)}")
        for curve, capacity, time in zip(
            _curves(network, layout), network.capacity, network.time, strict=True
        )
    ]
    roles = _roles(source=source, sink=sink, depot=depot)
    return draw(network, layout, roles, strokes, "The network") + _legend(network, strokes, "capacity, time")


def auxiliary_roads(scenario: Scenario) -> dict[tuple[int, int, float], float]:
    """The capacity either way of each (node, node, time). Arcs of unequal times stay apart."""
    network = scenario.network
    roads: dict[tuple[int, int, float], float] = defaultdict(float)
    for (tail, head), capacity, time in zip(_ends(network), network.capacity, network.time, strict=True):
        roads[min(tail, head), max(tail, head), float(time)] += capacity
    return roads


def auxiliary_picture(scenario: Scenario) -> str:
    layout, roles = _frame(scenario)
    roads = auxiliary_roads(scenario)
    curves = curves_between(layout, [road[:2] for road in roads])
    strokes = [
        Stroke(curve, "plain" if capacity else "shut", f"{_short(capacity)}, {_short(road[2])}", 4, True)
        for curve, (road, capacity) in zip(curves, roads.items(), strict=True)
    ]
    picture = draw(scenario.network, layout, roles, strokes, "The auxiliary network")
    return picture + _legend(scenario.network, strokes, "capacity either way, time")


def flow_picture(
    scenario: Scenario, flow: Flow | None, title: str, saved: Sequence[int] = (), merged: Collection[str] = ()
) -> str:
    """From home, `merged` are the homes that act as one source for this flow."""
    network, (layout, roles) = scenario.network, _frame(scenario, merged)
    rates = _rates(flow) if flow else {}
    widest = max(map(abs, rates.values()), default=1.0)
    strokes = []
    for arc, curve in enumerate(_curves(network, layout)):
        label, rate = f"{_short(network.capacity[arc])}, {_short(network.time[arc])}", rates.get(arc, 0.0)
        if arc in saved:
            strokes.append(Stroke(curve, "saved", label, 7))
        elif rate:
            style, curve = ("flow", curve) if rate > 0 else ("reversed", curve.flipped())
            strokes.append(
                Stroke(curve, style, f"{_short(abs(rate))}/{label}", 4.5 + 3.5 * abs(rate) / widest)
            )
        else:
            strokes.append(Stroke(curve, "idle" if network.capacity[arc] else "shut", label, 2))
    labels = "peak " * bool(flow and flow.schedule) + "flow / capacity, time"
    if network.arc_count > _MOST_LABELS:
        labels = "flow (point at an arc for its capacity and time)"
        strokes = [
            replace(stroke, label=_short(abs(rates[arc])) if arc in rates else "", tooltip=stroke.label)
            for arc, stroke in enumerate(strokes)
        ]
    return draw(network, layout, roles, strokes, title) + _legend(network, strokes, labels)


def chains_picture(scenario: Scenario, flow: Flow) -> str:
    """The chains as empty tracks and a time slider. The page's script moves the vehicles along them."""
    network, (layout, roles) = scenario.network, _frame(scenario)
    chains = road_chains(scenario, flow)
    routes = [
        list(zip(chain.nodes[:-1], chain.nodes[1:], network.time[list(chain.arcs)].tolist(), strict=True))
        for chain in chains
    ]
    rates: dict[tuple[int, int, float], float] = defaultdict(float)
    for chain, route in zip(chains, routes, strict=True):
        for road in route:
            rates[road] += chain.rate
    curves = dict(zip(rates, curves_between(layout, [road[:2] for road in rates]), strict=True))
    per_rate = _WIDEST_ROAD / max(rates.values())
    strokes = [Stroke(curve, "track", _short(road[2]), 4) for road, curve in curves.items()]

    filled = dict.fromkeys(rates, 0.0)
    groups = []
    for index, (chain, route) in enumerate(zip(chains, routes, strict=True)):
        reached, bands = 0.0, ""
        for road in route:
            offset = (filled[road] + chain.rate / 2 - rates[road] / 2) * per_rate
            filled[road] += chain.rate
            path = curves[road].shortened(3, 19).shifted(offset).path
            bands += (
                f'<path class="bed" d="{path}"/><path class="band" d="{path}" pathLength="1" '
                f'data-reached="{reached}" data-time="{road[2]}"/>'
            )
            reached += road[2]
        groups.append(
            f'<g class="chain colour-{index % CHAIN_COLOURS}" '
            f'stroke-width="{max(chain.rate * per_rate, 2):.1f}" '
            f'data-rate="{chain.rate / network.capacity_period}" data-time="{chain.time}">{bands}</g>'
        )
    ticks = list(number_axis(0, flow.horizon, most=15).ticks)
    return (
        draw(network, layout, roles, strokes, "The chains, repeated over time", "".join(groups))
        + f'<div class="clock" data-horizon="{flow.horizon}" data-batch="{ticks[1]}" '
        f'data-unit="{" s" * network.road_units}"><button type="button">Play</button>'
        '<input type="range" min="0" max="200" value="100" aria-label="Time"><output></output></div>'
    )


def _frame(scenario: Scenario, merged: Collection[str] = ()) -> tuple[Layout, dict[str, Role]]:
    source, (sink,) = scenario.incident or next(iter(scenario.sources)), scenario.sinks
    roles = _roles(source=source, sink=sink, depot=scenario.depot)
    for home, vehicles in dict(scenario.homes or ()).items():
        roles[home] = Role("source" * (not merged or home in merged), f"Q = {_short(vehicles)}")
    return layout_of(scenario.network, source, sink, scenario.depot), roles


def _roles(**places: str) -> dict[str, Role]:
    names = {node: [role for role in places if places[role] == node] for node in places.values()}
    return {node: Role(each[0], ", ".join(each)) for node, each in names.items()}


def _ends(network: Network) -> list[tuple[int, int]]:
    return list(zip(network.tail.tolist(), network.head.tolist(), strict=True))


def _curves(network: Network, layout: Layout) -> list[Curve]:
    return curves_between(layout, _ends(network))


def _rates(flow: Flow) -> dict[int, float]:
    return dict(zip(flow.arcs.tolist(), flow.rates.tolist(), strict=True))


def _legend(network: Network, strokes: Sequence[Stroke], labels: str) -> str:
    styles = {stroke.style for stroke in strokes}
    keys = "".join(
        f'<span><i class="{style}"></i>{words}</span>' for style, words in _KEYS.items() if style in styles
    )
    units = ", in vehicles per hour and seconds" * network.road_units
    return f'<p class="legend"><span>Labels: <b>{labels}</b>{units}</span>{keys}</p>'


def _short(value: float) -> str:
    """A comma separates a label's two numbers, so it cannot also mark thousands."""
    return number(value, 0 if value >= 100 else 2).replace(",", "")
