from dataclasses import replace

import numpy as np
import pytest

from contraflow.reports import words
from contraflow.solver import solve
from tests.reports.town import SETUP, solved, town
from tests.support import paper_scenario


@pytest.mark.parametrize(
    ("seconds", "text"),
    [
        (0, "0 min"),
        (0.2, "under 1 s"),
        (45, "45 s"),
        (167, "2 min 47 s"),
        (599.7, "10 min"),
        (3590, "1 h"),
        (np.float64(4320), "1 h 12 min"),
        (-90, "−1 min 30 s"),
        (None, "no way out"),
    ],
)
def test_road_times_read_as_a_clock(seconds, text):
    assert words.duration(town(), seconds) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [(93 / 8, "11.63"), (11.625 - 1e-14, "11.63"), (88 / 7, "12.57"), (10.0, "10"), (0.00042, "0.00042")],
)
def test_times_without_units_round_as_the_paper_does(value, text):
    assert words.duration(paper_scenario().network, value) == text


def test_different_times_in_a_column_never_read_the_same():
    assert words.durations(town(), [4320, 7200]) == ["1 h 12 min", "2 h"]
    assert words.durations(town(), [4320, 4331]) == ["1 h 12 min", "1 h 12 min 11 s"]


def test_the_trade_is_stated_from_either_end():
    front = solved()
    assert words.trade_sentence(front, front.plans[1]) == (
        "Responders drive 1 min 40 s longer than their shortest route; "
        "everyone is out 1 h sooner than with that route."
    )
    assert "If they drove 1 min 40 s longer, everyone would be out 1 h sooner" in words.trade_sentence(
        front, front.plans[0]
    )


def test_one_plan_is_good_news_only_once_proven():
    front = solved(setup=replace(SETUP, depot="m"))
    assert "shortest route is also the quickest" in words.trade_sentence(front, front.plans[0])
    assert "so far" in words.trade_sentence(replace(front, status="stopped"), front.plans[0])


def test_a_plan_slower_than_no_contraflow_says_so():
    front = solve(paper_scenario())
    slow = replace(front.plans[0], flow=replace(front.plans[0].flow, horizon=16.2))
    assert "0.6 time units (3.8%) later than with no contraflow" in words.baseline_sentence(front, slow)
    assert "no way out" in words.baseline_sentence(replace(front, no_contraflow=None), slow)


def test_a_gap_is_rounded_up_and_an_early_end_is_named():
    front = solved()
    assert words.gap_sentence(front).startswith("Proven: no other route")
    assert words.gap_sentence(replace(front, gap=0.005)).endswith("more than 0.5%.")
    early = words.gap_sentence(replace(front, gap=0.12301, status="time_limit"))
    assert early.startswith("Stopped at the time limit")
    assert early.endswith("more than 12.4%.")
