"""Clicks, history and answers, without a browser."""

import gc
import threading
import weakref
from dataclasses import replace

import numpy as np
import pytest

from contraflow import solver
from contraflow.model import Circle, Network, Nodes, Setup, Shelter
from contraflow.model.geometry import locator
from contraflow.reports.posts import post_count
from contraflow.storage.demos import load_demo
from contraflow.ui.dashboard import jobs, tasks, tools
from contraflow.ui.dashboard.staffing import VERSIONS
from contraflow.ui.dashboard.tools import receive, set_radius
from contraflow.ui.dashboard.workspace import UNDO_STEPS, Workspace
from tests.ui.instances import corner, endless, town, town_setup

TOWN = town(15)


def clicks(*nodes, first=1, sender="a"):
    events = [{"kind": "click", "point": TOWN.xy[node].tolist()} for node in nodes]
    return {"sender": sender, "events": [each | {"number": n} for n, each in enumerate(events, first)]}


def send(space, **event):
    receive(space, {"sender": "a", "events": [event | {"number": space.received[1] + 1}]})


def finished(space):
    space.answers.page_drawn.set()
    space.answer()
    while space.answers.jobs.unfinished:
        assert next(iter(space.answers.jobs.unfinished)).wait(120)
        space.answer()
    return space.answer()


def test_three_clicks_complete_a_new_network_and_repeats_are_ignored():
    space = Workspace.on(TOWN, None)
    receive(space, clicks(107))
    assert space.answer().scenario is None
    receive(space, clicks(107, 117, 200))
    assert [area.centre for area in space.setup.danger + space.setup.safe] == [
        tuple(TOWN.xy[node]) for node in (107, 117)
    ]
    assert (space.setup.depot, space.tool, len(space.past)) == ("200", "inspect", 3)
    assert finished(space).plan.path[0] == "200"

    receive(space, clicks(30, first=4))
    assert len(space.past) == 3

    # A map that has been loaded again counts from 1 again.
    space.tool = "danger"
    receive(space, clicks(30, sender="b"))
    assert space.setup.danger[0].centre == tuple(TOWN.xy[30])


@pytest.mark.parametrize(
    ("tool", "event", "cause"),
    [
        ("safe", {"kind": "click", "point": corner(-50, 0)}, "from the nearest road"),
        (
            "draw_danger",
            {"kind": "outline", "ring": [corner(-9, 0), corner(-8, 0), corner(-8, 1)]},
            "no junction",
        ),
        ("close_area", {"kind": "outline", "ring": [corner(-9, 0), corner(-8, 0), corner(-8, 1)]}, "no road"),
        ("draw_safe", {"kind": "outline", "ring": [corner(1, 1)] * 3}, "three corners"),
    ],
)
def test_a_refused_click_changes_nothing(tool, event, cause):
    space = Workspace.on(TOWN, town_setup(15))
    space.tool = tool
    send(space, **event)
    assert cause in space.notice
    assert (space.setup, space.tool, space.past) == (town_setup(15), tool, [])


def test_a_second_click_reopens_a_road():
    space = Workspace.on(TOWN, town_setup(15))
    space.tool = "close_road"
    middle = TOWN.xy[[112, 113]].mean(axis=0).tolist()
    send(space, kind="click", point=middle)
    assert sorted(TOWN.tail[list(space.setup.closed_arcs)]) == [112, 113]
    send(space, kind="click", point=middle)
    assert space.setup.closed_arcs == ()


def test_a_divided_road_is_closed_both_ways_unless_one_side_is_asked_for():
    network, setup = load_demo("coquimbo")
    arcs = np.flatnonzero(network.street == "Avenida Francisco de Aguirre")
    one_way = [arc for arc in arcs if len(locator(network).road_at(network.shape(arc)[:2].mean(axis=0))) == 1]
    arc = max(one_way, key=lambda arc: network.length_m[arc])
    point = network.shape(arc)[:2].mean(axis=0).tolist()
    space = Workspace.on(network, setup)
    send(space, kind="road", action="close_road", point=point)
    closed = list(space.setup.closed_arcs)
    eastward = network.xy[network.head[closed], 0] > network.xy[network.tail[closed], 0]
    assert arc in closed and set(eastward) == {True, False} and space.tool == "inspect"

    space.undo()
    space.tool, space.one_carriageway = "close_road", True
    send(space, kind="click", point=point)
    assert space.setup.closed_arcs == (arc,)


def test_shelters_and_the_incident_are_placed_and_dragged():
    space = Workspace.on(TOWN, town_setup(15, from_home=True))
    space.tool, space.shelter_places = "add_shelter", 250.0
    send(space, kind="click", point=TOWN.xy[20].tolist())
    send(space, kind="move", role="shelter", index=0, point=TOWN.xy[22].tolist())
    send(space, kind="resize", role="shelter", index=0, radius=61)
    assert space.setup.shelters == (Shelter(Circle(tuple(TOWN.xy[22]), 61), 250),)

    send(space, kind="move", role="incident", index=0, point=TOWN.xy[109].tolist())
    assert space.setup.incident == "109"
    send(space, kind="move", role="danger", index=0, point=TOWN.xy[183].tolist())
    assert space.setup.incident is None


