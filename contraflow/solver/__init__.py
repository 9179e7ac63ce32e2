"""Quickest flows, and the Pareto front of saved path length against evacuation time."""

from .checker import PlanError, check_flow, check_plan
from .front import DEFAULT_TOLERANCE, METHODS, is_warm, solve, warm_up
from .posts.staffing import posts_curve, sensible_plan, sensible_posts, within_posts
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
    "posts_curve",
    "quickest_contraflow",
    "quickest_flow",
    "sensible_plan",
    "sensible_posts",
    "solve",
    "warm_up",
    "within_posts",
]
