"""The bundled networks, each with a scenario that is stored as inputs and solved live."""

from functools import cache

from ..model import Circle, Network, NetworkError, Nodes, Setup
from ..paths import DATA_DIR
from .networks import unpack_network

_SETUPS = {
    "coquimbo": Setup(
        title="Tsunami in Coquimbo Bay",
        description=(
            "The beach around La Serena's lighthouse empties to the high terrace inland. "
            "An illustrative scenario, not an official plan."
        ),
        danger=(Circle((-71.2738, -29.9085), 700),),
        safe=(Circle((-71.227, -29.917), 600),),
        depot="370710246",
        people=12_000,
    ),
    "liechtenstein": Setup(
        title="Rhine flood in Liechtenstein",
        description=(
            "Ruggell, on the valley floor, empties to the hill of Schellenberg. "
            "An illustrative scenario, not an official plan."
        ),
        danger=(Circle((9.5246, 47.2413), 800),),
        safe=(Circle((9.5448, 47.2323), 600),),
        depot="752",
        people=2500,
    ),
    "paper": Setup(
        title="The paper's example",
        description="A reconstruction of the example in Nath, Dhamala and Dempe (2022) from its numbers.",
        danger=(Nodes(("s",)),),
        safe=(Nodes(("t",)),),
        depot="d",
        people=57,
    ),
}
DEMOS = tuple(_SETUPS)
# What each bundled network is called, so that other networks are told apart without loading any.
DEMO_PLACES = {
    "coquimbo": "Coquimbo and La Serena, Chile",
    "liechtenstein": "Liechtenstein",
    "paper": "The paper's example",
}


def demo_setup(name: str) -> Setup:
    if name not in _SETUPS:
        raise NetworkError(f"There is no demo called '{name}'. Choose one of {', '.join(DEMOS)}.")
    return _SETUPS[name]


@cache
def load_demo(name: str) -> tuple[Network, Setup]:
    setup = demo_setup(name)
    return unpack_network((DATA_DIR / f"{name}.json.gz").read_bytes()), setup


def demo_name(network: Network) -> str | None:
    """The demo whose network this is, unchanged."""
    named = (name for name, place in DEMO_PLACES.items() if place == network.name)
    return next((name for name in named if load_demo(name)[0] == network), None)
