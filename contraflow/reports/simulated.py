"""A simulation set against what the model promised, in words and tables."""

import numpy as np

from ..model import Flow, Front, Network, Plan
from ..model.simulated import BEHAVIOURS, CASES, Behaviour, Case, Run, Simulation
from . import words
from .curves import NO_CONTRAFLOW, THIS_PLAN, Curve, evacuation_curve
from .places import Places

CASE_NAMES: dict[Case, str] = {"plan": THIS_PLAN, "no_contraflow": NO_CONTRAFLOW}
BEHAVIOUR_NAMES: dict[Behaviour, str] = {
    "as_planned": "As planned",
    "unstaged": "Unstaged",
    "own_routes": "Own routes",
}
MEANINGS: dict[Behaviour, str] = {
    "as_planned": "Everyone leaves when told, on the plan's routes.",
    "unstaged": "Everyone leaves when ready, on the plan's routes.",
    "own_routes": "Everyone leaves when ready and chooses their own way.",
}
PROMISED = "Promised"
_IN_A_SENTENCE: dict[Behaviour, str] = {
    "as_planned": "as planned",
    "unstaged": "unstaged",
    "own_routes": "on own routes",
}
_ENDINGS = {
    "gridlock": "Gridlock",
    "no_way_out": "No way out",
    "too_large": "Too large",
    "time_limit": "Time limit",
    "memory_limit": "Memory limit",
    "killed": "Ended",
}
_LEAST_SAVING = 30.0


def promised_flows(front: Front, plan: Plan) -> dict[Case, Flow]:
    flows = zip(CASES, (plan.flow, front.no_contraflow), strict=True)
    return {case: flow for case, flow in flows if flow is not None}


def simulated_curve(run: Run) -> Curve:
    return Curve(np.append(0.0, run.arrivals), np.arange(len(run.arrivals) + 1.0))


def run_name(case: Case, behaviour: Behaviour) -> str:
    return f"{CASE_NAMES[case]}, {BEHAVIOUR_NAMES[behaviour].lower()}"


def survival_sentence(front: Front, plan: Plan, simulation: Simulation) -> str:
    """How much of the promised saving survives: on the 90% time, unless only the last ones gain."""
    scenario, network = front.scenario, front.scenario.network
    if front.no_contraflow is None:
        return "Without contraflow some have no way out, so there is no saving to measure."
    ours, theirs = (evacuation_curve(scenario, flow) for flow in (plan.flow, front.no_contraflow))
    share = next((at for at in (0.9, 1.0) if theirs.time_for(at) - ours.time_for(at) >= _LEAST_SAVING), None)
    saved = {way: saving(simulation, way, share or 0.9) for way in BEHAVIOURS}
    known = {way: gain for way, gain in saved.items() if gain is not None}
    if not known:
        return ""
    if share is None:
        parts = [f"{_against(network, gain)} {_IN_A_SENTENCE[way]}" for way, gain in known.items()]
        return f"The plan promises no saving. Against no contraflow it is {words.listing(parts)}."
    before, after = theirs.time_for(share), ours.time_for(share)
    promise = f"the {words.difference(network, before, after)} saved on the {share:.0%} time"
    if max(known.values()) <= 0:
        parts = [f"{_against(network, gain)} {_IN_A_SENTENCE[way]}" for way, gain in known.items()]
        return f"None of {promise} survives: the plan is {words.listing(parts)}."
    parts = []
    for way, gain in known.items():
        kept = gain / (before - after)
        amount = "all" if kept >= 0.995 else "none" if kept < 0.005 else f"{kept:.0%}"
        loss = f" ({_against(network, gain)})" * (gain <= -1)
        parts.append(f"{amount}{' survives' * (not parts)} {_IN_A_SENTENCE[way]}{loss}")
    return f"Of {promise}, {words.listing(parts)}."


def saving(simulation: Simulation, behaviour: Behaviour, share: float) -> float | None:
    """No contraflow's time less the plan's; -inf if the plan alone gridlocks, None if there is no telling."""
    ours, theirs = (simulation.time_for(case, behaviour, share) for case in CASES)
    if theirs is None:
        return None
    if ours is None:
        worst = simulation.worst("plan", behaviour)
        return -np.inf if worst and worst.ending in ("gridlock", "no_way_out") else None
    return theirs - ours


