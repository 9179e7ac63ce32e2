"""The bounds that have been of use so far, and the best of them for one choice of lanes."""

import math

import numpy as np

from contraflow.model.arrays import Bools, Floats

from ..budget import Budget
from ..dynamic_flow import DynamicFlow
from .bounds import Bound
from .net import Lanes, Net

KEPT_BOUNDS = 6
# The last to be ready are counted from this share of the time before they are.
LAST_MOMENT = 1e-3


class Proof:
    """No schedule on these lanes is quicker than `time`, as the `best` bound's flow shows, or as long
    as some are not ready."""

    def __init__(self, net: Net, lanes: Lanes, known: list[Bound], budget: Budget) -> None:
        """`known` is shared between proofs, the most recently useful first."""
        self._net, self.lanes, self._known, self._budget = net, lanes, known, budget
        self._tried: dict[bytes, tuple[Bound, DynamicFlow | None]] = {}
        self.time, self.pace = float(net.curve[0][-1]), 0.0
        """`pace` is the same as `time`, if everyone were ready at once."""
        self._best_time = 0.0
        self.best: tuple[Bound, DynamicFlow] | None = None

    def results(self) -> list[tuple[Bound, float]]:
        """Each bound that was tried, with its time."""
        return [(bound, flow.horizon) for bound, flow in self._tried.values() if flow is not None]

    def try_known(self, enough: float = math.inf) -> None:
        for bound in list(self._known):
            if self.time < enough:
                self._try(bound)

    def try_homes(self, homes: Bools, full: Bools) -> None:
        """These homes as one source, from the start and from the moment that leaves most to do."""
        net, (times, _) = self._net, self._net.curve
        bound = self._bound(np.where(homes, 0.0, np.inf), full)
        flow, vehicles = self._try(bound), float(net.vehicles[homes].sum())
        for _ in range(2 * bool(times[-1])):
            if flow is None or not flow.value:
                return
            moments = np.minimum(times, max(0.0, times[-1] - LAST_MOMENT * flow.horizon))
            late = vehicles * (1 - net.ready_before(moments)) - net.places[full].sum()
            ends = np.where(late > 0, moments + late * bound.demand / bound.vehicles / flow.value, -np.inf)
            bound = self._bound(np.where(homes, moments[ends.argmax()], np.inf), full)
            flow = self._try(bound)

    def try_last_ready(self, drive: Floats) -> None:
        """The last to be ready at the farthest home. `drive` is per home."""
        since, all_ready = np.full(len(drive), np.inf), float(self._net.curve[0][-1])
        if all_ready + drive.max() > self.time * (1 + 2 * LAST_MOMENT):
            since[drive.argmax()] = max(0.0, all_ready - LAST_MOMENT * (all_ready + drive.max()))
            self._try(self._bound(since, np.zeros(len(self._net.shelters), dtype=bool)))

    def try_cut(self, share_gone: Floats, full: Bools) -> None:
        """What a schedule found to hold up its last vehicles."""
        self._try(self._bound(self._net.ready_after(share_gone), full))

    def _bound(self, since: Floats, full: Bools) -> Bound:
        key = Bound.key_of(since, full)
        known = next((bound for bound in self._known if bound.key == key), None)
        return known or Bound(self._net, since, full, self._budget)

    def _try(self, bound: Bound) -> DynamicFlow | None:
        if bound.key not in self._tried:
            flow = bound.quickest(self.lanes)
            self._tried[bound.key] = bound, flow
            if flow is not None:
                self._note(bound, flow)
        return self._tried[bound.key][1]

    def _note(self, bound: Bound, flow: DynamicFlow) -> None:
        sets_pace = bound.at_once and flow.horizon > self.pace
        if sets_pace:
            self.pace = flow.horizon
        if flow.horizon > self._best_time:
            self._best_time, self.best = flow.horizon, (bound, flow)
            self.time = max(self.time, flow.horizon)
        elif not sets_pace:
            return
        others = [each for each in self._known if each is not bound]
        self._known[:] = [bound, *others[: KEPT_BOUNDS - 1]]
