"""Posts, and what is said about a plan's version with fewer of them."""

from dataclasses import replace

import pytest

from contraflow.model import schedule_of
from contraflow.model.posts import posts_of
from contraflow.reports import words
from contraflow.reports.control_points import CROSSING, control_points
from contraflow.reports.findings import choice_sentence, no_trade_off_sentence, set_up_sentence
from contraflow.reports.posts import crossings, post_table, posts, posts_sentence
from contraflow.solver import solve
from contraflow.storage.demos import load_demo
from tests.reports.town import SETUP, solved, town


def unreversed(front):
    return replace(front.plans[1], flow=front.no_contraflow)


def test_side_streets_have_posts_too():
    front = solved()
    scenario, plan = front.scenario, front.plans[1]
    assert post_table(posts(scenario, plan)).to_numpy().tolist() == [
        ["P1", "High Street, 500 m south of Back Lane", "Corridor 1 begins"],
        ["P2", "Cross Road / High Street", f"Side street of corridor 1; {CROSSING}"],
        ["P3", "High Street, 100 m east of Cross Road", "On corridor 1"],
        ["P4", "High Street / Mill Lane", "Corridor 1 ends; Corridor 2 begins"],
        ["P5", "Mill Lane, 1.0 km north of High Street", "Corridor 2 ends"],
    ]
    assert [(each.place, each.post) for each in crossings(scenario, plan)] == [
        ("Cross Road / High Street", 2)
    ]
    assert "5 posts" in posts_sentence(scenario, plan)
    assert posts_sentence(scenario, unreversed(front)).endswith(
        "no post. Evacuees cross or meet the responders' route at 1 junction."
    )


@pytest.mark.parametrize("demo", ["coquimbo", "liechtenstein", "paper"])
def test_every_post_is_listed_once_under_a_name_of_its_own(demo):
    network, setup = load_demo(demo)
    front = solve(setup.scenario(network))
    scenario, plan = front.scenario, front.quickest()
    found = posts(scenario, plan)
    assert sorted(post.nodes for post in found) == sorted(post.nodes for post in posts_of(network, plan.flow))
    others = [each for each in crossings(scenario, plan) if each.post is None]
    for listed in ([*found, *others], control_points(scenario, plan)):
        assert len({each.place for each in listed}) == len(listed)
    assert not network.geographic or not any("node" in post.place.split() for post in found)


def test_a_version_has_one_time_and_no_proof():
    front = solved()
    version = unreversed(front)
    assert words.plan_labels(front, version)[1].endswith("out in 2 h 5 min")
    assert words.gap_sentence(front, version).startswith("This version is the best found, with no proof.")
    assert words.gap_sentence(front, version, brief=True).startswith("This plan is the best found. The pure")
    assert words.gap_sentence(front, front.plans[1]) == words.gap_sentence(front)
    assert "Comparing pure optima, everyone is out 1 h sooner" in words.trade_sentence(front, version)


def test_the_choice_says_what_the_pure_optimum_would_add():
    front = solved()
    assert choice_sentence(front, unreversed(front)) == (
        "Chosen: plan 2, with no road reversed. The pure optimum would get everyone out 1 h sooner, "
        "for 5 more posts."
    )
    assert "1 min 40 s more of the responders' drive" in choice_sentence(front, front.plans[0])
    assert choice_sentence(front, front.plans[1]) == ""


def test_a_long_time_to_set_up_makes_contraflow_not_worth_doing():
    front = solved()
    optimum = front.plans[1]

    def delayed(set_up, time):
        schedule = replace(schedule_of(front.scenario, optimum.flow), set_up=set_up)
        return set_up_sentence(
            front, replace(optimum, flow=replace(optimum.flow, horizon=time, schedule=schedule)), set_up
        )

    assert delayed(1800, 4800).endswith(
        "at 30 min, everyone is still out 45 min sooner than with no contraflow."
    )
    assert "not worth doing: everyone is out only 2 min sooner than" in delayed(7000, 7400)
    assert "not worth doing: everyone is out before then" in set_up_sentence(front, unreversed(front), 9000)
    assert "does not count" in set_up_sentence(front, optimum, 600)
    assert set_up_sentence(front, optimum, 0) == ""


def test_no_trade_off_has_a_reason_and_a_remedy():
    assert "A depot beyond High Street, so" in no_trade_off_sentence(solved(setup=replace(SETUP, depot="m")))
    costly = no_trade_off_sentence(solved(setup=replace(SETUP, closed_arcs=(10,))))
    assert costly.startswith("At best their route costs evacuees 1 h against keeping none open")
    assert no_trade_off_sentence(solved()) == ""


@pytest.mark.parametrize(
    ("one", "other", "text"),
    [
        (4349, 4231, "1 min"),
        (4351, 4229, "3 min"),
        (4320.4, 4330.6, "11 s"),
        (3610, 560, "50 min 40 s"),
        (100, 100.2, "under 1 s"),
    ],
)
def test_a_difference_is_that_of_the_times_as_shown(one, other, text):
    assert words.difference(town(), one, other) == text
