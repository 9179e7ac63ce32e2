"""A released import path of `storage/demos.py`."""

from ..storage.demos import DEMOS, demo_name, demo_setup, load_demo  # noqa: F401
