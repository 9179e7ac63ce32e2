"""A guess at the sink and the depot of an uploaded table."""

from dataclasses import replace
from itertools import islice

from ..model import ScenarioError
from ..solver import plan_for_path, quickest_flow
from .draft import Draft
from .lesson import simple_paths

_MOST_TRIED = 6


def with_workable_places(draft: Draft) -> Draft:
    """Moves a guessed sink and depot to where there is a plan, if a short search finds one. t and d stay."""
    network = draft.network()
    others = [node for node in reversed(network.nodes if network else ()) if node != draft.source]
    sinks = ["t"] if "t" in others else others
    try:
        # A sink that can be reached with no reversal gives step 1 something to show.
        sinks = sorted(sinks, key=lambda sink: quickest_flow(replace(draft, sink=sink).scenario()) is None)
        for sink in sinks[:_MOST_TRIED]:
            elsewhere = [node for node in others if node != sink][:_MOST_TRIED]
            for depot in ["d"] if "d" in (*others, draft.source) else [*elsewhere, sink]:
                if _has_a_plan(guess := replace(draft, sink=sink, depot=depot)):
                    return guess
    except ScenarioError:
        pass  # The table itself is at fault, and the editor says where.
    return draft


def _has_a_plan(draft: Draft) -> bool:
    scenario = draft.scenario()
    return any(plan_for_path(scenario, path) for path in islice(simple_paths(scenario), _MOST_TRIED))
