"""The scenario file: a setup with the name of a bundled network, or with a whole network of its own."""

import hashlib
import json
from typing import Any

import numpy as np

from ..model import Network, NetworkError, ScenarioError, Setup
from .demos import NETWORKS, demo_name, load_network
from .json_values import Value, parse_json
from .networks import network_from_json, network_to_json
from .setup_json import oldest_form, setup_from_json

FORMAT = "contraflow-scenario"
VERSION = 2
MAX_BYTES = 500_000_000


class EditionError(ScenarioError):
    """What was stored is sound, but belongs to another release."""


def write_scenario(network: Network, setup: Setup) -> bytes:
    stored: dict[str, Any] = name_bundled(network) or {"carried": network_to_json(network)}
    version, values = oldest_form(setup)
    # One setting a line, for people to read and edit; the network on one line at the end.
    settings = ",\n".join(f'    "{key}": {_dumps(value)}' for key, value in values.items())
    return (
        f'{{\n  "format": "{FORMAT}",\n  "version": {version},\n  "setup": {{\n{settings}\n  }},\n'
        f'  "network": {_dumps(stored, separators=(",", ":"))}\n}}\n'
    ).encode()


def read_scenario(data: bytes) -> tuple[Network, Setup]:
    """Raises `ScenarioError` for a file that is damaged, foreign or from a newer release."""
    if len(data) > MAX_BYTES:
        raise ScenarioError(f"The scenario file is over the limit of {MAX_BYTES // 10**6} MB.")
    try:
        document = parse_json(data)
        if not isinstance(document.raw, dict) or document.raw.get("format") != FORMAT:
            raise ScenarioError(f'it does not say "format": "{FORMAT}"')
        # The version comes first: a newer file may differ in everything else.
        require_version(Value(document.raw.get("version"), "version").whole(1), VERSION, "scenario file")
        fields = document.fields(["format", "version", "setup", "network"])
        network = _network(fields["network"])
        return network, setup_from_json(fields["setup"].raw, network)
    except EditionError:
        raise
    except NetworkError as error:
        raise ScenarioError(f"The scenario file cannot be opened. {error}") from None
    except ScenarioError as error:
        raise ScenarioError(
            f"The scenario file cannot be opened: {str(error).rstrip('.')}. "
            "Correct it, or use a scenario.json as Contraflow saved it."
        ) from None


def require_version(version: int, newest: int, what: str) -> None:
    if version > newest:
        raise EditionError(
            f"This {what} comes from a newer Contraflow: its format is version {version}, "
            f"and this release reads up to {newest}. Update Contraflow to open it."
        )


def name_bundled(network: Network) -> dict[str, str] | None:
    name = demo_name(network)
    return None if name is None else {"bundled": name, "checksum": _checksum(network)}


def load_bundled(stored: Value) -> Network:
    fields = stored.fields(["bundled"], ["checksum"])
    name = fields["bundled"].text()
    if name not in NETWORKS:
        fields["bundled"].refuse(f"one of this release's networks ({', '.join(NETWORKS)})")
    network = load_network(name)
    if "checksum" in fields and fields["checksum"].text() != _checksum(network):
        raise EditionError(
            f"This scenario was made on another edition of the bundled network '{name}', so its roads "
            "would not match. Open it with the release of Contraflow that saved it."
        )
    return network


def _network(stored: Value) -> Network:
    if "carried" in stored.fields(optional=["bundled", "checksum", "carried"]):
        return network_from_json(stored.fields(["carried"])["carried"].raw)
    return load_bundled(stored)


def _checksum(network: Network) -> str:
    """Part of the stored format, unlike `Network.fingerprint`. Single precision hides round-off."""
    digest = hashlib.sha256("\n".join(network.nodes).encode())
    for values in (network.tail, network.head, network.capacity, network.time):
        digest.update(np.asarray(values, dtype="<f4").tobytes())
    return digest.hexdigest()[:8]


def _dumps(value: object, **options: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, **options)