def _against(network: Network, gain: float) -> str:
    if gain == -np.inf:
        return "stuck"
    return (
        f"{words.duration(network, abs(gain))} {'quicker' if gain > 0 else 'slower'}"
        if gain
        else "no quicker"
    )


def time_cell(
    network: Network, simulation: Simulation, case: Case, behaviour: Behaviour, share: float
) -> str:
    """The median with the seeds' range, or what went wrong."""
    worst, times = simulation.worst(case, behaviour), simulation.times(case, behaviour, share)
    if worst is None:
        return "–"
    if not times:
        return f"{worst.vehicles - worst.vehicles_out:,} inside" if share == 1 else _ENDINGS[worst.ending]
    middle, low, high = (words.duration(network, float(of(times))) for of in (np.median, np.min, np.max))
    return middle if low == high else f"{middle} ({low} to {high})"


def time_rows(front: Front, plan: Plan, simulation: Simulation) -> list[list[str]]:
    """Headings, the promise, and a row for each way of driving."""
    scenario, flows = front.scenario, promised_flows(front, plan)
    columns = [(case, share) for case in flows for share in (0.9, 1.0)]
    promised = (evacuation_curve(scenario, flows[case]).time_for(share) for case, share in columns)
    return [
        [
            "Drivers",
            *(f"{CASE_NAMES[case]}: {'all' if share == 1 else '90%'} out" for case, share in columns),
        ],
        [PROMISED, *(words.duration(scenario.network, time) for time in promised)],
        *(
            [name, *(time_cell(scenario.network, simulation, case, way, share) for case, share in columns)]
            for way, name in BEHAVIOUR_NAMES.items()
        ),
    ]


def problems(simulation: Simulation) -> list[str]:
    """Each once, with the runs that it struck."""
    struck: dict[str, list[str]] = {}
    for way in BEHAVIOURS:
        for case in CASES:
            if (worst := simulation.worst(case, way)) and worst.problem:
                runs = simulation.runs_of(case, way)
                seeds = f" ({sum(bool(run.problem) for run in runs)} of {len(runs)} seeds)" * (len(runs) > 1)
                struck.setdefault(worst.problem, []).append(run_name(case, way) + seeds)
    return [
        problem if len(names) > 2 else f"{'; '.join(names)}. {problem}" for problem, names in struck.items()
    ]


def method_sentence(front: Front, simulation: Simulation) -> str:
    scenario, seeds = front.scenario, simulation.seeds
    parts = [
        f"Simulated in {simulation.simulator}, "
        + (f"with the median and range of {seeds} seeds." if seeds > 1 else "with one seed."),
        "Queues take up room, but there are no signals, and streams take turns where they merge. "
        "If one has to give way instead, as in the export to SUMO, it takes longer.",
    ]
    if not scenario.from_home and len(scenario.source_nodes) > 1:
        parts.append(
            "Vehicles start along the streets of the danger area. The promise leaves those streets out, "
            "and a plan from home allows for them."
        )
    if scenario.shelters:
        parts.append("On their own routes, drivers still go to the shelter that they were given.")
    if not simulation.complete:
        parts.append(f"Only {len(simulation.runs)} of {simulation.expected} runs were finished.")
    return " ".join(parts)


def longest_queues(network: Network, run: Run, most: int = 3) -> list[str]:
    """For example "Main Street (12 min)". Each road is named once."""
    places = Places(network)
    found: dict[str, str] = {}
    for arc, lasts in sorted(run.queues.items(), key=lambda queue: -queue[1]):
        if len(found) == most:
            break
        road = places.road([arc], [int(network.tail[arc]), int(network.head[arc])])
        found.setdefault(road, "never clears" if lasts == np.inf else words.duration(network, lasts))
    return [f"{road} ({lasts})" for road, lasts in found.items()]


def comparison_rows(front: Front, plan: Plan, simulation: Simulation) -> dict[str, str]:
    """What a pinned scenario shows of its simulation."""
    network, rows = front.scenario.network, {}
    for way, name in BEHAVIOUR_NAMES.items():
        if simulation.runs_of("plan", way):
            ninety, everyone = (time_cell(network, simulation, "plan", way, share) for share in (0.9, 1.0))
            has_times = bool(simulation.times("plan", way, 1.0))
            cell = f"90% in {ninety}, all in {everyone}" if has_times else f"{ninety}: {everyone}"
            rows[f"Simulated, {name.lower()}"] = cell
    if sentence := survival_sentence(front, plan, simulation):
        rows["Simulated saving"] = sentence
    return rows
