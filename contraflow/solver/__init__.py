"""Quickest flows, and the Pareto front of saved path length against evacuation time."""

from .checker import PlanError, check_flow, check_plan
from .front import DEFAULT_TOLERANCE, METHODS, is_warm, solve, warm_up
from .quickest import max_dynamic_contraflow, plan_for_path, quickest_contraflow, quickest_flow
from .reversals import fewest_reversals
from .widening import bottlenecks

__all__ = [
    "DEFAULT_TOLERANCE",
    "METHODS",
    "PlanError",
    "bottlenecks",
    "check_flow",
    "check_plan",
    "fewest_reversals",
    "is_warm",
    "max_dynamic_contraflow",
    "plan_for_path",
    "quickest_contraflow",
    "quickest_flow",
    "solve",
    "warm_up",
]
