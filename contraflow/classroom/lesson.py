"""What the solver finds on one small network: Table 1, and the iterations of Algorithm 2."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from ..model import Chain, Flow, Front, Plan, Scenario, ScenarioError, decompose
from ..model.plan import undominated
from ..solver import plan_for_path, quickest_contraflow, quickest_flow, solve
from ..solver.budget import Budget
from ..solver.milp.program import PathProgram
from ..solver.milp.search import Iteration, algorithm_2, with_exact_ties
from ..solver.paths import usable_arcs

MAX_PATHS = 40
# One student's hard network must not hold up the room.
TIME_LIMIT = 10.0
_ROUND_OFF = 1e-9


@dataclass(frozen=True)
class PathRow:
    """A row of Table 1."""

    name: str
    arcs: tuple[int, ...]
    length: float
    plan: Plan | None
    """None if the path cuts every way out."""
    dominated_by: int | None
    """The index of a row on the front that beats this one."""

    @property
    def on_front(self) -> bool:
        return self.plan is not None and self.dominated_by is None


@dataclass(frozen=True)
class Lesson:
    front: Front
    rows: tuple[PathRow, ...]
    """By rising length."""
    all_listed: bool
    """False if there are too many paths, and `rows` holds the front only."""

    @property
    def scenario(self) -> Scenario:
        return self.front.scenario


@dataclass(frozen=True)
class Trace:
    iterations: tuple[Iteration, ...]
    finished: bool


def study(scenario: Scenario) -> Lesson:
    try:
        front = solve(scenario, tolerance=0, time_limit=TIME_LIMIT)
    except ScenarioError:
        # The solver's remedies are those of the map.
        raise ScenarioError(_why_no_plan(study_flows(scenario).scenario)) from None
    paths = list(islice(simple_paths(scenario), MAX_PATHS + 1))
    all_listed = len(paths) <= MAX_PATHS
    plans: dict[tuple[int, ...], Plan | None] = {plan.saved_arcs: plan for plan in front.plans}
    if all_listed:
        plans = {}
        for path in paths:
            plans[path] = with_exact_ties(plan_for_path(scenario, path), plans.values())
    best = [(plan.path_length, plan.quickest_time) for plan in undominated(filter(None, plans.values()))]
    points = {
        path: (plan.path_length, plan.quickest_time)
        if plan
        else (float(scenario.network.time[list(path)].sum()), math.inf)
        for path, plan in plans.items()
    }
    # Equal lengths are in the order of the paper's table: slowest first.
    order = sorted(points, key=lambda path: (points[path][0], -points[path][1]))
    row_at = {points[path]: index for index, path in enumerate(order)}
    rows = []
    for path in order:
        length, beaten_by = points[path][0], None
        if plans[path] and points[path] not in best:
            beaten_by = row_at[max(point for point in best if point[0] <= length)]
        rows.append(PathRow(path_name(scenario, path), path, length, plans[path], beaten_by))
    return Lesson(front, tuple(rows), all_listed)


def study_flows(scenario: Scenario) -> Lesson:
    """A lesson with no plans, for the steps that save no path."""
    (source,), (sink,) = scenario.sources, scenario.sinks
    try:
        full = quickest_contraflow(scenario)
    except ScenarioError:
        raise ScenarioError(
            f"No arcs join the source {source} to the sink {sink}, even if "
            "reversed. Add an arc with some capacity, or choose another source or sink."
        ) from None
    return Lesson(Front(scenario, (), quickest_flow(scenario), full, 1.0, "stopped", 0.0), (), False)


def _why_no_plan(scenario: Scenario) -> str:
    (source,) = scenario.sources
    way_in = f"from the depot {scenario.depot} to the source {source}"
    paths = list(islice(simple_paths(scenario), MAX_PATHS + 1))
    if not paths:
        return f"No path leads {way_in}, so none can be saved. Add an arc, or choose another depot."
    if any(plan_for_path(scenario, path) for path in paths):
        return "Time ran out before a plan was found. Try again, or remove some arcs."
    return (
        f"Every path {'tried ' * (len(paths) > MAX_PATHS)}{way_in} takes arcs that the evacuees cannot do "
        "without. Add an arc for a second way, or choose another sink or depot."
    )


def trace_algorithm_2(lesson: Lesson) -> Trace:
    """Ties go to the longest listed path, so that step 2d shows whenever it can apply."""
    budget = Budget(TIME_LIMIT)
    rivals = [row.plan for row in lesson.rows if row.plan]
    steps = algorithm_2(lesson.scenario, lesson.front.full_contraflow_time, budget, rivals)
    return Trace(tuple(iteration for iteration, _ in steps), finished=budget.spent() is None)


def lp_file(lesson: Lesson, epsilon: float) -> str:
    program = PathProgram(lesson.scenario, lesson.front.plans[0].quickest_time)
    program.limit_length(round(epsilon * program.steps_per_time))
    return program.lp_text()


def road_chains(scenario: Scenario, flow: Flow) -> list[Chain]:
    """The chains in the auxiliary network: those that differ only in the side of a road are one."""
    chains: dict[tuple[tuple[int, ...], tuple[float, ...]], Chain] = {}
    for chain in decompose(scenario, flow):
        route = chain.nodes, tuple(scenario.network.time[list(chain.arcs)].tolist())
        chains[route] = replace(chain, rate=chain.rate + (chains[route].rate if route in chains else 0))
    return list(chains.values())


def simple_paths(scenario: Scenario) -> Iterator[tuple[int, ...]]:
    """Every depot-to-source path. Dead ends are never entered, so each next path comes quickly."""
    network, sources = scenario.network, set(scenario.source_nodes.tolist())
    usable = np.flatnonzero(usable_arcs(scenario)[1]).tolist()
    arcs = [(arc, int(network.tail[arc]), int(network.head[arc])) for arc in usable]

    def extend(node: int, visited: set[int], path: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        if node in sources:
            yield path
            return
        useful = set(sources)
        while more := {tail for _, tail, head in arcs if head in useful} - useful - visited:
            useful |= more
        for arc, tail, head in arcs:
            if tail == node and head in useful:
                yield from extend(head, visited | {head}, (*path, arc))

    return extend(scenario.depot_node, {scenario.depot_node}, ())


def path_name(scenario: Scenario, arcs: Sequence[int]) -> str:
    """For example "d–a–s". Of parallel arcs, the second is marked "d–(2)–a"."""
    network = scenario.network
    ends = list(zip(network.tail.tolist(), network.head.tolist(), strict=True))
    copies, parts = Counter(ends), [scenario.depot]
    for arc in arcs:
        if copies[ends[arc]] > 1:
            parts.append(f"({ends[: arc + 1].count(ends[arc])})")
        parts.append(network.nodes[ends[arc][1]])
    return "–".join(parts)


def hull_edge_below(lesson: Lesson, row: PathRow) -> tuple[Plan, Plan] | None:
    """For a point of the front that no weighted sum finds, the two plans whose mix beats it."""
    plans = lesson.front.plans
    for index, (left, right) in _unsupported(plans).items():
        if row.on_front and math.isclose(plans[index].path_length, row.length):
            return plans[left], plans[right]
    return None


def _unsupported(plans: Sequence[Plan]) -> dict[int, tuple[int, int]]:
    """The plans of a front that minimise no weighted sum, each with the ends of the hull edge below it."""

    def above(left: int, middle: int, right: int) -> bool:
        a, b, c = plans[left], plans[middle], plans[right]
        share = (b.path_length - a.path_length) / (c.path_length - a.path_length)
        return slower(b.quickest_time, a.quickest_time + share * (c.quickest_time - a.quickest_time))

    hull: list[int] = []
    for index in range(len(plans)):
        while len(hull) > 1 and above(hull[-2], hull[-1], index):
            hull.pop()
        hull.append(index)
    return {
        index: (hull[edge], hull[edge + 1])
        for edge in range(len(hull) - 1)
        for index in range(hull[edge] + 1, hull[edge + 1])
    }


def slower(time: float, other: float) -> bool:
    return time > other * (1 + _ROUND_OFF)
