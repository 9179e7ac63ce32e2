"""Routes for groups of homes, and moving homes between the groups until the roads are evenly loaded."""

from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from .compiler import helper, kernel
from .heap import drop_first, push

MOST_SWEEPS = 12


class Ways(NamedTuple):
    """Links, sorted by tail."""

    out_first: Ints
    in_first: Ints
    in_links: Ints
    tail: Ints
    head: Ints
    time: Floats
    counted: Floats
    """The part of `time` that the model counts."""
    per_vehicle: Floats
    """The time for which one vehicle fills the link."""
    street: Ints
    """-1 where it has no name."""
    through: Bools
    place: Ints
    """Per junction: the number of its shelter, one more than the last for a sink, or else -1."""
    to_safety: Floats
    """Per junction, the shortest drive."""


class Homes(NamedTuple):
    junction: Ints
    vehicles: Floats
    first: Ints
    beside: Ints
    """Home `h` borders on `beside[first[h]:first[h + 1]]`."""


@kernel
def find_route(ways: Ways, cost: Floats, seed: int, toll: Floats, turn: float) -> tuple[Ints, int, int]:
    """The links, end and number of streets of a cheap way to safety. No link may cost less than its time."""
    count = len(ways.through)
    reached, before = np.full(count, np.inf), np.full(count, -1)
    street, streets = np.full(count, -1), np.zeros(count, np.int64)
    keys, items = np.empty(len(cost) + 2), np.empty(len(cost) + 2, np.int64)
    reached[seed], best, end = 0.0, np.inf, -1
    size = push(keys, items, 0, ways.to_safety[seed], seed)
    while size and keys[0] < best:
        key, node = keys[0], items[0]
        size = drop_first(keys, items, size)
        if key > reached[node] + ways.to_safety[node]:
            continue
        key = reached[node]
        if ways.place[node] >= 0 and key + toll[ways.place[node]] < best:
            best, end = key + toll[ways.place[node]], node
        if not (ways.through[node] or node == seed):
            continue
        for link in range(ways.out_first[node], ways.out_first[node + 1]):
            head, name = ways.head[link], ways.street[link]
            turns = 1 if name >= 0 and name != street[node] else 0
            further = key + cost[link] + turn * turns
            if further < reached[head]:
                reached[head], before[head], streets[head] = further, link, streets[node] + turns
                street[head] = name if name >= 0 else street[node]
                size = push(keys, items, size, further + ways.to_safety[head], head)
    links, length, node = np.empty(count, np.int64), 0, end
    while end >= 0 and node != seed:
        length += 1
        links[count - length] = before[node]
        node = ways.tail[before[node]]
    return links[count - length :].copy(), end, streets[end]


@kernel
def ways_to_route(ways: Ways, route: Ints, end: int, homes: Ints) -> tuple[Ints, Floats, Floats]:
    """Per junction, the next link of its shortest way to the route and along it.

    Then per home, the drive to the route and the whole drive. Both are infinite where there is no way.
    """
    count = len(ways.through)
    onward, to_route, drive = np.full(count, -1), np.full(count, np.inf), np.full(count, np.inf)
    keys, items = np.empty(len(ways.head) + count + 2), np.empty(len(ways.head) + count + 2, np.int64)
    to_route[end] = drive[end] = 0.0
    size = push(keys, items, 0, 0.0, end)
    for link in route[::-1]:
        node = ways.tail[link]
        onward[node], to_route[node], drive[node] = link, 0.0, drive[ways.head[link]] + ways.counted[link]
        size = push(keys, items, size, 0.0, node)
    wanted = np.zeros(count, np.bool_)
    wanted[homes] = True
    left = wanted.sum()
    while size and left:
        key, node = keys[0], items[0]
        size = drop_first(keys, items, size)
        if key > to_route[node]:
            continue
        left -= wanted[node]
        if not (ways.through[node] or node == end):
            continue
        for link in ways.in_links[ways.in_first[node] : ways.in_first[node + 1]]:
            tail, further = ways.tail[link], key + ways.time[link]
            if further < to_route[tail]:
                onward[tail], to_route[tail], drive[tail] = link, further, drive[node] + ways.counted[link]
                size = push(keys, items, size, further, tail)
    return onward, to_route[homes], drive[homes]


@kernel
def loads_of(ways: Ways, homes: Ints, owner: Ints, onward: Ints, amounts: Floats) -> Floats:
    """Per group and link, the sum of the amounts of the homes that pass."""
    loads = np.zeros((len(onward), len(ways.head)))
    for home, group in enumerate(owner):
        link = onward[group, homes[home]]
        while link >= 0:
            loads[group, link] += amounts[home]
            link = onward[group, ways.head[link]]
    return loads


@helper
def _raised(value: float, squarings: int) -> float:
    if value < 0.5:
        return 0.0
    value = min(value, 8.0)
    for _ in range(squarings):
        value *= value
    return value


