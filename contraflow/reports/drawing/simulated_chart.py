"""Simulated arrivals drawn over the model's."""

from collections.abc import Sequence

import numpy as np

from ...model import Front, Plan
from ...model.simulated import BEHAVIOURS, Behaviour, Run, Simulation
from ..curves import Curve, evacuation_curve
from ..simulated import BEHAVIOUR_NAMES, CASE_NAMES, PROMISED, promised_flows, simulated_curve
from .axes import CURVE_TITLES, number_axis, time_axis
from .chart_parts import Spec, layer, named, positions, styled
from .palette import palette

_DASHES = {PROMISED: [2, 3], "As planned": [1, 0], "Unstaged": [9, 4], "Own routes": [10, 3, 2, 3]}
_BAND_STEPS = 60


def simulated_chart(
    front: Front,
    plan: Plan,
    simulation: Simulation,
    behaviours: Sequence[Behaviour] = BEHAVIOURS,
    *,
    dark: bool = False,
    height: int = 300,
) -> Spec:
    """A line for the first seed, in a band for all. The axes suit every behaviour, shown or not."""
    colours, scenario, flows = palette(dark), front.scenario, promised_flows(front, plan)
    ends = [run.arrivals[-1] for run in simulation.runs if len(run.arrivals)]
    across = time_axis(
        scenario.network, 0, 1.03 * max(*ends, *(flow.horizon for flow in flows.values()), 1), 4
    )
    up = number_axis(0, 1.04 * scenario.to_evacuate, most=4)
    axes = positions(across, up, CURVE_TITLES)

    lines: list[Spec] = []
    bands: list[Spec] = []
    for case, flow in flows.items():
        lines += _line(evacuation_curve(scenario, flow), CASE_NAMES[case], PROMISED, 1.5)
        for way in behaviours:
            if runs := [run for run in simulation.runs_of(case, way) if len(run.arrivals)]:
                lines += _line(simulated_curve(runs[0]), CASE_NAMES[case], BEHAVIOUR_NAMES[way], 2.5)
                bands += _band(runs, CASE_NAMES[case], way) if len(runs) > 1 else []

    legend = {"title": None, "orient": "bottom", "direction": "horizontal", "symbolType": "stroke"}
    inks = {"domain": [CASE_NAMES[case] for case in flows], "range": [colours.plan, colours.no_contraflow]}
    ways = [PROMISED, *(BEHAVIOUR_NAMES[way] for way in behaviours)]
    dashes = [_DASHES[way if len(behaviours) > 1 or way == PROMISED else "As planned"] for way in ways]
    styles = {
        "stroke": named("case", scale=inks, legend=legend | {"symbolSize": 250}),
        "strokeDash": named(
            "way",
            scale={"domain": ways, "range": dashes},
            legend=legend | {"symbolSize": 250, "symbolStrokeColor": colours.text},
        ),
        "strokeWidth": {"field": "width", "type": "quantitative", "scale": None},
    }
    filled = {"y2": {"field": "top"}, "fill": named("case", scale=inks, legend=None), "detail": named("way")}
    ninety, level = [{"y": 0.9 * scenario.to_evacuate}], {"y": axes["y"]}
    layers = [
        layer(ninety, "rule", level, color=colours.muted, opacity=0.5),
        layer(ninety, "text", level, text="90%", x=4, dy=8, align="left", color=colours.muted),
        *([layer(bands, "area", axes | filled, opacity=0.25, aria=False)] if bands else []),
        layer(lines, "line", axes | styles),
    ]
    return styled(layers, colours, height)


def _line(curve: Curve, case: str, way: str, width: float) -> list[Spec]:
    thin = curve.thinned()
    corners = zip(thin.times.tolist(), thin.safe.tolist(), strict=True)
    return [{"case": case, "way": way, "width": width, "x": time, "y": safe} for time, safe in corners]


def _band(runs: Sequence[Run], case: str, way: str) -> list[Spec]:
    times = np.linspace(0, max(run.arrivals[-1] for run in runs), _BAND_STEPS)
    safe = np.array([np.searchsorted(run.arrivals, times, side="right") for run in runs])
    rows = zip(times.tolist(), safe.min(axis=0).tolist(), safe.max(axis=0).tolist(), strict=True)
    return [{"case": case, "way": way, "x": time, "y": low, "top": high} for time, low, high in rows]
