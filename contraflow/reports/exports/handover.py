"""Everything that the exported files are made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ...model import Bottleneck, Front, Plan, Scenario, Setup
from ...model.lane_check import LaneCheck
from ...model.residents import ResidentsPlan
from ...model.simulated import Simulation
from ..control_points import ControlPoint, control_points
from ..corridors import Corridor, corridors
from ..posts import Crossing, NamedPost, crossings, post_count, posts
from ..versions import is_version, plan_index
from ..words import count


def counts_posts(setup: Setup) -> bool:
    """Whether the setup asks for a plan within some posts, or one that allows for the time to set up."""
    return setup.posts is not None or setup.sensible or setup.set_up > 0


@dataclass(frozen=True)
class Handover:
    """What needs the solver or a reader is passed in, since reports import neither."""

    setup: Setup
    front: Front
    plan: Plan
    """The plan to carry out: one of the front's, or its version with fewest reversals or within posts."""
    scenario_file: bytes
    optimum: Plan | None = None
    fewest: Plan | None = None
    """With `optimum`, the two versions of the plan. Either may be left out if it is `plan` itself."""
    bottlenecks: tuple[Bottleneck, ...] = ()
    posts_curve: Sequence[Plan] = ()
    """The plan's versions from no posts to all, for the chart of time against posts."""
    simulation: Simulation | None = None
    """Of `plan` and of no contraflow."""
    residents: ResidentsPlan | None = None
    """`plan` as residents are told it. Without it there are no orders."""
    lane_checks: tuple[LaneCheck, ...] | None = None
    """None if the guessed lanes have not been checked."""

    @property
    def title(self) -> str:
        return self.setup.title or self.scenario.network.name or "Evacuation plan"

    @property
    def scenario(self) -> Scenario:
        return self.front.scenario

    @property
    def chosen(self) -> int:
        """The index of the front's plan that has the same saved path."""
        return plan_index(self.front, self.plan)

    @property
    def is_version(self) -> bool:
        return is_version(self.front, self.plan)

    @property
    def is_within_posts(self) -> bool:
        asked = counts_posts(self.setup) or bool(self.posts_curve)
        # With nothing else to go by, a setup that allows slack has a plan with the fewest reversals.
        is_fewest = self.plan is self.fewest or (
            self.setup.slack is not None and self.setup.posts is None and not self.setup.set_up
        )
        return self.is_version and asked and not is_fewest

    @property
    def version_name(self) -> str:
        """For example "with 15 posts"."""
        if self.is_within_posts:
            return f"with {count(post_count(self.scenario, self.plan), 'post')}"
        return "with fewest reversals" if self.is_version else "pure optimum"

    @property
    def set_up(self) -> float:
        """The time to set up that the plan's schedule allows for."""
        return self.plan.flow.schedule.set_up if self.plan.flow.schedule else 0.0

    @property
    def versions(self) -> tuple[Plan, Plan] | None:
        """The pure optimum and the plan with the fewest reversals, if both are known."""
        optimum = self.optimum or self.front.plans[self.chosen]
        fewest = self.fewest or (None if self.plan is optimum or self.is_within_posts else self.plan)
        return None if fewest is None else (optimum, fewest)

    @cached_property
    def corridors(self) -> tuple[Corridor, ...]:
        return corridors(self.scenario, self.plan)

    @property
    def posts(self) -> tuple[NamedPost, ...]:
        return posts(self.scenario, self.plan)

    @property
    def crossings(self) -> tuple[Crossing, ...]:
        return crossings(self.scenario, self.plan)

    @cached_property
    def control_points(self) -> tuple[ControlPoint, ...]:
        return control_points(self.scenario, self.plan)
