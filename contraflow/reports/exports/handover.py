"""Everything that the exported files are made from."""

from dataclasses import dataclass
from functools import cached_property

from ...model import Bottleneck, Front, Plan, Scenario, Setup
from ..control_points import ControlPoint, control_points
from ..corridors import Corridor, corridors


@dataclass(frozen=True)
class Handover:
    """What needs the solver or a reader is passed in, since reports import neither."""

    setup: Setup
    front: Front
    plan: Plan
    """The plan to carry out: one of the front's, or its version with the fewest reversals."""
    scenario_file: bytes
    optimum: Plan | None = None
    fewest: Plan | None = None
    """With `optimum`, the two versions of the plan. Either may be left out if it is `plan` itself."""
    bottlenecks: tuple[Bottleneck, ...] = ()

    @property
    def scenario(self) -> Scenario:
        return self.front.scenario

    @property
    def chosen(self) -> int:
        """The index of the front's plan that has the same saved path."""
        return [each.saved_arcs for each in self.front.plans].index(self.plan.saved_arcs)

    @property
    def versions(self) -> tuple[Plan, Plan] | None:
        """The pure optimum and the plan with the fewest reversals, if both are known."""
        optimum = self.optimum or self.front.plans[self.chosen]
        fewest = self.fewest or (None if self.plan is optimum else self.plan)
        return None if fewest is None else (optimum, fewest)

    @cached_property
    def corridors(self) -> tuple[Corridor, ...]:
        return corridors(self.scenario, self.plan)

    @cached_property
    def control_points(self) -> tuple[ControlPoint, ...]:
        return control_points(self.scenario, self.plan)
