import csv
import io
import json
import re
from dataclasses import replace

import pandas as pd
import pytest

from contraflow.cli import main
from contraflow.reports.exports import FILES, ORDER_FILES, Handover, files_for
from contraflow.reports.neighbourhoods import neighbourhoods
from contraflow.reports.orders.cards import cards
from contraflow.reports.orders.clock import at, span
from contraflow.reports.orders.notices import notices, time_sentence
from contraflow.reports.posts import posts
from contraflow.reports.words import duration
from contraflow.solver import solve, within_posts
from contraflow.solver.residents import residents_plan
from contraflow.solver.sensitivity import lane_checks
from contraflow.storage.demos import load_demo
from tests.reports.town import SETUP, town

HOSTILE = '=<img src=x onerror="hit()">'


def handover(network=None, setup=SETUP, *, plan=-1, scenario=None):
    scenario = scenario or setup.scenario(network or town())
    front = solve(scenario, tolerance=0)
    chosen = within_posts(scenario, front.plans[plan], setup.posts, set_up=setup.set_up)
    residents = residents_plan(scenario, chosen)
    checks = lane_checks(scenario, chosen, residents)
    return Handover(setup, front, chosen, b"", residents=residents, lane_checks=checks)


def cards_of(given):
    return {card.place: card for card in cards(given.scenario, given.residents)}


def rows(given, name):
    return list(csv.DictReader(io.StringIO(files_for(given.setup)[name].write(given).decode("utf-8-sig"))))


def test_times_are_hours_and_minutes_from_the_order():
    assert (at(town(), 3929), at(town(), 3901, up=True), span(town(), 0, 20)) == ("1:05", "1:06", "at 0:00")


def test_a_card_says_what_to_block_and_whom_to_send_where():
    given = handover()
    found = cards_of(given)
    assert [card.label for card in found.values() if card.is_post] == [
        post.label for post in posts(given.scenario, given.plan)
    ]
    corner = found["High Street / Mill Lane"]
    assert corner.block == (
        "Let nobody drive into [B] High Street (west): it now carries oncoming traffic.",
        "On [A] Mill Lane (north), the lane that usually comes towards you now leads away.",
    )
    assert corner.send[0] == (
        "Send N1, coming from [B], into [A] Mill Lane (north), on both sides of the road. "
        "About 3,600 vehicles, 0:03 to 1:03."
    )
    assert corner.when.startswith("Block from 0:00 at the latest, until about 1:06.")
    assert found["Cross Road / High Street"].responders.startswith(
        "They come from [C] Cross Road (south) and go on into [A] Cross Road (north)."
    )


def test_a_crossing_gets_a_card_and_cards_wait_for_the_set_up():
    (crossing,) = cards_of(handover(setup=replace(SETUP, posts=0))).values()
    assert (crossing.label, crossing.place) == ("X1", "Cross Road / High Street")
    assert crossing.block == ("Let only responders drive into [A] Cross Road (north).",)
    late = cards_of(handover(setup=replace(SETUP, set_up=1200)))["High Street / Mill Lane"]
    assert late.start == 1200 and late.when.startswith("Block from 0:20")


def test_a_corridor_that_no_route_needs_is_spare_but_its_crossing_is_not():
    given = handover()
    unreversed = handover(setup=replace(SETUP, posts=0)).residents
    found = cards(given.scenario, replace(unreversed, ideal=given.plan))
    assert [card.is_spare for card in found] == [True] * len(given.posts) + [False]
    assert (found[-1].label, found[-1].place) == ("X1", "Cross Road / High Street")


def test_residents_get_one_route_in_street_names_and_stages_by_number_plate():
    given = handover()
    (notice,) = notices(given.scenario, given.residents)
    assert (notice.route, notice.leave) == ("High Street → Mill Lane", "0:00 to 1:00")
    assert notice.steps[-1] == "Turn left onto Mill Lane, for 1.0 km. Use both sides of the road"
    assert notice.waves == tuple((str(digit), f"0:{6 * digit:02}") for digit in range(10))


