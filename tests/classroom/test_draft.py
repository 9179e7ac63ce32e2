import json
from dataclasses import asdict
from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contraflow.classroom.draft import MAX_ROWS, Draft
from contraflow.model import Network, ScenarioError
from contraflow.ui.classroom.desk import PROBLEM, STEPS, Desk

GOOD = ("s", "t", "1", "1")
cells = st.text(max_size=8) | st.sampled_from(["s", "t", "d", "", "1", "0,5", "-1", "1e99", "nan"])
tables = st.lists(st.tuples(cells, cells, cells, cells), max_size=6).map(tuple)


@pytest.mark.parametrize(
    ("row", "columns", "words"),
    [
        (("a", "", "", ""), [1, 2, 3], "end node"),
        ((" ", "a", "1", "1"), [0], "start node"),
        (("a", "a", "1", "1"), [1], "another node"),
        (("a", "b", "two", "inf"), [2, 3], "Use a number"),
        (("a", "b", "1", "-3"), [3], "0 or more"),
        (("a", "b", "1e13", "1"), [2], "at most"),
        (("a", "b", "1,400", "1"), [2], "1400 or 1.400"),
    ],
)
def test_a_mistake_is_reported_at_its_cell_and_the_other_rows_still_draw(row, columns, words):
    draft = Draft((GOOD, ("", "", "", ""), row), 5)
    assert [(each.row, each.column) for each in draft.problems()] == [(2, column) for column in columns]
    assert draft.network().arc_count == 1
    with pytest.raises(ScenarioError, match=f"Row 3.*{words}"):
        draft.scenario()


def test_decimal_commas_and_spaces_are_understood():
    network = Draft(((" s", "007 ", "0,25", " 1.500"),), 5).network()
    assert (network.nodes, network.capacity[0], network.time[0]) == (("s", "007"), 0.25, 1.5)


@given(tables)
def test_any_table_gives_a_scenario_or_a_message_and_survives_a_link(rows):
    draft = Draft(rows, 5)
    assert Draft.of_link(draft.link(), 5) == draft
    try:
        assert draft.scenario().network.arc_count == sum(bool("".join(row).strip()) for row in rows)
    except ScenarioError as error:
        assert str(error)


@pytest.mark.parametrize("damage", [lambda link: link[:-9], lambda link: "2" + link[1:], lambda _: "é"])
def test_a_damaged_or_newer_link_is_refused(damage):
    with pytest.raises(ScenarioError, match="damaged or from a newer release"):
        Draft.of_link(damage(Draft((GOOD,), 5).link()), 5)


def test_a_network_too_large_to_draw_is_sent_to_the_map():
    with pytest.raises(ScenarioError, match="Map page"):
        Draft.of_network(Network.from_arcs([(n, n + 1, 1, 1) for n in range(MAX_ROWS + 1)]), 5)


def test_edits_survive_a_look_at_another_network_and_a_reload():
    desk = Desk()
    desk.edit(mine := Draft((GOOD, ("half", "", "", "")), 12))
    desk.choose("tie")
    assert desk.address() == {"network": "tie", "step": PROBLEM}
    desk.choose("paper")
    desk.go_to("4")
    again = Desk.at(desk.address())
    assert (desk.draft, again.draft, again.step) == (mine, mine, "4")


@pytest.mark.parametrize("key", ["network", "step", "exercise", "supply", "table", "homes"])
@pytest.mark.parametrize("value", ["nan", "-1", ""])
def test_a_wrong_address_opens_the_default_and_says_so(key, value):
    desk = Desk.at({key: value})
    assert desk.notice and desk.address() == {}


def test_the_own_table_survives_a_reload_on_another_network():
    desk, own = Desk(), Draft((GOOD, ("d", "s", "7", "2")), 33)
    desk.choose("own")
    desk.edit(own)
    desk.choose("paper")
    again = Desk.at(desk.address())
    assert (again.choice, again.table_edited, again.notice) == ("paper", False, "")
    again.choose("own")
    assert again.draft == own and "own_table" not in again.address()


STORED = json.loads((Path(__file__).parent / "stored_v1" / "addresses.json").read_text("utf-8"))


@pytest.mark.parametrize("stored", STORED, ids=lambda stored: stored["address"][:24])
def test_a_version_1_address_opens_whole_and_on_its_step(stored):
    def as_stored(draft):
        return draft and json.loads(json.dumps(asdict(draft)))

    desk = Desk.at(dict(parse_qsl(stored["address"])))
    assert (desk.choice, as_stored(desk.draft), desk.notice) == (stored["choice"], stored["draft"], "")
    assert as_stored(desk.edits.get("own")) == stored["own"]
    # Only the bare address, which names no step and no network, now opens on the problem.
    assert desk.step == (stored["step"] if stored["address"] else PROBLEM)


@pytest.mark.parametrize("step", [*STEPS, "edit", "handout"])
@pytest.mark.parametrize("choice", ["paper", "tie"])
def test_every_step_survives_a_reload(choice, step):
    desk = Desk()
    desk.choose(choice)
    desk.go_to(step)
    assert Desk.at(desk.address()).step == step
    desk.set_home(1, 30)
    again = Desk.at(desk.address())
    assert (again.step, again.homes) == (step, (44, 30, 16))


def test_step_6_borrows_a_network_unless_the_papers_was_asked_for_or_changed():
    desk = Desk.at({"step": "6"})
    assert (desk.choice_for("6"), desk.choice_for("5")) == ("supply", "paper")
    assert Desk.at({"step": "6", "supply": "3"}).draft_for("6").supply == 3
    desk.choose("paper")
    assert Desk.at(desk.address()).choice_for("6") == "paper"
    desk = Desk.at({"step": "6"})
    desk.set_supply(99)
    assert desk.address() == {"network": "supply", "step": "6", "supply": "99"}
