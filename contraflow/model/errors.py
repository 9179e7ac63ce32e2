"""Every failure that a user can cause. Messages are plain text that names the cause and the remedy."""


class ContraflowError(Exception):
    """Base class: safe to show to the user as it is."""


class NetworkError(ContraflowError):
    """A network, or the file it comes from, is wrong, ambiguous or too large."""


class ScenarioError(ContraflowError):
    """A scenario, or the file it comes from, is wrong or has no plan."""


class ServiceError(ContraflowError):
    """An online service could not be reached or gave no usable answer."""
