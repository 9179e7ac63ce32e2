"""The last step's town."""

import pytest

from contraflow.classroom import homes, plots
from contraflow.reports.drawing.palette import LIGHT
from contraflow.solver import check_plan, solve


def test_one_source_promises_too_much_and_saves_the_wrong_path():
    case = homes.study_homes()
    short, long = case.routes
    assert case.promised is short and case.best is long
    assert short.one_source.flow.horizon == pytest.approx(86 / 9)
    assert (short.binding.homes, short.bound) == (("s",), pytest.approx(18))
    assert (long.binding.homes, long.bound) == (("s", "b"), pytest.approx(14))
    assert solve(case.scenario).plans[-1].saved_arcs == long.plan.saved_arcs
    assert "at least 18" in homes.promise_sentence(case)
    assert "d–t–b–s beats d–t–a–s" in homes.schedule_sentence(case, long)


def test_where_one_source_is_right_the_lesson_says_so():
    case = homes.study_homes((1, 12, 12))
    assert "that holds" in homes.promise_sentence(case)
    assert "slower path" not in homes.schedule_sentence(case, case.best)


@pytest.mark.parametrize(
    "vehicles", [homes.VEHICLES, (1, 1, 1), (999, 1, 1), (1, 999, 1), (1, 1, 999), (70, 5, 31)]
)
def test_each_schedule_works_and_nearly_meets_its_bound(vehicles):
    case = homes.study_homes(vehicles)
    for route in case.routes:
        check_plan(case.scenario, route.plan)
        assert route.bound * (1 - 1e-9) <= route.plan.quickest_time <= route.bound * 1.02
        assert sum(homes.starting_places(route.one_source).values()) == pytest.approx(sum(vehicles))


def test_the_schedules_chart_gives_each_road_its_share_of_the_vehicles():
    case = homes.study_homes()
    chart = plots.schedule_chart(case.scenario, case.best.plan.flow, case.best.bound, LIGHT)
    areas = {}
    for row in chart["layer"][0]["data"]["values"]:
        areas[row["road"]] = areas.get(row["road"], 0) + row["top"] - row["y"]
    per_vehicle = (areas["a→t"] + areas["b→t"]) / sum(homes.VEHICLES)
    assert (areas["s→a"] - areas["b→s"]) / per_vehicle == pytest.approx(case.homes["s"])
