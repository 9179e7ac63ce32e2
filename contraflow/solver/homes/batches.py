"""From the rows of a timetable back to batches on arcs."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from contraflow.model import Batches, Flow, Scenario, Schedule
from contraflow.model.arrays import Floats, Ints

from ..links import runs
from .district import District
from .layered import Layered, small
from .links import HomeLinks
from .net import Lanes, Net


class Passing(NamedTuple):
    """Those of a timetable's `row` pass `place`, a node or an arc, `delay` ticks later."""

    row: Ints
    place: Ints
    delay: Floats


class Legend(NamedTuple):
    """What a timetable's rows mean on the network. It holds nothing large, since plans keep it."""

    departures: Passing
    arrivals: Passing
    steps: Passing
    against: Ints
    own: Floats
    """Per step: the arc on whose reversed lanes they drive, above this rate."""
    ticks: float
    set_up: float


def spell_out(links: HomeLinks, lanes: Lanes, net: Net, layered: Layered, set_up: float) -> Flow:
    """`layered` is on `net`: the scenario's links, or a district of them."""
    legend = _legend(links, lanes, net, layered.link, set_up)
    schedule = replace(_schedule(legend, layered), without_queues=partial(_without_queues, legend, layered))
    return flow_of(links.scenario, schedule)


def _without_queues(legend: Legend, layered: Layered) -> Schedule:
    return _schedule(legend, layered.without_queues())


def _legend(links: HomeLinks, lanes: Lanes, net: Net, link: Ints, set_up: float) -> Legend:
    scenario = links.scenario
    row, delay, share = np.arange(len(link)), np.zeros(len(link)), np.ones(len(link))
    if isinstance(net, District):
        (row, link, delay), share = _on_parts(links, net, link)
    at_home, home, link = link < 0, -1 - link, np.maximum(link, 0)
    node = links.node[np.where(at_home, home, links.tail[link])]
    end_node, real = links.node[links.graph.head[link]], len(scenario.network.nodes)
    on_road = ~at_home & links.is_road[link]

    # With one source, vehicles leave when they go from the added home to one of the sources.
    at = at_home if scenario.from_home else ~at_home & (node >= real)
    departures = Passing(row[at], (node if scenario.from_home else end_node)[at], delay[at])
    # A sink is safe on arrival, which can be before its layer starts.
    is_sink = np.isin(links.node, scenario.sink_nodes)[links.graph.head[link]]
    at = (on_road & is_sink) | (~at_home & (end_node > real + 1))
    arrivals = Passing(row[at], np.where(on_road, end_node, node)[at], (delay + links.graph.time[link])[at])

    steps, sizes = links.steps_of(link[on_road])
    of = np.repeat(np.flatnonzero(on_road), sizes)
    later = links.elapsed[steps] - links.elapsed[links.step_start[link[of]]]
    passing = Passing(small(row[of]), small(links.along[steps]), delay[of] + later)
    against, own = small(links.against[steps]), lanes.own_steps[steps] * share[of]
    return Legend(departures, arrivals, passing, against, own, links.ticks_per_time, set_up)


def _on_parts(links: HomeLinks, district: District, link: Ints) -> tuple[Passing, Floats]:
    """The scenario's links and homes for a district's, and the share of each that they have."""
    moving, leaving = np.flatnonzero(link >= 0), np.flatnonzero(link < 0)
    parts, sizes = runs(district.first_part, link[moving])
    elapsed = np.append(0.0, np.cumsum(links.graph.time[district.parts]))
    moving = np.repeat(moving, sizes)
    delay = np.append(elapsed[parts] - elapsed[district.first_part[link[moving]]], np.zeros(len(leaving)))
    place = np.append(district.parts[parts], -1 - district.junction[-1 - link[leaving]])
    share = np.append(district.share[parts], np.ones(len(leaving)))
    return Passing(np.append(moving, leaving), place, delay), share


def _schedule(legend: Legend, layered: Layered) -> Schedule:
    start, lasts, rate = layered.passages()
    first_run, ticks = np.searchsorted(layered.runs.row, np.arange(len(layered.link) + 1)), legend.ticks

    def with_runs(passing: Passing) -> tuple[Ints, Ints]:
        run, sizes = runs(first_run, passing.row.astype(np.int64))
        return np.repeat(np.arange(len(sizes)), sizes), run

    def batches(places: Ints, run: Ints, delay: Floats, rates: Floats) -> Batches:
        begin = start[run] + delay
        return Batches(places, begin / ticks, (begin + lasts[run]) / ticks, rates * lasts[run])

    def at_nodes(passing: Passing) -> Batches:
        entry, run = with_runs(passing)
        return batches(passing.place[entry], run, passing.delay[entry], rate[run])

    step, run = with_runs(legend.steps)
    forward = np.minimum(rate[run], legend.own[step])
    beyond = rate[run] - forward
    along, against = np.flatnonzero(forward), np.flatnonzero(beyond > 1e-10 * forward)
    both = np.append(along, against)
    arcs = np.append(legend.steps.place[step[along]], legend.against[step[against]])
    rates = np.append(forward[along], -beyond[against])
    moves = batches(arcs, run[both], legend.steps.delay[step[both]], rates)
    return Schedule(at_nodes(legend.departures), moves, at_nodes(legend.arrivals), legend.set_up / ticks)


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