@pytest.mark.parametrize(
    ("change", "tool"),
    [
        ({"danger": town_setup(15).safe}, "danger"),
        ({"safe": town_setup(15).danger}, "safe"),
        ({"closed_arcs": tuple(np.flatnonzero(TOWN.tail == 192).tolist())}, "close_road"),
        ({"safe": (), "shelters": (Shelter(Nodes(("117",)), 5),)}, "add_shelter"),
        ({"people": 0}, "inspect"),
        ({"shelters": (Shelter(town_setup(15).safe[0], 5),)}, "inspect"),
    ],
)
def test_after_an_error_the_mending_tool_is_in_hand_until_it_is_mended(change, tool):
    space = Workspace.on(TOWN, town_setup(15, from_home=True))
    space.edit(**change)
    answer = finished(space)
    tools.pick_mending_tool(space, answer.blames)
    assert answer.problem and space.tool == tool
    space.undo()
    assert space.tool == "inspect"


def test_the_radius_outlasts_a_drawn_area_and_widens_a_lone_junction():
    space = Workspace.on(TOWN, town_setup(15, safe=(Nodes(("117",)),)))
    send(space, kind="resize", role="danger", index=0, radius=234.5)
    space.tool = "draw_danger"
    send(space, kind="outline", ring=[corner(0, 0), corner(4, 0), corner(4, 4)])
    assert space.radius("danger") == 230
    set_radius(space, "safe", 120)
    assert space.setup.safe == (Circle(tuple(TOWN.xy[117]), 120),)


def test_history_is_bounded_and_undoes_a_change_of_network(monkeypatch):
    space = Workspace.on(TOWN, town_setup(15))
    for people in range(1, 2 * UNDO_STEPS):
        space.edit(people=people)
    assert len(space.past) == UNDO_STEPS
    before = space.now
    space.open(*load_demo("paper"))
    space.undo()
    assert space.now is before
    space.redo()
    space.open(town(5), None)
    assert len(space.past) == UNDO_STEPS
    monkeypatch.setattr("contraflow.ui.dashboard.workspace.UNDO_ARCS", 20)
    space.edit(people=1)
    assert [step.network for step in space.past] == [load_demo("paper")[0], town(5)]


def test_an_edited_demo_keeps_its_story_and_says_that_it_is_edited():
    network, demo = load_demo("paper")
    space = Workspace.on(network, demo)
    space.edit(people=3)
    assert space.setup.title == demo.title
    for node in "ab":
        space.edit(danger=(Nodes((node,)),))
    assert (space.setup.title, space.setup.description) == (f"{demo.title} (edited)", demo.description)


def test_the_chosen_plan_stays_until_the_question_changes():
    space = Workspace.on(*load_demo("paper"))
    space.pick(finished(space).front.plans[1])
    space.edit(deadline=9, slack=0.0)
    assert finished(space).plan.quickest_time == pytest.approx(93 / 8)
    search = space.answer().search
    space.edit(people=58)
    assert finished(space).plan.path_length == 8
    space.undo()
    assert space.answer().search is search
    assert space.answer().plan.path_length == 7


@pytest.mark.parametrize(
    ("arcs", "cause", "blamed"),
    [
        ([("s", "d", 1, 1), ("d", "s", 1, 1), ("t", "x", 1, 1)], "cannot be reached", "safe"),
        ([("s", "t", 1, 1), ("t", "d", 1, 1)], "no route into", "depot"),
        ([("d", "t", 1, 1), ("t", "s", 1, 1)], "cuts all ways out", "depot"),
    ],
)
def test_a_scenario_with_no_plan_says_why(arcs, cause, blamed):
    setup = Setup(danger=(Nodes(("s",)),), safe=(Nodes(("t",)),), depot="d")
    answer = finished(Workspace.on(Network.from_arcs(arcs), setup))
    assert cause in answer.problem and answer.plan is None and answer.blames == blamed


@pytest.mark.parametrize("change", [{"people": 5e10}, {"people": 0}, {"depot": None}])
def test_a_changed_input_ends_the_search_and_hides_its_plans(change):
    space = Workspace.on(*endless())
    space.answers.page_drawn.set()
    first = space.answer().search
    space.edit(**change)
    answer = space.answer()
    assert first.wait(120)
    assert answer.front is None or answer.front.scenario.supply == 5e10
    space.answers.jobs.drop_incomplete()


def test_a_new_scenario_opens_on_the_sensible_plan_and_a_point_of_the_curve_is_kept_as_it_is():
    space = Workspace.on(TOWN, town_setup(15, from_home=True, sensible=True))
    answer = finished(space)
    curve, scenario = answer.version.curve, answer.scenario
    assert answer.plan is solver.sensible_posts(scenario, curve) and len(curve) > 2
    space.edit(posts=post_count(scenario, curve[1]))
    assert space.answer().final and space.answer().plan is curve[1]
    space.edit(**VERSIONS["Pure optimum"])
    assert space.answer().plan is answer.front.plans[-1]


