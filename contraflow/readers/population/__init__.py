"""Files that say where people are, and when they are ready to leave."""

from .counts import UnclearChoice
from .departures import read_departures
from .files import read_population

__all__ = ["UnclearChoice", "read_departures", "read_population"]
