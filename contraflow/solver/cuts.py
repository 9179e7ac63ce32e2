"""The default method: a flow and a path search that exchange cuts. `docs/method.md` has the proofs."""

from collections.abc import Iterator

import numpy as np

from contraflow.model import Plan

from .budget import Budget
from .dynamic_flow import DynamicFlow
from .links import Links
from .path_search import PathSearch

MARGIN = 1e-9
SLIVER = 1e-6


def cuts_search(
    links: Links, full: DynamicFlow, tolerance: float, budget: Budget
) -> Iterator[tuple[list[Plan], float, bool]]:
    search = PathSearch(links, budget)
    along, against = links.capacity_if_saved
    twin = links.graph.twin
    lost_along, lost_against = links.capacity - along, links.capacity[twin] - against
    plans: list[Plan] = []
    floor, horizon, base = full.horizon, np.inf, full
    while (path := search.shortest()) is not None:
        changed = np.concatenate([path, twin[path]])
        left = np.concatenate([along[path], against[path]])
        thin = base.copy()
        thin.set_capacities(changed, left + ((links.capacity[changed] - left) * SLIVER).astype(np.int64))
        if not plans or thin.evacuated > links.supply:
            exact = thin.copy()
            exact.set_capacities(changed, left)
            if not exact.make_quickest(links.supply):
                if not plans:
                    from .kernels import routes

                    side = np.isfinite(
                        routes.distances(
                            links.graph, np.isfinite(exact._state.cost), np.zeros(len(twin)), 0, False, np.inf
                        )
                    )
                    p = (side[links.graph.head[twin]] & ~side[links.graph.head]) * 1.0
                    w = lost_along * p + lost_against * p[twin]
                    search.add_cut(w, w[path].sum() * (1 - 1e-12))
                    continue
            elif exact.horizon < horizon * (1 + MARGIN / 2):
                plan = links.plan(links.arcs_of(path), exact.rate)
                plans = [*(each for each in plans if each.path_length < plan.path_length), plan]
                horizon = exact.horizon * (1 - max(tolerance, MARGIN))
                if horizon <= floor:
                    break
                yield plans, 1 - floor / exact.horizon, False
                base.set_horizon(horizon)
                thin.set_horizon(horizon)
        prices = thin.prices()
        weight = lost_along * prices + lost_against * prices[twin]
        limit = float((links.capacity * prices).sum()) - links.supply
        search.add_cut(weight, min(limit, weight[path].sum() * (1 - 1e-12)))
    yield plans, tolerance, True
