"""Processes that search beside the server, so that a full room uses more than one core."""

from .pool import COUNT, solve

__all__ = ["COUNT", "solve"]
