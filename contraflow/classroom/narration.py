"""What the lesson says about the network at hand. Everything returned is plain text, not yet escaped."""

from collections.abc import Iterable
from dataclasses import replace

from ..model import Flow, Scenario
from ..reports.words import duration, number
from .lesson import Lesson, PathRow, Trace, hull_edge_below, path_name, simple_paths, slower


def flow_value(scenario: Scenario, flow: Flow) -> tuple[float, float]:
    """The static flow's value v, per unit of time, and its cost Σ τ·x."""
    network = scenario.network
    leaves = network.tail[flow.arcs] == scenario.source_nodes[0]
    enters = network.head[flow.arcs] == scenario.source_nodes[0]
    value = flow.rates[leaves].sum() - flow.rates[enters].sum()
    cost = abs(flow.rates) @ network.time[flow.arcs]
    return float(value) / network.capacity_period, float(cost) / network.capacity_period


def contraflow_gain(lesson: Lesson) -> str:
    front, network = lesson.front, lesson.scenario.network
    after = duration(network, front.full_contraflow_time)
    reversing = f"Reversing {_arcs(lesson.scenario, front.full_contraflow.reversed_arcs)}"
    if front.no_contraflow_time is None:
        return f"{reversing} opens a way out, and everyone is safe at time {after}."
    if not slower(front.no_contraflow_time, front.full_contraflow_time):
        return f"Here no reversal helps: the quickest time stays {after}."
    return (
        f"{reversing} cuts the quickest time from {duration(network, front.no_contraflow_time)} to {after}."
    )


def way_back(lesson: Lesson) -> str:
    """Whether responders can still reach the source under full contraflow, and if not, why."""
    scenario, flow = lesson.scenario, lesson.front.full_contraflow
    network, (source,) = scenario.network, scenario.sources
    if scenario.depot == source:
        return "The depot is at the source, so responders need no way back."
    if next(simple_paths(scenario), None) is None:
        return f"No path leads from {scenario.depot} to {source}, even before any arc is reversed."
    for taken, verdict in (
        (flow.arcs.tolist(), "is still open, and no evacuee uses it"),
        (flow.reversed_arcs, "still points the right way, but evacuees are using part of it"),
    ):
        path = next(simple_paths(replace(scenario, closed_arcs=taken)), None)
        if path is not None:
            return f"The way back {path_name(scenario, path)} {verdict}."
    ends = [(int(network.tail[arc]), int(network.head[arc])) for arc in range(network.arc_count)]
    intact = [
        ends[arc] for arc in range(len(ends)) if network.capacity[arc] and arc not in flow.reversed_arcs
    ]
    inside = {network.index_of(source)}
    while more := {tail for tail, head in intact if head in inside} - inside:
        inside |= more
    blocked = [arc for arc in flow.reversed_arcs if ends[arc][1] in inside and ends[arc][0] not in inside]
    return (
        f"The way back is blocked: every path from {scenario.depot} to {source} needs "
        f"{_arcs(scenario, blocked, 'or')}, which now {'points' if len(blocked) == 1 else 'point'} outwards."
    )


def path_verdict(lesson: Lesson, row: PathRow) -> str:
    front, network = lesson.front, lesson.scenario.network
    if row.plan is None:
        return f"Saving {row.name} leaves the evacuees no way out, so it is no plan."
    time = row.plan.quickest_time
    if not slower(time, front.full_contraflow_time):
        words = f"Saving {row.name} costs nothing: the time stays {duration(network, time)}."
    else:
        full = duration(network, front.full_contraflow_time)
        words = f"Saving {row.name} raises the quickest time from {full} to {duration(network, time)}."
    if front.no_contraflow_time is not None and slower(time, front.no_contraflow_time):
        words += f" That is worse than no contraflow at all ({duration(network, front.no_contraflow_time)})."
    if row.dominated_by is not None:
        better = lesson.rows[row.dominated_by]
        assert better.plan is not None
        if not slower(time, better.plan.quickest_time):
            return f"{words} {better.name} is as quick and shorter."
        length = "shorter" if better.length < row.length else "no longer"
        return f"{words} {better.name} is quicker and {length}."
    if hull_edge_below(lesson, row):
        words += (
            " Its point lies above the line between two others, so no weighted sum of length and time "
            "finds it, but a limit ε does."
        )
    return words


def iteration_story(lesson: Lesson, trace: Trace, index: int) -> list[str]:
    scenario, network, step = lesson.scenario, lesson.scenario.network, trace.iterations[index]
    epsilon = duration(network, step.epsilon, precise=True)
    reason = "just below the last answer's length" if index else "the sum of all times, so any path fits"
    story = [f"ε = {epsilon}, {reason}."]
    if step.answer is None:
        story[0] += " Every path this short cuts all ways out, so the MILP is infeasible."
    else:
        story[0] += (
            f" The MILP answers {path_name(scenario, step.answer.saved_arcs)}, of length "
            f"{duration(network, step.answer.path_length)} "
            f"and time {duration(network, step.answer.quickest_time)}."
        )
    for plan in step.dropped:
        story.append(
            f"That is as quick as {path_name(scenario, plan.saved_arcs)} and shorter. So the earlier point "
            "was only weakly efficient, and step 2d drops it."
        )
    if index + 1 == len(trace.iterations):
        if trace.finished:
            story.append("No shorter plan exists, so the algorithm stops. The list L is the front.")
        else:
            story.append("The MILP ran out of time here, so L is not the whole front. Step 4 has it.")
    return story


def _arcs(scenario: Scenario, arcs: Iterable[int], joint: str = "and") -> str:
    network = scenario.network
    names = (f"{network.nodes[network.tail[arc]]}→{network.nodes[network.head[arc]]}" for arc in arcs)
    return _listed(list(dict.fromkeys(names)), joint)


def _listed(names: list[str], joint: str) -> str:
    if len(names) > 7:
        names = [*names[:5], f"{number(len(names) - 5)} more"]
    return f"{', '.join(names[:-1])} {joint} {names[-1]}" if len(names) > 1 else "".join(names)
