"""A search gives the same in a worker as in the server, whatever happens to the worker."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from contraflow import solver
from contraflow.model import Network, Scenario, ScenarioError
from contraflow.storage.demos import DEMOS, load_demo
from contraflow.ui.workers.pool import Pool
from contraflow.ui.workers.worker import Worker, WorkerLost
from tests.ui.instances import endless, town, town_setup

TOWN = town_setup(15, from_home=True).scenario(town(15))


@pytest.fixture(scope="module")
def worker():
    solver.warm_up()
    worker = Worker()
    yield worker
    worker.close()


def ask(who, scenario, stop=None, on_progress=lambda front: None, **options):
    options = {"tolerance": 0.005, "time_limit": None} | options
    return who.solve(scenario, stop=stop or threading.Event(), on_progress=on_progress, **options)


def scenario_of(network, setup):
    return setup.scenario(network)


def contents(front):
    flows = [front.no_contraflow, front.full_contraflow, *(plan.flow for plan in front.plans)]
    arrays = [each for flow in flows for each in (flow.arcs, flow.rates, np.array(flow.horizon))]
    arrays += [flow.schedule.moves.vehicles for flow in flows if flow.schedule]
    return front.status, front.gap, [plan.path for plan in front.plans], [each.tobytes() for each in arrays]


def test_a_worker_gives_the_same_fronts_whatever_it_was_asked_before(worker):
    demo, paper = (scenario_of(*load_demo(name)) for name in (DEMOS[0], "paper"))
    for scenario in (demo, replace(demo, supply=demo.supply * 1.1), TOWN, paper, demo):
        front = ask(worker, scenario)
        assert front.scenario is scenario
        assert contents(front) == contents(solver.solve(scenario, tolerance=0.005))


def test_early_plans_keep_their_identity_and_stay_read_only(worker):
    early = []
    front = ask(worker, scenario_of(*load_demo(DEMOS[0])), on_progress=early.append)
    assert {each.status for each in early} == {"searching"}
    assert early[-1].plans[0] is front.plans[0]
    flow = front.plans[0].flow
    assert not (flow.rates.flags.writeable or flow.schedule.moves.start.flags.writeable)


def test_stop_ends_one_search_and_not_the_next(worker):
    stop = threading.Event()
    front = ask(worker, scenario_of(*endless()), stop, lambda front: stop.set(), tolerance=0)
    assert front.status == "stopped" and front.plans
    assert ask(worker, TOWN).proven


def test_a_worker_keeps_to_the_time_limit(worker):
    assert ask(worker, scenario_of(*endless()), tolerance=0, time_limit=3).status == "time_limit"


def test_a_scenario_without_a_plan_raises_the_solvers_error(worker):
    network = Network.from_arcs([("s", "t", 1, 1), ("t", "d", 1, 1)])
    with pytest.raises(ScenarioError, match="no route into") as raised:
        ask(worker, Scenario(network, sources="s", sinks="t", depot="d", supply=5))
    assert raised.value.blames == "depot"
    assert ask(worker, TOWN).proven


def test_a_fault_in_a_worker_comes_with_its_traceback(worker):
    with pytest.raises(RuntimeError, match="TypeError"):
        ask(worker, TOWN, tolerance="none")
    assert ask(worker, TOWN).proven


def test_a_worker_ends_with_its_input():
    worker = Worker()
    worker.process.stdin.close()
    assert worker.process.wait(60) == 0
    with pytest.raises(WorkerLost):
        ask(worker, TOWN)


def test_the_server_takes_over_from_a_worker_that_is_killed(caplog):
    pool, worker, stop, early = Pool(0), Worker(), threading.Event(), []
    pool.idle.append(worker)

    def kill_and_stop_the_successor(front):
        early.append(front)
        if worker.process.poll() is None:
            worker.process.kill()
            worker.process.wait()
        elif "searches by itself" in caplog.text:
            stop.set()

    front = ask(pool, scenario_of(*endless()), stop, kill_and_stop_the_successor, tolerance=0)
    assert front.status == "stopped" and front.plans[0] is not early[0].plans[0]
    assert pool.idle == []


def test_workers_start_only_once_two_searches_run_at_once(monkeypatch, worker):
    started, searching, stop = threading.Event(), threading.Event(), threading.Event()
    monkeypatch.setattr("contraflow.ui.workers.pool.Worker", lambda: started.set() or worker)
    pool = Pool(1)
    assert ask(pool, TOWN).proven and ask(pool, TOWN).proven and not started.is_set()
    with ThreadPoolExecutor(1) as thread:
        thread.submit(ask, pool, scenario_of(*endless()), stop, lambda front: searching.set(), tolerance=0)
        try:
            assert searching.wait(120) and ask(pool, TOWN).proven and started.wait(60)
        finally:
            stop.set()
    assert pool.idle == [worker]


def test_a_worker_that_cannot_start_says_so(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.executable", str(tmp_path / "missing"))
    with pytest.raises(WorkerLost):
        Worker()
