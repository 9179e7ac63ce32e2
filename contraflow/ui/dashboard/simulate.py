"""The tab on what a traffic simulator makes of the plan."""

from dataclasses import replace
from functools import partial
from typing import Any

from contraflow.reports.simulated import comparison_rows

from .. import simulation
from .answers import Answer
from .pins import pinned_setup
from .specs import show_chart
from .workspace import Workspace


def show_simulation(space: Workspace, answer: Answer) -> None:
    assert answer.front and answer.plan
    chart = partial(show_chart, "simulated")
    simulation.show_panel(answer.front, answer.plan, final=answer.final, show_chart=chart)


def traffic_on_map(space: Workspace, answer: Answer) -> dict[str, Any]:
    assert answer.plan
    return simulation.on_map(answer.plan)


def follow_simulation(space: Workspace, answer: Answer, *, may_redraw: bool) -> None:
    """A pin of the plan that is showing gets its results, whether it was pinned before or after."""
    simulation.follow(answer.plan, may_redraw=may_redraw)
    found = simulation.result_for(answer.plan)
    if not (found and answer.final and answer.front and answer.plan):
        return
    for index, pin in enumerate(space.pins):
        if (pin.network, pin.setup) == (space.network, pinned_setup(space.setup, answer.optimum)):
            rows = pin.figures.rows | comparison_rows(answer.front, answer.plan, found)
            if rows != pin.figures.rows:
                space.pins[index] = replace(pin, figures=replace(pin.figures, rows=rows))
