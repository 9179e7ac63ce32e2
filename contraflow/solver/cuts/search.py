"""The default method: a flow and a path search that exchange cuts. `docs/method.md` has the proofs."""

import math
from collections.abc import Iterator

from contraflow.model import Plan
from contraflow.model.arrays import Ints
from contraflow.model.plan import undominated

from ..budget import Budget
from ..dynamic_flow import DynamicFlow
from ..links import Links
from .path_flows import PathFlows
from .path_search import PathSearch

# Times that differ by less than this share count as equal.
ROUND_OFF = 1e-9
# Shares of the tolerance, on a hard search: what a plan must gain, and by how much a path may break a cut.
LEAST_GAIN, LEEWAY = 0.1, 0.5
SCOUT_AFTER_SECONDS, SCOUT_AFTER_PATHS, SCOUTED_PATHS = 0.05, 3, 4


def cuts_search(
    links: Links, paths: PathSearch, shortest: Ints, full: DynamicFlow, tolerance: float, budget: Budget
) -> Iterator[tuple[list[Plan], float, bool]]:
    """Yields (plans so far, their proven gap, whether that is the end)."""
    flows = PathFlows(links, full)
    plans: list[Plan] = []
    scouted: list[Plan] | None = None
    best = target = math.inf
    tried = 0

    def progress() -> tuple[list[Plan], float, bool]:
        least = max(full.horizon, min(paths.least_time(), target))
        return undominated(plans + (scouted or [])), max(tolerance, 1 - least / best), False

    path: Ints | None = shortest
    while path is not None:
        flow = flows.around(path, target if plans else full.horizon)
        # A path that only just misses the target has a cut that excludes little. On a hard search it is
        # taken as a plan instead, which lowers the target and leaves every cut broken by a wide margin.
        enough = max(target * (1 + ROUND_OFF / 2), best * (1 - LEAST_GAIN * tolerance) if paths.hard else 0)
        promising = not plans or flow.evacuated * enough > links.supply * target * (1 - tolerance)
        quickest = flows.quickest(flow) if promising else None
        tried += 1
        if quickest is not None and quickest.horizon < enough:
            plans = undominated([*plans, flows.plan(path, quickest)])
            best = quickest.horizon
            target = best * (1 - max(tolerance, ROUND_OFF))
            if target <= full.horizon:
                break
            yield progress()
            paths.lower_horizon(target)
            flow.set_horizon(target)
        if plans:
            paths.exclude(path, *flows.cut(flow), links.supply * target, target)
        else:
            paths.exclude(path, *flows.blockade(flow), 0.0, target)
        if plans and scouted is None and tried >= SCOUT_AFTER_PATHS and budget.elapsed > SCOUT_AFTER_SECONDS:
            scouted = _scout_quick_end(links, paths, full)
            yield progress()
        path = paths.shortest(LEEWAY * tolerance * links.supply)
    yield plans, tolerance, True


def _scout_quick_end(links: Links, paths: PathSearch, full: DynamicFlow) -> list[Plan]:
    """Plans from paths that avoid what the flow values, to show while the proof works its way there.

    They have no effect on the search, so a finished front does not depend on the clock.
    """
    flows, plans = PathFlows(links, full), []
    weight, _ = flows.cut(full)
    for _ in range(SCOUTED_PATHS):
        if (path := paths.lightest(weight)) is None:
            break
        flow = flows.around(path, full.horizon)
        if (quickest := flows.quickest(flow)) is not None:
            plans.append(flows.plan(path, quickest))
        weight = weight + flows.cut(flow)[0]
    return undominated(plans)[-1:]