@helper
def _stays_whole(homes: Homes, owner: Ints, home: int, seen: Ints, queue: Ints, stamp: int) -> bool:
    """Whether the home's neighbours in its own group still hang together without it."""
    missing = size = 0
    seen[home] = stamp
    for at in range(homes.first[home], homes.first[home + 1]):
        other = homes.beside[at]
        if owner[other] == owner[home]:
            if size:
                seen[other], missing = -stamp, missing + 1
            else:
                seen[other], queue[0], size = stamp, other, 1
    done = 0
    while missing and done < size:
        for at in range(homes.first[queue[done]], homes.first[queue[done] + 1]):
            other = homes.beside[at]
            if owner[other] == owner[home] and seen[other] != stamp:
                missing -= seen[other] == -stamp
                seen[other], queue[size], size = stamp, other, size + 1
        done += 1
    return missing == 0


@kernel
def settle(
    ways: Ways,
    homes: Homes,
    owner: Ints,
    onward: Ints,
    rate: Floats,
    cost: Floats,
    place: Ints,
    room: Floats,
    prices: tuple[float, float, float],
    squarings: int,
) -> int:
    """Moves homes to a bordering group while that pays, and returns the number of links looked at.

    `rate` and `cost` are per group and home. `prices` are those of the logarithm of the fullest link, of
    a border between two homes, and of a vehicle too many in a shelter. The fullest link is smoothed to a
    norm of order 2 ** `squarings`, so that a move pays where several links are equally full.
    """
    links, count = len(ways.head), len(owner)
    fill, spare, work = np.zeros(links), room.copy(), 0
    for home in range(count):
        spare[place[owner[home]]] -= homes.vehicles[home]
        link = onward[owner[home], homes.junction[home]]
        while link >= 0:
            fill[link] += rate[owner[home], home] * ways.per_vehicle[link]
            link, work = onward[owner[home], ways.head[link]], work + 1
    term, change, touched = np.zeros(links), np.zeros(links), np.empty(2 * links, np.int64)
    seen, queue, borders = (
        np.zeros(count, np.int64),
        np.empty(count, np.int64),
        np.zeros(len(place), np.int64),
    )
    # A home that has stayed is left alone for two sweeps, unless one beside it moves.
    asleep = np.zeros(count, np.int64)
    stamp, total, unit = 0, 0.0, 1.0
    for sweep in range(MOST_SWEEPS):
        moved = False
        for home in range(count):
            if asleep[home] > sweep:
                continue
            asleep[home] = sweep + 3
            borders[:] = 0
            for at in range(homes.first[home], homes.first[home + 1]):
                borders[owner[homes.beside[at]]] += 1
            old, vehicles = owner[home], homes.vehicles[home]
            for new in range(len(place)):
                if new == old or not borders[new]:
                    continue
                if not 1e-4 < total < 1e4:
                    unit, total = 1 / max(fill.max(), 1e-300), 1e-9
                    for link in range(links):
                        term[link] = _raised(fill[link] * unit, squarings)
                        total += term[link]
                gain = cost[old, home] - cost[new, home] + prices[1] * (borders[new] - borders[old])
                if place[old] != place[new]:
                    relieved = min(vehicles, max(-spare[place[old]], 0.0))
                    gain += prices[2] * (relieved - min(vehicles, max(vehicles - spare[place[new]], 0.0)))
                size = 0
                for group, sign in ((old, -1.0), (new, 1.0)):
                    link = onward[group, homes.junction[home]]
                    while link >= 0:
                        change[link] += sign * rate[group, home] * ways.per_vehicle[link]
                        touched[size], size = link, size + 1
                        link = onward[group, ways.head[link]]
                work += size
                after = total
                for link in touched[:size]:
                    if change[link]:
                        after += _raised((fill[link] + change[link]) * unit, squarings) - term[link]
                        change[link] = 0.0
                gain += prices[0] * np.log(total / max(after, 1e-9 * total)) / 2**squarings
                stamp += 1
                if gain < 1e-6 or not _stays_whole(homes, owner, home, seen, queue, stamp):
                    continue
                for group, sign in ((old, -1.0), (new, 1.0)):
                    spare[place[group]] -= sign * vehicles
                    link = onward[group, homes.junction[home]]
                    while link >= 0:
                        fill[link] += sign * rate[group, home] * ways.per_vehicle[link]
                        term[link] = _raised(fill[link] * unit, squarings)
                        link = onward[group, ways.head[link]]
                owner[home], total, moved = new, after, True
                for at in range(homes.first[home], homes.first[home + 1]):
                    asleep[homes.beside[at]] = 0
                break
        work += 3 * count
        if not moved and sweep % 3 == 0:
            break
    return work


@kernel
def shared_time(loads: Floats, per_vehicle: Floats, longest: Floats) -> float:
    """When all are safe if each group leaves evenly, from the start until its `longest` drive before then."""
    time = longest.max()
    for link in range(loads.shape[1]):
        busy = 0.0
        for group in range(len(longest)):
            busy += loads[group, link] * per_vehicle[link]
        if busy + longest.max() <= time:
            continue
        low, high = time, longest.max() + busy
        for step in range(20):
            middle, fill = (low + high) / 2 if step else low, 0.0
            for group in range(len(longest)):
                fill += loads[group, link] * per_vehicle[link] / max(middle - longest[group], 1e-300)
            if fill > 1:
                low = middle
            else:
                high = middle
                if not step:
                    break
        time = high
    return time
