"""Other people's files and services."""

from .files import read_network

__all__ = ["read_network"]
