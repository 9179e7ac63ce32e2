"""The button, the progress and the results."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from contraflow.model import Front, Plan
from contraflow.model.simulated import Simulation
from contraflow.reports import simulated, words
from contraflow.reports.drawing.simulated_chart import simulated_chart
from contraflow.simulation import Progress, sumo_files, why_not
from contraflow.simulation.demand import vehicle_count
from contraflow.simulation.sumo import MOST_VEHICLES, zipped

from .. import text
from ..fields import bound
from ..shell import add_styles
from .job import POLL_SECONDS, Job, job_for, start

SEEDS = (1, 3, 5, 10)
INVITATION = (
    "What if people don't do as they are told? UXsim, a traffic simulator that is not ours, drives every "
    "vehicle from its home, with this plan and with no contraflow, in three ways."
)


def show_panel(
    front: Front, plan: Plan, *, final: bool, show_chart: Callable[[dict[str, Any]], None]
) -> None:
    """`final` is False while the plan may still be replaced."""
    add_styles(Path(__file__).with_name("panel.css"))
    job, reason = job_for(plan), why_not(front.scenario)
    if job and job.running:
        _show_progress(job)
    else:
        _show_buttons(front, plan, final=final, possible=not reason, last=job)
    if problem := reason or (job and job.problem):
        _say(problem, "flag warning")
    elif job and job.simulation.runs:
        _show_results(job, show_chart)
    else:
        if job and job.stop.is_set():
            _say("The simulation was cancelled before it had a result.", "sentence")
        _say(INVITATION)
        ways = "".join(
            f"<li><b>{name}.</b> {text.html(simulated.MEANINGS[way])}</li>"
            for way, name in simulated.BEHAVIOUR_NAMES.items()
        )
        st.html(f'<ol class="simulated-ways">{ways}</ol>')


def on_map(plan: Plan) -> dict[str, Any]:
    """Fields of the map's `Scene`."""
    traffic = job.traffic if (job := job_for(plan)) else None
    return {"traffic": traffic, "layer": "queues" if traffic.queues else "plan"} if traffic else {}


def _show_buttons(front: Front, plan: Plan, *, final: bool, possible: bool, last: Job | None) -> None:
    scenario = front.scenario
    with st.container(horizontal=True, wrap=False, gap="xsmall", vertical_alignment="center"):
        st.button(
            "Simulate again" if last else "Simulate",
            "simulate",
            on_click=lambda: start(front, plan, st.session_state.get("simulation-seeds", 1)),
            type="secondary" if last else "primary",
            icon=":material/traffic:",
            disabled=not (final and possible),
        )
        st.selectbox(
            "Seeds",
            SEEDS,
            SEEDS.index(last.seeds) if last else 0,
            format_func=lambda seeds: words.count(seeds, "seed"),
            key="simulation-seeds",
            label_visibility="collapsed",
            disabled=not possible,
            width=120,
        )
        st.download_button(
            "SUMO",
            lambda: zipped(sumo_files(scenario, plan, front.no_contraflow)),
            "sumo.zip",
            "application/zip",
            help="This plan and no contraflow, as scenarios for the traffic simulator SUMO.",
            on_click="ignore",
            icon=":material/download:",
            disabled=not (final and scenario.network.road_units) or vehicle_count(scenario) > MOST_VEHICLES,
        )


def _show_progress(job: Job) -> None:
    @st.fragment(run_every=POLL_SECONDS)
    def bar() -> None:
        progress = job.progress
        st.progress(min(progress.share, 1.0), text.markdown(progress_sentence(progress)))

    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="simulation-progress"):
        with st.container():
            bar()
        st.button("Cancel", "cancel-simulation", on_click=job.stop.set)


def progress_sentence(progress: Progress) -> str:
    if progress.ahead:
        return f"Waiting for {words.count(progress.ahead, 'other simulation')} to finish…"
    so_far = progress.so_far
    if not progress.running:
        return "Starting the simulator…"
    return f"Run {len(so_far.runs) + 1} of {so_far.expected}: {simulated.run_name(*progress.running).lower()}"


def _show_results(job: Job, show_chart: Callable[[dict[str, Any]], None]) -> None:
    front, plan, simulation = job.front, job.plan, job.simulation
    if sentence := simulated.survival_sentence(front, plan, simulation):
        _say(sentence, "sentence survival")
    for problem in simulated.problems(simulation):
        _say(problem, "flag warning")
    _show_times(front, plan, simulation)

    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="simulation-shown"):
        names = simulated.BEHAVIOUR_NAMES
        binding = bound("behaviour", job.behaviour, partial(setattr, job, "behaviour"), given_as="default")
        st.pills(
            "Drivers",
            names,
            format_func=names.__getitem__,
            required=True,
            label_visibility="collapsed",
            **binding,
        )
        if front.no_contraflow:
            st.toggle(
                "Map: no contraflow",
                **bound(
                    "simulated-case",
                    job.case != "plan",
                    lambda is_on: setattr(job, "case", "no_contraflow" if is_on else "plan"),
                ),
            )
    show_chart(
        simulated_chart(front, plan, simulation, [job.behaviour], dark=st.context.theme.type == "dark")
    )
    run = next(iter(simulation.runs_of(job.case, job.behaviour)), None)
    queues = simulated.longest_queues(front.scenario.network, run) if run else []
    longest = f" Queues last longest on {words.listing(queues)}." if queues else ""
    _say(simulated.MEANINGS[job.behaviour] + longest)
    _say(simulated.method_sentence(front, simulation))


def _show_times(front: Front, plan: Plan, simulation: Simulation) -> None:
    def cell(content: str) -> str:
        middle, _, spread = content.partition(" (")
        return f"<td>{text.html(middle)}{f'<small>{text.html(spread[:-1])}</small>' * bool(spread)}</td>"

    cases = [simulated.CASE_NAMES[case] for case in simulated.promised_flows(front, plan)]
    over = "".join(f'<th colspan="2" scope="colgroup">{name}</th>' for name in cases)
    under = '<th scope="col">90% out</th><th scope="col">All out</th>' * len(cases)
    body = "".join(
        f'<tr><th scope="row">{name}</th>{"".join(map(cell, cells))}</tr>'
        for name, *cells in simulated.time_rows(front, plan, simulation)[1:]
    )
    head = f'<tr><td rowspan="2"></td>{over}</tr><tr>{under}</tr>'
    st.html(f'<table class="simulated"><thead>{head}</thead><tbody>{body}</tbody></table>')


def _say(sentence: str, style: str = "note") -> None:
    st.html(f'<p class="{style}">{text.html(sentence)}</p>')
