"""Brute force in exact arithmetic, from the raw inputs. It imports nothing from the product."""

from dataclasses import dataclass, field
from fractions import Fraction


def exact(number):
    return Fraction(str(number))


@dataclass
class Case:
    arcs: list
    """(from, to, capacity, time, lanes, road class)"""
    sources: list
    sinks: list
    depot: str
    supply: float
    reversed_capacity: float = 1
    centroids: list = field(default_factory=list)
    closed_arcs: list = field(default_factory=list)
    fixed_arcs: list = field(default_factory=list)
    lane_counts: dict = field(default_factory=dict)
    reversible_classes: list | None = None
    keep_one_lane: bool = False

    def lanes(self, arc):
        return 0 if arc in self.closed_arcs else exact(self.lane_counts.get(arc, self.arcs[arc][4]))

    def capacity(self, arc, saved=()):
        lanes = self.lanes(arc)
        if arc in saved:
            lanes = max(0, lanes - 1) if self.keep_one_lane else 0
        return lanes * exact(self.arcs[arc][2]) / exact(self.arcs[arc][4])

    def may_reverse(self, arc):
        classes = self.reversible_classes
        return arc not in self.fixed_arcs and (classes is None or self.arcs[arc][5] in classes)


def all_paths(case, node=None, visited=()):
    node = case.depot if node is None else node
    if node in case.sources:
        yield ()
    elif not (visited and node in case.centroids):
        for arc, (start, end, *_) in enumerate(case.arcs):
            if start == node and end not in (*visited, node) and case.capacity(arc) > 0:
                yield from ((arc, *rest) for rest in all_paths(case, end, (*visited, node)))


def quickest_time(case, saved=(), contraflow=True):
    """The least (supply + Σ time × flow) / value over successive shortest paths; None with no way out."""
    barred = set(case.centroids) - {*case.sources, *case.sinks}
    edges = []
    for arc, (start, end, _, time, *_) in enumerate(case.arcs):
        if not barred & {start, end}:
            forward = case.capacity(arc, saved)
            backward = forward * exact(case.reversed_capacity) * (contraflow and case.may_reverse(arc))
            for tail, head, capacity in ((start, end, forward), (end, start, backward)):
                edges += [[tail, head, capacity, exact(time)], [head, tail, 0, -exact(time)]]
    value, total, times = 0, exact(case.supply), []
    while True:
        best, changed = dict.fromkeys(case.sources, (0, ())), True
        while changed:
            changed = False
            for index, (tail, head, room, time) in enumerate(edges):
                if room and tail in best and (head not in best or best[tail][0] + time < best[head][0]):
                    best[head], changed = (best[tail][0] + time, (*best[tail][1], index)), True
        reached = [best[sink] for sink in case.sinks if sink in best]
        if not reached:
            return min(times, default=None)
        time, route = min(reached)
        amount = min(edges[index][2] for index in route)
        for index in route:
            edges[index][2] -= amount
            edges[index ^ 1][2] += amount
        value, total = value + amount, total + amount * time
        times.append(total / value)


def outcomes(case):
    """(length, quickest time) of every path that leaves a way out."""
    timed = (
        (sum(exact(case.arcs[arc][3]) for arc in path), quickest_time(case, path)) for path in all_paths(case)
    )
    return sorted((length, time) for length, time in timed if time is not None)


def pareto_front(case):
    front = []
    for length, time in outcomes(case):
        if not front or time < front[-1][1]:
            front.append((length, time))
    return front
