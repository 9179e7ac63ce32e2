import base64
import json
import random
import zlib
from dataclasses import replace
from urllib.parse import quote

import pytest

from contraflow.model import Polygon, ScenarioError, Setup
from contraflow.storage.demos import DEMOS, load_demo
from contraflow.storage.links import decode_link, encode_link
from contraflow.storage.scenario_file import read_scenario
from tests.reports.town import SETUP, town
from tests.storage.stored import STORED_V1, STORED_V2

LINKS = json.loads((STORED_V1 / "links.json").read_text())


@pytest.mark.parametrize("name", LINKS)
def test_version_1_links_still_open(name):
    assert decode_link(LINKS[name]) == read_scenario((STORED_V1 / f"{name}.json").read_bytes())


def test_a_version_2_link_names_its_population():
    link = json.loads((STORED_V2 / "links.json").read_text())["coquimbo"]
    assert decode_link(link) == read_scenario((STORED_V2 / "coquimbo.json").read_bytes())


@pytest.mark.parametrize("demo", DEMOS)
def test_a_link_is_short_exact_and_needs_no_quoting(demo):
    network, setup = load_demo(demo)
    setup = replace(setup, title="बाढी & more", closed_arcs=(3, 5), deadline=1 / 3)
    link = encode_link(network, setup)
    assert quote(link, safe="") == link
    assert len(link) < 1500
    assert decode_link(link) == (network, setup)


def test_there_is_no_link_for_an_own_network_or_a_huge_area():
    assert encode_link(town(), SETUP) is None
    draw = random.Random(1).random
    outline = Polygon((tuple((draw(), draw()) for _ in range(2000)),))
    assert encode_link(load_demo("paper")[0], Setup(danger=(outline,))) is None


def test_a_link_cut_or_changed_anywhere_never_opens_as_another_scenario():
    link = LINKS["paper"]
    for at in range(len(link)):
        with pytest.raises(ScenarioError):
            decode_link(link[:at])
        try:
            opened = decode_link(link[:at] + ("B" if link[at] == "A" else "A") + link[at + 1 :])
        except ScenarioError:
            continue
        assert opened == decode_link(link)


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ("hello", "does not hold a scenario"),
        ("3.anything", "newer Contraflow"),
        ("1.é", "cut short or changed"),
        ("1." + "A" * 8000, "too long"),
        ("1." + base64.urlsafe_b64encode(zlib.compress(b" " * 3_000_000)).decode(), "more than a link may"),
    ],
    ids=lambda value: value[:24],
)
def test_a_wrong_link_is_refused_with_its_cause(link, cause):
    with pytest.raises(ScenarioError, match=cause):
        decode_link(link)
