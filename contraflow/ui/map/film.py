"""What Play runs, packed for `static/film.js`: single vehicles, and the totals at each moment."""

from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from contraflow.model import Plan, Scenario
from contraflow.model.arrays import Floats, Ints
from contraflow.model.chains import schedule_of
from contraflow.model.schedule import Batches
from contraflow.model.trips import Trips, trips

from .evacuation import digest, plan_json
from .packing import pack
from .scene import Scene, Traffic

# Totals are given for each position of the slider, and single homes more coarsely.
TOTAL_FRAMES = 1001
HOME_FRAMES = 41
DOTS_ON_THE_ROAD = 350
MOST_TRIPS = 5000

_films: WeakKeyDictionary[Plan | Traffic, bytes] = WeakKeyDictionary()


def film_id(scene: Scene) -> str | None:
    """It changes when the film does. None if there is nothing to play."""
    if traffic := scene.traffic:
        return digest(traffic.trips.leaves, traffic.trips.arrives, traffic.trips.enters)
    return plan_json(scene.scenario, scene.plan)["id"] if scene.scenario and scene.plan else None


def pack_film(scene: Scene) -> bytes:
    scenario, source = scene.scenario, scene.traffic or scene.plan
    assert source
    if source not in _films:
        if isinstance(source, Traffic):
            _films[source] = _simulated(source.trips, scenario.shelter_nodes if scenario else ())
        else:
            assert scenario
            _films[source] = _planned(scenario, source)
    return _films[source]


def _planned(scenario: Scenario, plan: Plan) -> bytes:
    flow, schedule = plan.flow, schedule_of(scenario, plan.flow).to_drive
    clock = np.linspace(0, flow.horizon, TOTAL_FRAMES)
    left, safe = (_passed(each, clock) for each in (schedule.departures, schedule.arrivals))
    sheltered = [
        sum(_passed(schedule.arrivals.at(node), clock) for node in nodes.tolist())
        for nodes in scenario.shelter_nodes
    ]
    per_dot = _vehicles_per_dot(flow.evacuated, float((left - safe).max()), len(flow.arcs))
    dots = trips(scenario, flow, max(1, round(flow.evacuated / per_dot)))
    homes = np.unique(schedule.departures.place) if scenario.from_home else np.empty(0, np.int64)
    at_home = _still_at_home(schedule.departures, homes, flow.horizon)
    facts = {"simulated": False, "horizon": flow.horizon, "everyone": flow.evacuated, "per_dot": per_dot}
    return _pack(facts, dots, homes, at_home, [left, safe, *sheltered])


def _simulated(dots: Trips, shelters: Iterable[Ints]) -> bytes:
    times = np.concatenate([dots.leaves, dots.enters, dots.arrives])
    horizon = float(times[np.isfinite(times)].max(initial=0)) or 1.0
    clock = np.linspace(0, horizon, TOTAL_FRAMES)
    events = dots.leaves, dots.arrives, *(dots.arrives[np.isin(dots.destination, at)] for at in shelters)
    totals = [dots.weight * np.searchsorted(np.sort(each), clock, side="right") for each in events]
    homes, home = np.unique(dots.home, return_inverse=True)
    frames = np.linspace(0, horizon, HOME_FRAMES)
    at_home = np.array([np.bincount(home, dots.leaves > time, len(homes)) for time in (-1, *frames[1:])])
    everyone = dots.weight * len(dots.home)
    facts = {"simulated": True, "horizon": horizon, "everyone": everyone, "per_dot": dots.weight}
    return _pack(facts, dots, homes, dots.weight * at_home, totals)


def _pack(facts: dict[str, Any], dots: Trips, homes: Ints, at_home: Floats, totals: list) -> bytes:
    """`totals` are those who have left home, who are safe, and who are in each shelter."""
    facts = facts | {
        "never_arrive": float(dots.weight * np.isinf(dots.arrives).sum()),
        "total_frames": TOTAL_FRAMES,
        "home_frames": HOME_FRAMES,
    }
    whole = {"home": dots.home, "first_step": dots.first_step, "arc": dots.arc, "homes": homes}
    real = {"arrives": dots.arrives, "enters": dots.enters, "at_home": at_home, "totals": np.array(totals)}
    arrays = {key: array.astype("<i4") for key, array in whole.items()}
    return pack(facts, arrays | {key: array.astype("<f4") for key, array in real.items()})


def _passed(batches: Batches, clock: Floats) -> Floats:
    return np.interp(clock, *batches.cumulative) if len(batches.place) else np.zeros(len(clock))


def _still_at_home(departures: Batches, homes: Ints, horizon: float) -> Floats:
    """A row per frame, and a column per home."""
    if not len(homes):
        return np.empty(0)
    home, lasts = np.searchsorted(homes, departures.place), departures.end - departures.start
    frames = np.linspace(0, horizon, HOME_FRAMES)
    waiting = (departures.vehicles * np.clip((departures.end - time) / lasts, 0, 1) for time in frames)
    return np.array([np.bincount(home, each, len(homes)) for each in waiting])


def _vehicles_per_dot(everyone: float, on_the_road: float, roads: int) -> float:
    """A round number that keeps the dots apart on the roads, and the file small."""
    least = max(on_the_road / min(DOTS_ON_THE_ROAD, 8 * max(roads, 1)), everyone / MOST_TRIPS)
    least = max(least, 1.0 if everyone >= 20 else 0.0)
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least * (1 - 1e-9)))
