"""A front as a table for people, and as JSON for programs."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..model import Flow, Plan, Scenario
from ..model.posts import posts_of
from ..readers.options import with_flags
from ..reports import simulated, words
from ..reports.corridors import reversal_summary, saving_sentence, vehicles_by_arc
from ..reports.curves import deadline_sentence, evacuation_curve, time_90
from ..reports.findings import readiness_sentence, set_up_sentence
from ..reports.shelters import shelter_table, shelter_use
from .outcome import Outcome
from .simulate import simulation_json
from .terminal import printable

_WIDTH = 100


def front_json(outcome: Outcome) -> dict[str, Any]:
    front, setup, scenario = outcome.front, outcome.setup, outcome.front.scenario
    answer: dict[str, Any] = {
        "no_contraflow_time": front.no_contraflow_time,
        "full_contraflow_time": front.full_contraflow_time,
        "gap": front.gap,
        "solve_seconds": front.solve_seconds,
        "status": front.status,
        "time_unit": "s" if scenario.network.road_units else None,
        "notes": outcome.notes,
        "warnings": outcome.warnings,
        "chosen": front.plans.index(outcome.optimum),
        "plans": [_plan_json(scenario, each) for each in front.plans],
    }
    if scenario.from_home:
        answer |= _homes_json(outcome)
    if outcome.fewest:
        answer["fewest_reversals"] = _plan_json(scenario, outcome.fewest)
    if outcome.staffed:
        posts = [
            scenario.network.nodes[post.node] for post in posts_of(scenario.network, outcome.staffed.flow)
        ]
        answer["within_posts"] = _plan_json(scenario, outcome.staffed) | {"posts": posts}
    if outcome.simulation:
        answer["simulation"] = simulation_json(outcome.simulation, front.no_contraflow is not None)
    if setup.deadline is not None:
        answer["out_by_deadline"] = {
            name: 0.0 if flow is None else evacuation_curve(scenario, flow).safe_by(setup.deadline)
            for name, flow in (("chosen", outcome.plan.flow), ("no_contraflow", front.no_contraflow))
        }
    return answer


def _homes_json(outcome: Outcome) -> dict[str, Any]:
    scenario, setup, count = outcome.front.scenario, outcome.setup, outcome.headcount
    return {
        "incident": scenario.network.nodes[scenario.incident_node],
        "placed_by": count.method,
        "vehicles": scenario.to_evacuate,
        "stranded": scenario.stranded,
        "unplaced": setup.vehicles_for(count.unplaced),
        "already_safe": setup.vehicles_for(count.already_safe),
        "shelters": [
            {"name": use.name, "places": use.places, "vehicles": use.vehicles, "full_at": use.full_at}
            for use in shelter_use(scenario, outcome.plan.flow, setup)
        ],
    }


def _plan_json(scenario: Scenario, plan: Plan) -> dict[str, Any]:
    flow, vehicles = plan.flow, vehicles_by_arc(scenario, plan)
    used = zip(flow.arcs.tolist(), flow.rates.tolist(), np.abs(vehicles[flow.arcs]).tolist(), strict=True)
    return {
        "path_length": plan.path_length,
        "quickest_time": plan.quickest_time,
        "time_90": time_90(scenario, flow),
        "path": plan.path,
        "saved_arcs": plan.saved_arcs,
        "reversed_arcs": plan.reversed_arcs,
        "flows": [{"arc": arc, "rate": rate, "vehicles": passing} for arc, rate, passing in used],
    }


def front_text(outcome: Outcome) -> str:
    front, setup, scenario = outcome.front, outcome.setup, outcome.front.scenario
    network = scenario.network
    size = f"{words.count(scenario.supply, 'vehicle')}, {words.count(network.arc_count, 'arc')}"
    title = f"{setup.title or network.name or 'Evacuation'} ({size})"
    proof = f"{words.gap_sentence(front, outcome.staffed)} Solved in {front.solve_seconds:.2f} s."
    note = words.one_source_note(scenario)
    blocks = [
        _paragraph(title, setup.description, _who_leaves(outcome)),
        _table(_rows(outcome)),
        _paragraph(f"Plan {front.plans.index(outcome.optimum) + 1} (*). " + " ".join(_findings(outcome))),
        _shelters(outcome),
        _simulation(outcome),
        _paragraph(proof, words.limits(scenario), note and f"{note} Try --population roads."),
        _paragraph(*map(with_flags, outcome.notes), network.credit),
    ]
    return "\n\n".join(filter(None, blocks))


def _who_leaves(outcome: Outcome) -> str:
    scenario, count, each = outcome.front.scenario, outcome.headcount, outcome.setup.people_per_vehicle
    if not scenario.from_home:
        return ""
    sentences, population = [count.sentence, count.safe_sentence], outcome.setup.population
    if each != 1:
        sentences.append(f"There are {words.number(count.people, 0)}, at {words.number(each)} to a vehicle.")
    elif population and not (population.in_vehicles or outcome.setup.people_typed):
        sentences.append("Each has a vehicle, unless you set --people-per-vehicle.")
    if not scenario.departures.at_once:
        sentences.append(
            f"All are ready by {words.duration(scenario.network, scenario.departures.all_ready)}."
        )
    return " ".join(filter(None, sentences))


def _findings(outcome: Outcome) -> list[str]:
    front, setup, plan, scenario = outcome.front, outcome.setup, outcome.plan, outcome.front.scenario
    findings = [words.baseline_sentence(front, plan), words.trade_sentence(front, plan)]
    findings += [readiness_sentence(front, plan), set_up_sentence(front, plan, setup.set_up)]
    if outcome.fewest and not outcome.staffed:
        findings.append(saving_sentence(scenario, outcome.optimum, plan))
    if setup.deadline is not None:
        findings.append(deadline_sentence(front, plan, setup.deadline))
    return list(filter(None, findings))


def _shelters(outcome: Outcome) -> str:
    scenario = outcome.front.scenario
    if not (uses := shelter_use(scenario, outcome.plan.flow, outcome.setup)):
        return ""
    table = shelter_table(scenario.network, uses).astype(str)
    return _table([list(table.columns), *table.to_numpy().tolist()])


def _simulation(outcome: Outcome) -> str:
    front, plan, found = outcome.front, outcome.plan, outcome.simulation
    if not (found and found.runs):
        return ""
    sentences = simulated.survival_sentence(front, plan, found), simulated.method_sentence(front, found)
    # Turned on its side, since ranges make the cells wide.
    rows = list(zip(*simulated.time_rows(front, plan, found), strict=True))
    return f"{_table([('Simulated', *rows[0][1:]), *rows[1:]])}\n\n{_paragraph(*sentences)}"


def _rows(outcome: Outcome) -> list[list[str]]:
    front, scenario = outcome.front, outcome.front.scenario
    network = scenario.network
    named = [
        (f"{index + 1}{' *' * (plan is outcome.optimum)}", plan) for index, plan in enumerate(front.plans)
    ]
    if staffed := outcome.staffed:
        index, posts = front.plans.index(outcome.optimum), len(posts_of(network, staffed.flow))
        named[index : index + 1] = [
            (str(index + 1), outcome.optimum),
            (f"{index + 1} * with {words.count(posts, 'post')}", staffed),
        ]
    plans = [plan for _, plan in named]
    baselines: list[Flow | None] = [front.no_contraflow, front.full_contraflow]
    drives = words.durations(network, sorted({plan.path_length for plan in plans}))
    drive = dict(zip(sorted({plan.path_length for plan in plans}), drives, strict=True))
    columns = {
        "Plan": [*(name for name, _ in named), "No contraflow", "Full contraflow"],
        "Responders' drive": [*(drive[plan.path_length] for plan in plans), "", "no saved path"],
    }
    if scenario.from_home:
        flows = [*(plan.flow for plan in plans), *baselines]
        columns["90% out"] = [
            words.duration(network, time_90(scenario, flow) if flow else None) for flow in flows
        ]
    columns["Everyone out"] = [
        *words.durations(network, [plan.quickest_time for plan in plans]),
        *(words.duration(network, flow.horizon if flow else None) for flow in baselines),
    ]
    columns["Reversed"] = [*(reversal_summary(scenario, plan) for plan in plans), "", ""]
    paths = [" > ".join(plan.path) for plan in plans]
    # Node ids tell a reader something only on a small diagram.
    if not network.geographic and max(map(len, paths)) <= 36:
        columns["Saved path"] = [*paths, "", ""]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows = [rows[0], ["-" * width for width in widths], *rows[1:]]
    lines = ("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) for row in rows)
    return "\n".join(printable(line).rstrip() for line in lines)


def _paragraph(*sentences: str) -> str:
    return "\n".join(
        textwrap.fill(printable(sentence), _WIDTH, break_on_hyphens=False)
        for sentence in sentences
        if sentence
    )
