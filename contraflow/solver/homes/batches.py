"""From passages of links back to batches on arcs."""

import numpy as np

from contraflow.model import Batches, Flow, Scenario, Schedule
from contraflow.model.arrays import Floats, Ints

from ..links import runs
from .district import District
from .links import HomeLinks
from .net import Lanes, Net
from .timetable import Passages


def spell_out(links: HomeLinks, lanes: Lanes, net: Net, passages: Passages, set_up: float) -> Flow:
    """`passages` are on `net`: the scenario's links, or a district of them."""
    scenario = links.scenario
    share = np.ones(len(passages.link))
    if isinstance(net, District):
        passages, share = _on_parts(links, net, passages)
    link, start, lasts, rate = passages
    at_home, link = link < 0, np.maximum(link, 0)
    node = links.node[np.where(at_home, -1 - passages.link, links.tail[link])]
    end_node, real = links.node[links.graph.head[link]], len(scenario.network.nodes)
    on_road = ~at_home & links.is_road[link]

    def batches(places: Ints, rows: Ints, delay: Floats | float, rates: Floats) -> Batches:
        begin, ticks = start[rows] + delay, links.ticks_per_time
        return Batches(places, begin / ticks, (begin + lasts[rows]) / ticks, rates * lasts[rows])

    # With one source, vehicles leave when they go from the added home to one of the sources.
    rows = np.flatnonzero(at_home if scenario.from_home else ~at_home & (node >= real))
    departures = batches((node if scenario.from_home else end_node)[rows], rows, 0.0, rate[rows])
    # A sink is safe on arrival, which can be before its layer starts.
    is_sink = np.isin(links.node, scenario.sink_nodes)[links.graph.head[link]]
    rows = np.flatnonzero((on_road & is_sink) | (~at_home & (end_node > real + 1)))
    arrivals = batches(
        np.where(on_road, end_node, node)[rows], rows, links.graph.time[link[rows]], rate[rows]
    )

    rows = np.flatnonzero(on_road)
    steps, sizes = links.steps_of(link[rows])
    rows = np.repeat(rows, sizes)
    delay = links.elapsed[steps] - links.elapsed[links.step_start[link[rows]]]
    forward = np.minimum(rate[rows], lanes.own_steps[steps] * share[rows])
    beyond = rate[rows] - forward
    along, against = np.flatnonzero(forward), np.flatnonzero(beyond > 1e-10 * forward)
    both = np.append(along, against)
    arcs = np.append(links.along[steps[along]], links.against[steps[against]])
    moves = batches(arcs, rows[both], delay[both], np.append(forward[along], -beyond[against]))
    return flow_of(scenario, Schedule(departures, moves, arrivals, set_up / links.ticks_per_time))


def _on_parts(links: HomeLinks, district: District, passages: Passages) -> tuple[Passages, Floats]:
    moving, leaving = np.flatnonzero(passages.link >= 0), np.flatnonzero(passages.link < 0)
    parts, sizes = runs(district.first_part, passages.link[moving])
    elapsed = np.append(0.0, np.cumsum(links.graph.time[district.parts]))
    moving = np.repeat(moving, sizes)
    delay = elapsed[parts] - elapsed[district.first_part[passages.link[moving]]]
    rows = np.append(moving, leaving)
    link = np.append(district.parts[parts], -1 - district.junction[-1 - passages.link[leaving]])
    start = passages.start[rows] + np.append(delay, np.zeros(len(leaving)))
    share = np.append(district.share[parts], np.ones(len(leaving)))
    return Passages(link, start, passages.lasts[rows], passages.rate[rows]), share


def flow_of(scenario: Scenario, schedule: Schedule) -> Flow:
    """The schedule with its horizon and each arc's peak."""
    moves, horizon = schedule.moves, float(schedule.arrivals.end.max())
    rate = np.abs(moves.vehicles) / (moves.end - moves.start) * scenario.network.capacity_period
    # Ends come a moment early, so that round-off does not make neighbouring batches overlap.
    moments = (np.append(moves.start, moves.end) * ((1 << 39) / horizon)).astype(np.int64) + 8
    moments[len(rate) :] -= 4
    order = np.argsort((np.tile(moves.place, 2) << 40) + moments)
    firsts = np.flatnonzero(np.diff(moves.place, prepend=-1))
    peaks = np.maximum.reduceat(np.cumsum(np.append(rate, -rate)[order]), 2 * firsts)
    peaks = np.maximum(peaks, np.maximum.reduceat(rate, firsts)) * np.sign(moves.vehicles[firsts])
    return Flow(moves.place[firsts], peaks, horizon, scenario.to_evacuate, schedule)
