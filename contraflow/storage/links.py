"""A scenario on a bundled network as text for an address: the version, a dot, and compressed JSON."""

import base64
import json
import re
import zlib

from ..model import ContraflowError, Network, ScenarioError, Setup
from .json_values import parse_json
from .scenario_file import EditionError, load_bundled, name_bundled, require_version
from .setup_json import DEFAULTS, oldest_form, setup_from_json

VERSION = 2
# Common proxies refuse an address of more than 8 kB.
MAX_LENGTH = 7_000
MAX_UNPACKED_BYTES = 200_000


def encode_link(network: Network, setup: Setup) -> str | None:
    """Text that needs no quoting in an address. None if the network is not bundled or it is too long."""
    bundled = name_bundled(network)
    if bundled is None:
        return None
    version, values = oldest_form(setup)
    changed = {key: value for key, value in values.items() if value != DEFAULTS[key]}
    document = {"network": bundled, "setup": changed}
    data = json.dumps(document, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()
    link = f"{version}.{base64.urlsafe_b64encode(zlib.compress(data, 9)).decode().rstrip('=')}"
    return link if len(link) <= MAX_LENGTH and len(data) <= MAX_UNPACKED_BYTES else None


def decode_link(text: str) -> tuple[Network, Setup]:
    """Raises `ScenarioError` for a link that is damaged or from a newer release."""
    try:
        fields = parse_json(_unpack(text.strip())).fields(["network", "setup"])
        network = load_bundled(fields["network"])
        return network, setup_from_json(fields["setup"].raw, network)
    except EditionError:
        raise
    except ContraflowError as error:
        raise ScenarioError(
            f"The link cannot be opened: {error}. Copy the whole address again, or ask for the scenario file."
        ) from None


def _unpack(link: str) -> bytes:
    parts = re.fullmatch(r"([1-9][0-9]{0,5})\.(.*)", link, re.DOTALL)
    if parts is None:
        raise ScenarioError("it does not hold a scenario")
    require_version(int(parts[1]), VERSION, "link")
    if len(link) > MAX_LENGTH:
        raise ScenarioError("it is too long")
    unpacker = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(parts[2] + "==")
        data = unpacker.decompress(packed, MAX_UNPACKED_BYTES + 1)
    except (ValueError, zlib.error):
        raise ScenarioError("it was cut short or changed") from None
    if len(data) > MAX_UNPACKED_BYTES:
        raise ScenarioError("it holds more than a link may")
    if not unpacker.eof:
        raise ScenarioError("it was cut short or changed")
    return data
