"""Checks a schedule against the model's definition. It shares no code with the methods that make plans."""

import numpy as np

from contraflow.model import Batches, Flow, Scenario, Schedule
from contraflow.model.arrays import Floats, Ints

ROUND_OFF = 1e-7


def faults(scenario: Scenario, flow: Flow, schedule: Schedule, share: Floats) -> list[str]:
    """What is wrong with the schedule, if evacuees keep this `share` of each arc."""
    tables = schedule.departures, schedule.moves, schedule.arrivals
    if not all(((each.start >= 0) & (each.end > each.start) & (each.vehicles != 0)).all() for each in tables):
        return ["a batch is empty, or starts before time zero."]
    if (schedule.departures.vehicles < 0).any() or (schedule.arrivals.vehicles < 0).any():
        return ["a number of vehicles is negative."]
    noise = ROUND_OFF * scenario.supply
    checks = _roads(scenario, flow, schedule, share) | _places(scenario, schedule, noise)
    checks["vehicles leave a junction before they have reached it, or stay there."] = _balanced(
        scenario, schedule, noise
    )
    checks["vehicles leave home before they are ready."] = _ready(scenario, schedule.departures, noise)
    last = schedule.arrivals.end.max(initial=0)
    checks["the time is not that of the last arrival."] = abs(last - flow.horizon) <= ROUND_OFF * last
    checks["the vehicles do not add up."] = abs(schedule.arrivals.vehicles.sum() - flow.evacuated) <= noise
    return [fault for fault, holds in checks.items() if not holds]


def _roads(scenario: Scenario, flow: Flow, schedule: Schedule, share: Floats) -> dict[str, object]:
    moves = schedule.moves
    forward, against = np.unique(moves.place[moves.vehicles > 0]), np.unique(moves.place[moves.vehicles < 0])
    rate = np.abs(moves.vehicles) / (moves.end - moves.start) * scenario.network.capacity_period
    sooner = moves.end - np.minimum(1e-9 * flow.horizon, (moves.end - moves.start) / 2)
    arc, _, load, _ = _running(moves.place, moves.start, sooner, rate)
    peak = np.zeros(len(share))
    np.maximum.at(peak, arc, load)
    room = scenario.capacity.copy()
    room[against] = scenario.reverse_capacity[against]
    noise = 1e-12 * rate.sum()
    opens = schedule.set_up * (1 - ROUND_OFF)
    return {
        "an arc is used in both directions.": not len(np.intersect1d(forward, against)),
        "an arc carries more than its capacity.": (
            peak <= room * share * (1 + ROUND_OFF) + noise * (room * share > 0)
        ).all(),
        "a reversed lane is used before it opens.": (moves.start[moves.vehicles < 0] >= opens).all(),
        "the flows are not the schedule's peaks.": (
            np.array_equal(flow.arcs[flow.rates > 0], forward)
            and np.array_equal(flow.arcs[flow.rates < 0], against)
            and np.allclose(np.abs(flow.rates), peak[flow.arcs], rtol=1e-6, atol=noise)
        ),
    }


def _ends(scenario: Scenario, moves: Batches) -> tuple[Ints, Ints]:
    tail, head = scenario.network.tail[moves.place], scenario.network.head[moves.place]
    return np.where(moves.vehicles > 0, tail, head), np.where(moves.vehicles > 0, head, tail)


def _places(scenario: Scenario, schedule: Schedule, noise: float) -> dict[str, object]:
    count, centroid = len(scenario.network.nodes), ~scenario.network.through
    sent, received = (
        np.bincount(at, np.abs(schedule.moves.vehicles), count) for at in _ends(scenario, schedule.moves)
    )
    left, arrived = schedule.departures.totals(count), schedule.arrivals.totals(count)
    is_safe = np.zeros(count, dtype=bool)
    is_safe[np.concatenate([scenario.sink_nodes, *scenario.shelter_nodes])] = True
    if scenario.from_home:
        start_right = bool((np.abs(left - scenario.leaving) <= noise).all())
    else:
        start_right = not np.delete(left, scenario.source_nodes).any()
    shelters = zip(scenario.shelter_nodes, scenario.shelters, strict=True)
    return {
        "vehicles do not start where they live.": start_right,
        "vehicles end where it is not safe.": not arrived[~is_safe].any(),
        "a shelter takes more than its places.": all(
            arrived[at].sum() <= room + noise for at, (_, room) in shelters
        ),
        "flow leaves a sink.": not sent[scenario.sink_nodes].any(),
        "flow passes through a zone centroid.": (
            np.maximum(sent - left, received - arrived)[centroid] <= noise
        ).all(),
    }


def _balanced(scenario: Scenario, schedule: Schedule, noise: float) -> bool:
    left, moves, arrived = schedule.departures, schedule.moves, schedule.arrivals
    start, end = _ends(scenario, moves)
    drive, size = scenario.network.time[moves.place], np.abs(moves.vehicles)
    node = np.concatenate([left.place, end, start, arrived.place])
    first = np.concatenate([left.start, moves.start + drive, moves.start, arrived.start])
    last = np.concatenate([left.end, moves.end + drive, moves.end, arrived.end])
    gained = np.concatenate([left.vehicles, size, -size, -arrived.vehicles])
    _, _, _, waiting = _running(node, first, last, gained / (last - first))
    return bool((waiting >= -noise).all() and (np.abs(np.bincount(node, gained)) <= noise).all())


def _ready(scenario: Scenario, left: Batches, noise: float) -> bool:
    if not scenario.from_home:
        return True
    lasts, curve = left.end - left.start, scenario.departures
    node, time, _, gone = _running(left.place, left.start, left.end, left.vehicles / lasts)
    if (gone > scenario.vehicles[node] * curve.ready_by(time * (1 + 1e-12)) + noise).any():
        return False
    for corner in curve.times:
        by_then = np.bincount(left.place, left.vehicles * np.clip((corner - left.start) / lasts, 0, 1))
        if (by_then > scenario.vehicles[: len(by_then)] * curve.ready_before(corner) + noise).any():
            return False
    return True


def _running(place: Ints, start: Floats, end: Floats, rate: Floats) -> tuple[Ints, Floats, Floats, Floats]:
    """For each start and end, in order: its place, its time, the rate from then on, and the total so far."""
    places, times = np.tile(place, 2), np.append(start, end)
    order = np.lexsort((times, places))
    places, times = places[order], times[order]
    firsts = np.flatnonzero(np.diff(places, prepend=-1))
    own_first = np.repeat(firsts, np.diff(firsts, append=len(places)))
    rates = np.cumsum(np.append(rate, -rate)[order], dtype=np.longdouble)
    rates -= np.append(0, rates)[own_first]
    totals = np.append(0, np.cumsum(rates[:-1] * np.diff(times)))[: len(places)]
    return places, times, rates.astype(np.float64), (totals - totals[own_first]).astype(np.float64)
