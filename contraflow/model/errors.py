"""Every failure that a user can cause. Messages are plain text that names the cause and the remedy."""

from typing import Literal

Blame = Literal["danger", "safe", "overlap", "depot", "incident", "shelter", "places"]
"""A place on the map, the `overlap` of the danger area and a safe area, or too few `places` in shelters."""


class ContraflowError(Exception):
    """Base class: safe to show to the user as it is."""


class NetworkError(ContraflowError):
    """A network, or the file it comes from, is wrong, ambiguous or too large."""


class ScenarioError(ContraflowError):
    """A scenario, or the file it comes from, is wrong or has no plan."""

    def __init__(self, *args: object, blames: Blame | None = None) -> None:
        super().__init__(*args)
        self.blames = blames
        """What to change first, where that is on the map."""


def blamed_by(error: Exception) -> Blame | None:
    return error.blames if isinstance(error, ScenarioError) else None


class ServiceError(ContraflowError):
    """An online service could not be reached or gave no usable answer."""
