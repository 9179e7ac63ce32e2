"""Networks, scenarios and plans: frozen, and checked when they are made."""

from .areas import Area, Circle, Nodes, Polygon, Shelter
from .chains import Chain, decompose, schedule_of
from .departures import AT_ONCE, Departures
from .errors import ContraflowError, NetworkError, ScenarioError, ServiceError
from .network import Network
from .plan import Bottleneck, Flow, Front, Plan
from .population import Population
from .scenario import Scenario
from .schedule import Batches, Schedule
from .setup import Setup

__all__ = [
    "AT_ONCE",
    "Area",
    "Batches",
    "Bottleneck",
    "Chain",
    "Circle",
    "ContraflowError",
    "Departures",
    "Flow",
    "Front",
    "Network",
    "NetworkError",
    "Nodes",
    "Plan",
    "Polygon",
    "Population",
    "Scenario",
    "ScenarioError",
    "Schedule",
    "ServiceError",
    "Setup",
    "Shelter",
    "decompose",
    "schedule_of",
]