def test_homes_with_no_way_out_are_in_a_neighbourhood_but_on_no_route():
    scenario = replace(
        SETUP.scenario(town()), homes={"c": 100, "m": 12}, supply=112, incident="a", closed_arcs=(11,)
    )
    given = handover(scenario=scenario, setup=replace(SETUP, from_home=True))
    (only,) = neighbourhoods(scenario, given.residents)
    assert (only.vehicles, only.stranded, given.residents.groups[0].total) == pytest.approx((112, 12, 100))
    assert "No way out for 12 vehicles" in ORDER_FILES["orders.html"].write(given).decode()


def test_street_names_stay_text():
    network = town({"High Street": HOSTILE})
    given = handover(replace(network, lanes_guessed=[True] * network.arc_count), replace(SETUP, posts=9))
    page = ORDER_FILES["orders.html"].write(given).decode()
    assert "<img" not in page and "&lt;img src=x" in page
    cells = [cell for name in [*ORDER_FILES][1:] for row in rows(given, name) for cell in row.values()]
    assert f"'{HOSTILE}" in cells and not any(cell.startswith("=") for cell in cells)


@pytest.mark.parametrize("positions", [True, False])
def test_a_diagram_gets_orders_by_its_nodes(positions):
    network, setup = load_demo("paper")
    given = handover(network if positions else replace(network, xy=[]), setup)
    page = ORDER_FILES["orders.html"].write(given).decode()
    assert ("<svg" in page, "number plate" in page) == (positions, False)
    assert "(node s)" in page and "% of the vehicles at node s" in page


def test_released_options_keep_their_five_files():
    assert files_for(SETUP) == FILES


def test_every_file_has_the_same_neighbourhoods_and_the_orders_own_time():
    network, setup = load_demo("liechtenstein-village")
    scenario, setup = setup.scenario(network), replace(setup, posts=15)
    front = solve(scenario)
    plan = within_posts(scenario, front.plans[-1], 15)
    residents = residents_plan(scenario, plan)
    given = Handover(
        setup,
        front,
        plan,
        b"",
        residents=residents,
        lane_checks=lane_checks(scenario, plan, residents, count=2),
    )
    told = rows(given, "residents.csv")
    names = [row["name"] for row in told]
    assert names == [row["name"] for row in rows(given, "neighbourhoods.csv")] and len({*names}) == len(names)
    assert sum(float(row["vehicles"]) for row in told) == pytest.approx(scenario.supply, abs=0.1)
    assert max(float(row["safe_by"]) for row in told) == pytest.approx(residents.plan.quickest_time, abs=0.01)

    features = [each["properties"] for each in json.loads(FILES["plan.geojson"].write(given))["features"]]
    for kind in ("neighbourhood", "residents", "residents_route"):
        assert [each["name"] for each in features if each["kind"] == kind] == names
    for kind, name in (("card", "cards.csv"), ("to_check", "to_check.csv")):
        labels = [each["label"] for each in features if each["kind"] == kind]
        assert labels and labels == [row["label"] for row in rows(given, name)]

    report = FILES["report.html"].write(given).decode()
    assert time_sentence(scenario, residents) in report
    assert f"With these orders, all out in<b>{duration(network, residents.plan.quickest_time)}</b>" in report
    assert "What to check on the ground" in report and report.count('<article class="card">') == len(
        rows(given, "cards.csv")
    )


def test_the_commander_reverses_no_corridor_whose_posts_are_spare(tmp_path):
    arguments = [
        "solve",
        "--demo",
        "coquimbo-coast",
        "--plan",
        "2",
        "--posts",
        "15",
        "--export",
        str(tmp_path),
    ]
    assert main(arguments) == 0
    page = re.sub(r"<[^>]+>", " ", (tmp_path / "orders.html").read_text("utf-8"))
    ordered, staffed = re.search(r"Corridors to reverse(.*?)Posts(.*?)Crossings", page, re.DOTALL).groups()
    corridors = pd.read_csv(tmp_path / "reversals.csv")
    listed = [
        row
        for row in corridors.itertuples()
        if re.search(rf"(?<![\d,]){row.corridor}\s+{re.escape(row.road)}:", ordered)
    ]
    assert listed and all(set(row.posts.split()) <= set(re.findall(r"P\d+", staffed)) for row in listed)
