"""All that one user has entered and chosen on the main page."""

import secrets
import threading
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from contraflow.model import Circle, Network, Plan, Setup
from contraflow.model.geometry import locator
from contraflow.readers.layout import with_positions
from contraflow.storage.demos import DEMOS, demo_setup

from ..map import Focus
from .answers import Answer, Answers
from .pins import Pin

UNDO_STEPS = 50
# Networks are large, so the history holds only this much of earlier ones.
UNDO_ARCS = 500_000
DEFAULT_TIME_LIMIT = 60.0
# A change to one of these leaves the chosen point of the front as it is.
_PRESENTATION = {"title", "description", "deadline", "slack"}


@dataclass(frozen=True)
class Step:
    """A point in the history."""

    network: Network
    setup: Setup
    view: str
    """Names the map's pan and zoom: a new name makes the map move to the scenario."""


@dataclass(eq=False)
class Workspace:
    now: Step
    past: list[Step] = field(default_factory=list)
    future: list[Step] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=list)
    time_limit: float = DEFAULT_TIME_LIMIT
    tool: str = "danger"
    tab: str | None = None
    radii: dict[str, float] = field(default_factory=dict)
    """By role, the radius that the last circle had."""

    # The rest is not kept over a reload.
    answers: Answers = field(default_factory=Answers)
    notice: str | None = None
    dialog: str | None = None
    road: tuple[int, ...] = ()
    """The arcs whose lanes are being corrected."""
    selection: tuple[Plan, Focus] | None = None
    bounds: tuple[float, float, float, float] | None = None
    received: tuple[str, int] = ("", 0)
    receiving: threading.Lock = field(default_factory=threading.Lock)

    @classmethod
    def on(cls, network: Network, setup: Setup | None) -> "Workspace":
        return cls(_first_step(network, setup))

    @property
    def network(self) -> Network:
        return self.now.network

    @property
    def setup(self) -> Setup:
        return self.now.setup

    def answer(self) -> Answer:
        return self.answers.answer(self.network, self.setup, self.time_limit)

    def edit(self, **changes: Any) -> None:
        if (setup := replace(self.setup, **changes)) != self.setup:
            if not changes.keys() <= _PRESENTATION:
                setup = replace(setup, chosen_length=None)
            if changes.keys() & {"danger", "safe"}:
                setup = _without_demo_story(setup)
            self._advance(replace(self.now, setup=setup))

    def pick(self, plan: Plan) -> None:
        """Looking through the plans is no step in the history."""
        self.now = replace(self.now, setup=replace(self.setup, chosen_length=plan.path_length))
        self.notice = None

    def open(self, network: Network, setup: Setup | None) -> None:
        """Move to another network or scenario. Undo comes back."""
        self._advance(_first_step(network, setup))
        self.tool, self.radii, self.dialog = "danger", {}, None

    def revise_network(self, network: Network) -> None:
        """The same arcs with other capacities or times."""
        self._advance(replace(self.now, network=network, setup=replace(self.setup, chosen_length=None)))
        self.dialog = None

    def undo(self) -> None:
        if self.past:
            self.future.append(self.now)
            self._arrive(self.past.pop())

    def redo(self) -> None:
        if self.future:
            self.past.append(self.now)
            self._arrive(self.future.pop())

    def radius(self, role: str) -> float:
        """The radius that the next click gives a danger or safe area."""
        circles = [area for area in getattr(self.setup, role) if isinstance(area, Circle)]
        return circles[-1].radius if circles else self.radii.get(role, _usual_radius(self.network))

    def _advance(self, step: Step) -> None:
        self.past, self.future = [*self.past, self.now][-UNDO_STEPS:], []
        while len(self.past) > 1 and _arcs_besides(step.network, self.past) > UNDO_ARCS:
            del self.past[0]
        self._arrive(step)

    def _arrive(self, step: Step) -> None:
        if step.view != self.now.view:
            self.radii = {}
        self.now, self.notice, self.selection = step, None, None


def _arcs_besides(network: Network, steps: list[Step]) -> int:
    return sum(
        {id(step.network): step.network.arc_count for step in steps if step.network is not network}.values()
    )


def _without_demo_story(setup: Setup) -> Setup:
    """A demo's words describe its own areas. What the user has written stays."""
    demos = [demo_setup(name) for name in DEMOS]
    stale = (
        name
        for name in ("title", "description")
        if any(getattr(demo, name) == getattr(setup, name) for demo in demos)
    )
    blanks: dict[str, Any] = dict.fromkeys(stale, "")
    return replace(setup, **blanks)


def _first_step(network: Network, setup: Setup | None) -> Step:
    if setup is None:
        # Without units, enough vehicles for capacity to matter as much as distance does.
        typical = 20 * np.median(network.capacity) * np.median(network.time)
        setup = Setup() if network.road_units else Setup(people=min(1e9, max(10, _round(typical))))
    return Step(with_positions(network), setup, secrets.token_hex(6))


def _usual_radius(network: Network) -> float:
    if not network.geographic:
        return 0.0
    extent = np.ptp(locator(network).project(network.xy), axis=0).max()
    return _round(min(800, extent / 16))


def _round(value: float) -> float:
    return float(f"{value:.1g}")
