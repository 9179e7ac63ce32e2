"""The Pareto front, by either method."""

import math
import threading
from collections.abc import Callable, Iterator
from importlib import import_module

from contraflow.model import Front, Network, Plan, Scenario, ScenarioError
from contraflow.model.parts import check_connected
from contraflow.model.plan import Status

from .budget import Budget, Interrupted
from .cuts.path_search import PathSearch
from .cuts.search import cuts_search
from .homes.one_home import as_one_source, scheduled_front
from .homes.search import HomeSearch
from .links import Links
from .posts.shortest import shortest_reversals
from .quickest import DEFAULT_TOLERANCE, flow_without_reversals, full_contraflow

METHODS = ("cuts", "milp")
# A search that is ended at once still gets this long to find its first plan.
GRACE_SECONDS = 0.3

_warm: set[bool] = set()


def solve(
    scenario: Scenario,
    *,
    method: str = "cuts",
    tolerance: float = DEFAULT_TOLERANCE,
    time_limit: float | None = None,
    stop: threading.Event | None = None,
    on_progress: Callable[[Front], None] | None = None,
) -> Front:
    """The plans that trade the saved path's length against the quickest evacuation time.

    Plans that save less than `tolerance` of the time may be left out; 0 gives the exact front. From
    home, the gap also holds what each schedule is above its bound, which a lower tolerance makes smaller.
    `on_progress` gets the front so far whenever it improves. After `time_limit` seconds, or once `stop` is
    set, the plans found so far are returned with their proven gap. Compiling counts towards neither.

    Raises `ScenarioError` if there is no plan, or if the search was ended before it had found one.
    """
    if method not in METHODS:
        raise ScenarioError(f"There is no method '{method}'. Use {' or '.join(METHODS)}.")
    if not 0 <= tolerance < 1:
        raise ScenarioError(f"The tolerance is {tolerance:g}. Use a share from 0 to below 1, such as 0.005.")
    if time_limit is not None and (math.isnan(time_limit) or time_limit < 0):
        raise ScenarioError(f"The time limit is {time_limit:g}. Use a number of seconds, zero or more.")
    check_connected(scenario)
    warm_up(from_home=scenario.from_home)
    for front in _fronts(scenario, method, tolerance, time_limit, stop):
        if on_progress is not None and front.status == "searching":
            on_progress(front)
    return front


class _OneSourceSearch:
    """Making one finds both baselines."""

    def __init__(self, scenario: Scenario, method: str, tolerance: float, budget: Budget) -> None:
        links = Links(scenario)
        full = full_contraflow(links, budget)
        paths = PathSearch(links, budget)
        if (shortest := paths.shortest()) is None:
            raise ScenarioError(
                "The responders' depot has no route into the danger area (source). "
                "Move the depot, or reopen a closed road.",
                blames="depot",
            )
        self.full_contraflow, self.no_contraflow = (
            links.flow(full.rate),
            flow_without_reversals(links, budget),
        )
        if method == "milp":
            from .milp.search import milp_search

            self._steps = milp_search(scenario, tolerance, budget, self.full_contraflow.horizon)
        else:
            self._steps = cuts_search(links, paths, shortest, full, tolerance, budget)

    def steps(self) -> Iterator[tuple[list[Plan], float, bool]]:
        return self._steps


def _fronts(
    scenario: Scenario, method: str, tolerance: float, time_limit: float | None, stop: threading.Event | None
) -> Iterator[Front]:
    if (paper := as_one_source(scenario)) is not None:
        yield from (
            scheduled_front(scenario, each) for each in _fronts(paper, method, tolerance, time_limit, stop)
        )
        return
    if method == "milp":
        if scenario.from_home:
            raise ScenarioError("The method 'milp' is the paper's, for one source. From home, use 'cuts'.")
        import_module(".milp.search", __package__)  # PuLP is slow to import, which is no part of the search
    budget = Budget(time_limit, stop)
    budget.grace = GRACE_SECONDS
    plans: list[Plan] = []
    gap = 1.0

    def front(status: Status) -> Front:
        baselines = search.no_contraflow, search.full_contraflow
        return Front(scenario, tuple(plans), *baselines, gap, status, budget.elapsed)

    search: HomeSearch | _OneSourceSearch
    try:
        if scenario.from_home:
            search = HomeSearch(scenario, tolerance, budget)
        else:
            search = _OneSourceSearch(scenario, method, tolerance, budget)
        status: Status = "searching"
        for plans, gap, finished in search.steps():  # noqa: B007
            if finished:
                status = "proven"
            elif plans:
                budget.grace = 0.0
                yield front(status)
        if status != "proven":
            status = budget.spent() or "time_limit"
    except Interrupted as interruption:
        status = interruption.status
    if plans:
        yield front(status)
    elif status != "proven":
        remedy = "Solve again." if status == "stopped" else "Allow more time, or use a smaller network."
        raise ScenarioError(f"The search was ended before it had found a plan. {remedy}")
    elif scenario.from_home:
        raise ScenarioError(
            "Every route for the responders to the incident cuts some people off from safety. Move the "
            "incident or the depot, or keep only one lane for the responders.",
            blames="incident",
        )
    else:
        raise ScenarioError(
            "Every route for the responders cuts all ways out of the danger area (source). Make the danger "
            "area larger, move the depot, or keep only one lane for the responders.",
            blames="depot",
        )


def warm_up(*, from_home: bool = True) -> None:
    """Compile the kernels, or load them from the cache, by solving scenarios that need them all.

    Without `from_home`, only those that a front for one source needs.
    """
    # Each of the two ways in costs a little, and the shortest path takes both.
    arcs = [("t", "d", 3, 1), ("t", "d", 1, 2), ("d", "s", 3, 1), ("d", "s", 1, 2), ("s", "d", 1, 1)]
    for homes in (None, {"s": 9, "d": 1})[: 1 + from_home]:
        if bool(homes) not in _warm:
            network = Network.from_arcs([*arcs, ("d", "t", 1, 1)])
            scenario = Scenario(network, sources="s", sinks="t", depot="t", supply=99, homes=homes)
            *_, front = _fronts(scenario, "cuts", 0.0, None, None)
            if homes:
                shortest_reversals(
                    scenario, front.plans[0], network.time, front.plans[0].quickest_time, Budget()
                )
            _warm.add(bool(homes))


def is_warm(*, from_home: bool = True) -> bool:
    """Whether `solve` will start at once."""
    return from_home in _warm
