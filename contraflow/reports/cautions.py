"""What the model leaves out of one plan, and somebody should check on the ground."""

from collections.abc import Sequence

from ..model import Network, Plan, Scenario
from ..model.parts import cut_off_note
from .directions import banned_turns
from .places import Places

_MOST_NAMED = 3


def cautions(scenario: Scenario, plan: Plan) -> tuple[str, ...]:
    """Plain sentences, usually none."""
    network = scenario.network
    found = [] if scenario.from_home else [cut_off_note(scenario)]
    for who, arcs in (("Evacuees", plan.flow.arcs.tolist()), ("Responders", plan.saved_arcs)):
        if fords := _fords(network, arcs):
            found.append(f"{who} drive through a ford on {fords}. Close it if the water may be high.")
    if turns := banned_turns(network, plan.saved_arcs):
        places = Places(network)
        where = _some([places.junction(int(network.tail[plan.saved_arcs[at]])) for at in turns])
        found.append(
            f"The responders' route takes {'a turn' if len(turns) == 1 else 'turns'} that signs forbid, "
            f"at {where}. Check that they can turn there."
        )
    return tuple(filter(None, found))


def _fords(network: Network, arcs: Sequence[int]) -> str:
    if not (wet := [arc for arc in arcs if network.ford[arc]]):
        return ""
    places = Places(network)
    return _some([places.road([arc], [int(network.tail[arc]), int(network.head[arc])]) for arc in wet])


def _some(names: list[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = len(distinct) - _MOST_NAMED
    return "; ".join(distinct[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
