"""The simulator's process: its results, its limits, and taking turns."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from contraflow import ContraflowError, Departures
from contraflow.model.simulated import BEHAVIOURS, CASES
from contraflow.simulation import limits, simulate, why_not
from contraflow.simulation.limits import Limits
from contraflow.simulation.process import Simulator
from contraflow.simulation.trial import trials_of
from tests.simulation.towns import needs_uxsim, one_road, solved
from tests.support import paper_scenario


def simulated(scenario, **options):
    front, plan = solved(scenario)
    return simulate(scenario, plan, front.no_contraflow, **options)


def workers():
    children = psutil.Process(os.getpid()).children()
    alive = (each for each in children if each.status() != psutil.STATUS_ZOMBIE)
    return [each for each in alive if "contraflow.simulation.worker" in each.cmdline()]


@needs_uxsim
def test_all_six_run_for_every_seed_and_leave_no_process():
    seen = []
    found = simulated(one_road(), seeds=2, on_progress=seen.append)
    assert found.complete and found.seeds == 2
    for case, promised in zip(CASES, (510, 960), strict=True):
        for way in BEHAVIOURS:
            assert found.times(case, way, 1) == pytest.approx([promised] * 2, rel=0.03)
    shares = [progress.share for progress in seen]
    assert shares == sorted(shares) and {len(progress.so_far.runs) for progress in seen} == set(range(12))
    assert not workers()


@needs_uxsim
@pytest.mark.parametrize(
    ("cap", "ending", "words"),
    [(Limits(seconds=0.01), "time_limit", "0.01 s"), (Limits(megabytes=5), "memory_limit", "5 MB")],
)
def test_a_limit_ends_the_run_with_no_time_and_is_not_tried_with_more_seeds(cap, ending, words):
    found = simulated(one_road(), seeds=3, limits=cap)
    assert found.complete and len(found.runs) == 6 and not workers()
    for run in found.runs:
        assert (run.ending, run.time_for(0.9)) == (ending, None)
        assert (
            f"its limit of {words}" in run.problem and "300 of 300 vehicles are still inside" in run.problem
        )


@needs_uxsim
def test_a_killed_process_says_how_many_were_inside_and_the_next_run_gets_a_new_one():
    scenario = one_road(homes={"h": 3000})
    small = one_road()
    trials = {"plan": trials_of(scenario, solved(scenario)[1], None)["plan"]}
    trials["no_contraflow"] = trials_of(small, solved(small)[1], None)["plan"]
    simulator = Simulator(trials, Limits(), threading.Event())
    try:
        run = simulator.run(
            "plan", "unstaged", 1, False, lambda out: out and [each.kill() for each in workers()]
        )
        assert run.ending == "killed" and run.time_for(1) is None and 0 < run.vehicles_out < 3000
        assert f"{3000 - run.vehicles_out:,} of 3,000 vehicles are still inside" in run.problem
        assert simulator.run("no_contraflow", "unstaged", 1, False, lambda out: None).ending == "all_out"
    finally:
        simulator.close()


@needs_uxsim
def test_one_runs_at_a_time_and_either_can_be_cancelled():
    stops, started, waits = [threading.Event(), threading.Event()], threading.Event(), threading.Event()

    def first(progress):
        started.set()
        assert stops[0].wait(60)

    with ThreadPoolExecutor() as pool:
        running = pool.submit(simulated, one_road(), stop=stops[0], on_progress=first)
        assert started.wait(60)
        waiting = pool.submit(
            simulated,
            one_road(),
            stop=stops[1],
            on_progress=lambda progress: progress.ahead == 1 and waits.set(),
        )
        try:
            assert waits.wait(60)
            stops[1].set()
            assert waiting.result(60).runs == () and not running.done()
        finally:
            for stop in stops:
                stop.set()
        assert not running.result(60).complete and not workers()


@needs_uxsim
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"homes": {"h": 100_001}}, "100,000 vehicles"),
        ({"departures": Departures((0, 1e5), (0, 1))}, "24 hours"),
    ],
)
def test_a_scenario_past_the_stated_size_is_not_started(changes, words):
    found = simulated(one_road(**changes), on_progress=pytest.fail)
    assert {(run.ending, run.vehicles_out) for run in found.runs} == {("too_large", 0)}
    assert words in found.runs[0].problem and "still inside" in found.runs[0].problem


@needs_uxsim
def test_a_network_without_units_and_a_wrong_setting_are_refused(monkeypatch):
    with pytest.raises(ContraflowError, match="no units"):
        simulated(paper_scenario())
    monkeypatch.setenv("CONTRAFLOW_SIMULATION_SECONDS", "soon")
    with pytest.raises(ContraflowError, match="CONTRAFLOW_SIMULATION_SECONDS is 'soon'"):
        simulated(one_road())


def test_without_uxsim_it_says_why(monkeypatch):
    monkeypatch.setattr(limits, "find_spec", lambda name: None)
    assert "UXsim is not installed" in why_not(one_road())
