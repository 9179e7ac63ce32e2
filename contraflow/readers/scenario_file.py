"""A released import path of `storage/scenario_file.py`."""

from ..storage.scenario_file import EditionError, read_scenario, write_scenario  # noqa: F401
