"""A plan in, arrivals out: plans put to the test in traffic simulators that are not ours."""

from .limits import why_not
from .runs import Progress, simulate
from .sumo import sumo_files

__all__ = ["Progress", "simulate", "sumo_files", "why_not"]
