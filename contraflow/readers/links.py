"""A released import path of `storage/links.py`."""

from ..storage.links import decode_link, encode_link  # noqa: F401
