"""Results that the room shares. They are immutable and found by their inputs alone, so nothing leaks."""

import streamlit as st

from contraflow.classroom.homes import Case, study_homes
from contraflow.classroom.lesson import Lesson, Trace, study, trace_algorithm_2
from contraflow.classroom.sweep import Sweep, sweep
from contraflow.model import Scenario

KEPT_LESSONS = 256
KEPT_EXTRAS = 64


def _identity(scenario: Scenario) -> str:
    places = scenario.sources, scenario.sinks, scenario.depot
    return repr((scenario.network.fingerprint, places, float(scenario.supply)))


# Streamlit's cache has a lock per key: when thirty students open one step, it is worked out once.
@st.cache_resource(max_entries=KEPT_LESSONS, hash_funcs={Scenario: _identity}, show_spinner="Solving…")
def lesson_for(scenario: Scenario) -> Lesson:
    return study(scenario)


@st.cache_resource(
    max_entries=KEPT_EXTRAS, hash_funcs={Scenario: _identity}, show_spinner="Running Algorithm 2 with HiGHS…"
)
def trace_for(scenario: Scenario) -> Trace:
    return trace_algorithm_2(lesson_for(scenario))


@st.cache_resource(
    max_entries=KEPT_EXTRAS, hash_funcs={Scenario: _identity}, show_spinner="Solving for many values of Q…"
)
def sweep_for(scenario: Scenario) -> Sweep:
    return sweep(scenario)


@st.cache_resource(max_entries=KEPT_EXTRAS, show_spinner="Working out the bounds and the schedules…")
def case_for(vehicles: tuple[int, ...]) -> Case:
    return study_homes(vehicles)
