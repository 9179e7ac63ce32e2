"""All that one user has entered and chosen on the main page."""

import secrets
import threading
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from contraflow.model import Circle, Network, Plan, Setup
from contraflow.model.errors import Blame
from contraflow.model.geometry import locator
from contraflow.model.snapping import resnapped
from contraflow.readers.layout import with_positions
from contraflow.storage.demos import DEMO_PLACES, DEMOS, demo_setup, new_setup
from contraflow.storage.workspaces import INSPECT, Step, Work

from ..map import Focus
from .answers import Answer, Answers

UNDO_STEPS = 50
# Networks are large, so the history holds only this much of earlier ones.
UNDO_ARCS = 500_000
EDITED = " (edited)"
# A change to one of these leaves the chosen point of the front as it is.
_SAME_FRONT = {"title", "description", "deadline", "slack", "posts", "set_up", "sensible"}
_AREAS = {"danger", "safe", "shelters", "safe_beyond", "population", "from_home"}


@dataclass(eq=False)
class Workspace(Work):
    """Adds what is not kept over a reload."""

    answers: Answers = field(default_factory=Answers)
    notice: str | None = None
    dialog: str | None = None
    road: tuple[int, ...] = ()
    """The arcs whose lanes are being corrected."""
    one_carriageway: bool = False
    shelter_places: float = 1000.0
    """For the next shelter."""
    mending: tuple[Step, Blame] | None = None
    """The step and the fault for which a tool was last picked on the user's behalf."""
    selection: tuple[Plan, Focus] | None = None
    bounds: tuple[float, float, float, float] | None = None
    received: tuple[str, int] = ("", 0)
    receiving: threading.Lock = field(default_factory=threading.Lock)

    @classmethod
    def on(cls, network: Network, setup: Setup | None) -> "Workspace":
        space = cls(_first_step(network, setup))
        space.rest()
        return space

    @property
    def network(self) -> Network:
        return self.now.network

    @property
    def setup(self) -> Setup:
        return self.now.setup

    @property
    def missing(self) -> list[str]:
        """Which of the three places are still to be placed."""
        setup = self.setup
        placed = {"danger": setup.has_danger, "safe": setup.has_safety, "depot": setup.depot is not None}
        return [role for role, is_placed in placed.items() if not is_placed]

    @property
    def is_mending(self) -> bool:
        return self.mending is not None and self.mending[0] is self.now

    def rest(self) -> None:
        """Put the tool away, unless something is still to be placed."""
        self.tool = next(iter(self.missing), INSPECT)

    def answer(self) -> Answer:
        self.answers.jobs.is_newcomer = not self.past and self.network.name in DEMO_PLACES.values()
        return self.answers.answer(self.network, self.setup, self.time_limit)

    def edit(self, **changes: Any) -> None:
        if (setup := replace(self.setup, **changes)) != self.setup:
            if not changes.keys() <= _SAME_FRONT:
                setup = replace(setup, chosen_length=None)
            if changes.keys() & _AREAS:
                setup = _marked_as_edited(resnapped(self.network, setup))
            self._advance(replace(self.now, setup=setup))

    def pick(self, plan: Plan) -> None:
        """Looking through the plans is no step in the history."""
        self.now = replace(self.now, setup=replace(self.setup, chosen_length=plan.path_length))
        self.notice = None

    def open(self, network: Network, setup: Setup | None) -> None:
        """Move to another network or scenario. Undo comes back."""
        self._advance(_first_step(network, setup))
        self.radii, self.dialog = {}, None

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
        """The radius that the next click gives a danger area, a safe area or a shelter."""
        if role == "shelter":
            return self.radii.get(role, _round(_usual_radius(self.network) / 4))
        circles = [area for area in getattr(self.setup, role) if isinstance(area, Circle)]
        return circles[-1].radius if circles else self.radii.get(role, _usual_radius(self.network))

    def _advance(self, step: Step) -> None:
        self.past, self.future = [*self.past, self.now][-UNDO_STEPS:], []
        while len(self.past) > 1 and _arcs_besides(step.network, self.past) > UNDO_ARCS:
            del self.past[0]
        self._arrive(step)

    def _arrive(self, step: Step) -> None:
        is_elsewhere, was_mending = step.view != self.now.view, self.is_mending
        self.now, self.notice, self.selection = step, None, None
        if is_elsewhere:
            self.radii = {}
        if is_elsewhere or was_mending:
            self.rest()


def _arcs_besides(network: Network, steps: list[Step]) -> int:
    return sum(
        {id(step.network): step.network.arc_count for step in steps if step.network is not network}.values()
    )


def _marked_as_edited(setup: Setup) -> Setup:
    """A demo keeps its story, but must not pass for the original once its areas have changed."""
    is_demo = any(demo_setup(name).title == setup.title for name in DEMOS)
    return replace(setup, title=setup.title + EDITED) if is_demo else setup


def _first_step(network: Network, setup: Setup | None) -> Step:
    if setup is None:
        setup = new_setup(network)
        if not network.road_units:
            # Enough vehicles for capacity to matter as much as distance does.
            typical = 20 * np.median(network.capacity) * np.median(network.time)
            setup = replace(setup, people=min(1e9, max(10, _round(typical))))
    return Step(with_positions(network), setup, secrets.token_hex(6))


def _usual_radius(network: Network) -> float:
    if not network.geographic:
        return 0.0
    extent = np.ptp(locator(network).project(network.xy), axis=0).max()
    return _round(min(800, extent / 16))


def _round(value: float) -> float:
    return float(f"{value:.1g}")
