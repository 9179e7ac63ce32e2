"""A released import path of `storage/networks.py`."""

from ..storage.networks import network_from_json, network_to_json, pack_network, unpack_network  # noqa: F401