def test_users_share_a_search_and_each_stops_only_their_own():
    one, other = Workspace.on(*endless()), Workspace.on(*endless())
    one.answers.page_drawn.set()
    shared = one.answer().search
    assert other.answer().search is shared
    while one.answer().front is None:
        assert not shared.wait(0.02)

    one.answers.jobs.stop()
    assert one.answer().final and one.answer().front.status == "stopped" and one.answer().plan
    assert other.answer().searching and not shared.stop.is_set()
    other.answers.jobs.stop()
    assert shared.wait(120)

    one.answers.jobs.drop_incomplete()
    assert one.answer().searching and one.answer().search is not shared
    one.answers.jobs.stop()


def test_a_newcomer_finds_the_demo_solved_after_the_last_user_has_gone():
    first = weakref.ref(finished(Workspace.on(*load_demo("paper"))).search)
    gc.collect()
    assert Workspace.on(*load_demo("paper")).answer().search is first()


def test_an_equal_network_keeps_its_own_name():
    network, setup = load_demo("paper")
    space = Workspace.on(network, setup)
    finished(space)
    space.open(replace(network, name="Mine"), setup)
    assert finished(space).front.scenario.network.name == "Mine"


def test_only_so_many_tasks_run_at_once_and_a_waiting_one_can_be_stopped(monkeypatch):
    monkeypatch.setattr(tasks, "FRESH_SECONDS", 0.01)
    running = [tasks.Task(lambda task: task.stop.wait(60)) for _ in range(tasks.MOST_AT_ONCE)]
    while any(task.queued for task in running):
        running[0].wait(0.01)
    stopped, patient = tasks.Task(lambda task: 1), tasks.Task(lambda task: 2)
    stopped.stop.set()
    assert stopped.wait(60) and "stopped" in stopped.problem and not patient.done
    for task in running:
        task.stop.set()
    assert patient.wait(60) and patient.result == 2


def test_new_searches_take_turns_and_refinements_give_way_to_them(monkeypatch):
    monkeypatch.setattr(tasks, "FRESH_SECONDS", 600)
    monkeypatch.setattr(tasks, "MOST_FRESH", 2)
    first, second, third, fourth = (tasks.Task(lambda task: task.stop.wait(60)) for _ in range(4))
    refinement = tasks.Task(lambda task: tasks.GivingWay(task).is_set(), tasks.EXTRAS)
    first.stop.set()
    while third.queued:
        third.wait(0.01)
    assert fourth.queued and not refinement.done
    for task in (second, third, fourth):
        task.stop.set()
    assert refinement.wait(60) and fourth.wait(60)


def test_a_refinement_goes_on_after_its_longest_pause_and_still_sees_stop(monkeypatch):
    monkeypatch.setattr(tasks, "FRESH_SECONDS", 600)
    monkeypatch.setattr(tasks, "GIVING_WAY_SECONDS", 0.2)
    search = tasks.Task(lambda task: task.stop.wait(600))
    patient = tasks.Task(lambda task: tasks.GivingWay(task).is_set(), tasks.EXTRAS)
    assert patient.wait(60) and patient.result is False and not search.done
    assert tasks.GivingWay(tasks.Task.stopped_at(None)).is_set()
    search.stop.set()
    assert search.wait(60)


@pytest.mark.parametrize(("others", "kept"), [(0, 5), (9, 3), (40, 2)])
def test_each_user_keeps_fewer_results_in_a_fuller_room(monkeypatch, others, kept):
    monkeypatch.setattr(jobs, "_everybody", weakref.WeakSet())
    user, *_others = (jobs.Jobs() for _ in range(1 + others))
    found = []
    for number in range(8):
        found.append(user.task("numbers", (others, number), lambda task: 1))
        assert found[-1].wait(60)
    assert list(user._held["numbers"].values()) == found[-kept:]


def test_a_fault_in_a_task_is_logged_and_not_shown(caplog):
    task = tasks.Task(lambda task: {}["secret"])
    assert task.wait(60) and "Something went wrong" in task.problem and "secret" not in task.problem
    assert "secret" in caplog.text


def test_a_second_run_waits_for_the_click_that_the_first_is_placing(monkeypatch):
    space, snap = Workspace.on(TOWN, Setup()), tools._snapped
    second_run = threading.Thread(target=receive, args=(space, clicks(0, 224, 100)))

    def snap_while_overtaken(*arguments):
        if second_run.ident is None:
            second_run.start()
            second_run.join(0.3)
        return snap(*arguments)

    monkeypatch.setattr(tools, "_snapped", snap_while_overtaken)
    receive(space, clicks(0))
    second_run.join()
    assert (space.setup.safe[0].centre, space.setup.depot) == (tuple(TOWN.xy[224]), TOWN.nodes[100])
