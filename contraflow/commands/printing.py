"""A front as a table for people, and as JSON for programs."""

import textwrap
from collections.abc import Sequence
from typing import Any

from ..model import Front, Plan, Setup
from ..readers.options import with_flags
from ..reports import words
from ..reports.corridors import reversal_summary, saving_sentence
from ..reports.curves import deadline_sentence, evacuation_curve
from .terminal import printable

_WIDTH = 100


def front_json(front: Front, plan: Plan, optimum: Plan, setup: Setup) -> dict[str, Any]:
    """`plan` is the chosen one: `optimum`, or its version with the fewest reversals."""
    answer: dict[str, Any] = {
        "no_contraflow_time": front.no_contraflow_time,
        "full_contraflow_time": front.full_contraflow_time,
        "gap": front.gap,
        "solve_seconds": front.solve_seconds,
        "status": front.status,
        "time_unit": "s" if front.scenario.network.road_units else None,
        "notes": front.scenario.network.notes,
        "chosen": front.plans.index(optimum),
        "plans": [_plan_json(each) for each in front.plans],
    }
    if setup.slack is not None:
        answer["fewest_reversals"] = _plan_json(plan)
    if setup.deadline is not None:
        answer["out_by_deadline"] = {
            name: 0.0 if flow is None else evacuation_curve(front.scenario, flow).safe_by(setup.deadline)
            for name, flow in (("chosen", plan.flow), ("no_contraflow", front.no_contraflow))
        }
    return answer


def _plan_json(plan: Plan) -> dict[str, Any]:
    rates = zip(plan.flow.arcs.tolist(), plan.flow.rates.tolist(), strict=True)
    return {
        "path_length": plan.path_length,
        "quickest_time": plan.quickest_time,
        "path": plan.path,
        "saved_arcs": plan.saved_arcs,
        "reversed_arcs": plan.reversed_arcs,
        "flows": [{"arc": arc, "rate": rate} for arc, rate in rates],
    }


def front_text(front: Front, plan: Plan, optimum: Plan, setup: Setup) -> str:
    scenario, network = front.scenario, front.scenario.network
    size = f"{words.count(scenario.supply, 'vehicle')}, {words.count(network.arc_count, 'arc')}"
    findings = [words.baseline_sentence(front, plan), words.trade_sentence(front, plan)]
    if setup.slack is not None:
        findings.append(saving_sentence(scenario, optimum, plan))
    if setup.deadline is not None:
        findings.append(deadline_sentence(front, plan, setup.deadline))
    blocks = [
        _paragraph(f"{setup.title or network.name or 'Evacuation'} ({size})", setup.description),
        _table(_rows(front, optimum)),
        _paragraph(f"Plan {front.plans.index(optimum) + 1} (*). " + " ".join(findings)),
        _paragraph(f"{words.gap_sentence(front)} Solved in {front.solve_seconds:.2f} s.", words.LIMITS),
        _paragraph(*map(with_flags, network.notes), network.credit),
    ]
    return "\n\n".join(filter(None, blocks))


def _rows(front: Front, chosen: Plan) -> list[list[str]]:
    scenario, network = front.scenario, front.scenario.network
    drives = words.durations(network, [plan.path_length for plan in front.plans])
    times = words.durations(network, [plan.quickest_time for plan in front.plans])
    paths = [" > ".join(plan.path) for plan in front.plans]
    rows = [["Plan", "Responders' drive", "Everyone out", "Reversed", "Saved path"]]
    for index, plan in enumerate(front.plans):
        name = f"{index + 1}{' *' * (plan is chosen)}"
        rows.append([name, drives[index], times[index], reversal_summary(scenario, plan), paths[index]])
    rows += [
        ["No contraflow", "", words.duration(network, front.no_contraflow_time), "", ""],
        ["Full contraflow", "no saved path", words.duration(network, front.full_contraflow_time), "", ""],
    ]
    # Node ids tell a reader something only on a small diagram.
    return rows if not network.geographic and max(map(len, paths)) <= 36 else [row[:-1] for row in rows]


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
