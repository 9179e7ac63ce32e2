"""One user's simulation, which runs beside the page."""

import threading
import time

import streamlit as st

from contraflow.model import Front, Plan
from contraflow.model.simulated import Behaviour, Case, Simulation
from contraflow.reports.simulated import run_name
from contraflow.simulation import Progress, simulate

from ..map import Traffic
from ..shell import explain

POLL_SECONDS = 0.7
# A browser polls about once a minute from a hidden tab, and not at all from a closed one.
ABANDONED_SECONDS = 180.0
_KEY = "simulation-job"


class Job:
    def __init__(self, front: Front, plan: Plan, seeds: int) -> None:
        self.front, self.plan, self.seeds = front, plan, seeds
        self.progress = Progress(Simulation((), 1))
        self.problem: str | None = None
        self.stop = threading.Event()
        self.done = False
        self.last_seen = time.monotonic()
        self.behaviour: Behaviour = "as_planned"
        self.case: Case = "plan"
        """With `behaviour`, the run that is on the map."""
        self._traffic: dict[tuple[Case, Behaviour], Traffic] = {}
        threading.Thread(target=self._run, name="contraflow-simulation", daemon=True).start()

    @property
    def simulation(self) -> Simulation:
        return self.progress.so_far

    @property
    def running(self) -> bool:
        return not (self.done or self.stop.is_set())

    @property
    def traffic(self) -> Traffic | None:
        """The same object every time, since the map keeps its film by identity."""
        shown = self.case, self.behaviour
        run = next(iter(self.simulation.runs_of(*shown)), None)
        if shown not in self._traffic and run and run.trips:
            self._traffic[shown] = Traffic(run_name(*shown), run.trips, run.queues, self.case == "plan")
        return self._traffic.get(shown)

    def _run(self) -> None:
        inputs = self.front.scenario, self.plan, self.front.no_contraflow
        try:
            found = simulate(*inputs, seeds=self.seeds, stop=self.stop, on_progress=self._note)
            self.progress = Progress(found)
        except Exception as error:
            self.problem = explain(error)
        finally:
            self.done = True

    def _note(self, progress: Progress) -> None:
        self.progress = progress
        if time.monotonic() - self.last_seen > ABANDONED_SECONDS:
            self.stop.set()


def start(front: Front, plan: Plan, seeds: int) -> None:
    if earlier := st.session_state.get(_KEY):
        earlier.stop.set()
    st.session_state[_KEY] = Job(front, plan, seeds)


def job_for(plan: Plan | None) -> Job | None:
    job: Job | None = st.session_state.get(_KEY)
    return job if job and plan and job.plan.flow is plan.flow else None


def result_for(plan: Plan | None) -> Simulation | None:
    """The runs that are finished, if there are any and they are this plan's."""
    job = job_for(plan)
    return job.simulation if job and job.simulation.runs else None


def follow(plan: Plan | None, *, may_redraw: bool) -> None:
    """Call on every run, before anything is drawn from the job, with the plan that is showing.

    It ends the simulation of any other plan, and has the page drawn again for each new result.
    """
    job: Job | None = st.session_state.get(_KEY)
    if job and job is not job_for(plan):
        job.stop.set()
    if not (job and job.running):
        return
    drawn, is_drawing = len(job.simulation.runs), True

    @st.fragment(run_every=POLL_SECONDS)
    def watch() -> None:
        job.last_seen = time.monotonic()
        if may_redraw and not is_drawing and (not job.running or len(job.simulation.runs) != drawn):
            st.rerun()

    watch()
    is_drawing = False
