"""A plan may be shown in a version with the same saved path: with fewest reversals, or within some posts."""

from ..model import Front, Plan


def plan_index(front: Front, plan: Plan) -> int:
    """Of the front's plan that this is, or is a version of."""
    if plan in front.plans:
        return front.plans.index(plan)
    return [each.saved_arcs for each in front.plans].index(plan.saved_arcs)


def optimum_of(front: Front, plan: Plan) -> Plan:
    return front.plans[plan_index(front, plan)]


def is_version(front: Front, plan: Plan) -> bool:
    """Whether it differs from the front's plan, so that the front's proof does not cover it."""
    return all(plan.flow is not each.flow for each in front.plans)


def as_shown(front: Front, shown: Plan | None) -> list[Plan]:
    """The front's plans, with `shown` in the place of the one that it is a version of."""
    return [shown if shown and each.saved_arcs == shown.saved_arcs else each for each in front.plans]
