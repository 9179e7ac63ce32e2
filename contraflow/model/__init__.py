"""Networks, scenarios and plans: frozen, and checked when they are made."""

from .chains import Chain, decompose
from .errors import ContraflowError, NetworkError, ScenarioError, ServiceError
from .network import Network
from .plan import Bottleneck, Flow, Front, Plan
from .scenario import Scenario
from .setup import Area, Circle, Nodes, Polygon, Setup

__all__ = [
    "Area",
    "Bottleneck",
    "Chain",
    "Circle",
    "ContraflowError",
    "Flow",
    "Front",
    "Network",
    "NetworkError",
    "Nodes",
    "Plan",
    "Polygon",
    "Scenario",
    "ScenarioError",
    "ServiceError",
    "Setup",
    "decompose",
]
