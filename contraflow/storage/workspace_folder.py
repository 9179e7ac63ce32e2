"""The folder of browser tabs' workspaces, and of the networks that they refer to."""

import hashlib
import os
import tempfile
import time
from functools import cache
from pathlib import Path
from weakref import WeakValueDictionary

from ..model import Network
from ..paths import cache_dir
from .demos import NETWORKS, demo_name, load_network
from .networks import pack_network, unpack_network

KEPT_DAYS = 30
KEPT_BYTES = 500_000_000

# A reloaded page gets the network that its last session still holds, not a second copy.
_networks: WeakValueDictionary[str, Network] = WeakValueDictionary()


def store_network(network: Network) -> str:
    if name := demo_name(network):
        return name
    name = _digest(repr((network.fingerprint, network.name, network.credit, network.notes)))
    _networks[name] = network
    path = _folder() / f"{name}.network.json.gz"
    if path.exists():
        path.touch()
    else:
        write(path, pack_network(network))
    return name


def read_network(name: str) -> Network:
    if name in NETWORKS:
        return load_network(name)
    network = _networks.get(name) or unpack_network((_folder() / f"{name}.network.json.gz").read_bytes())
    _networks[name] = network
    return network


def write(path: Path, data: bytes) -> None:
    is_new = not path.exists()
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}.draft")
    draft.write_bytes(data)
    draft.replace(path)
    if is_new:
        _prune(path.parent)


def _prune(folder: Path) -> None:
    """Forget what has not been used for a month, and the oldest of the rest if there is too much."""
    files = sorted(((path.stat(), path) for path in folder.iterdir()), key=lambda each: -each[0].st_mtime)
    total = 0
    for status, path in files:
        total += status.st_size
        if total > KEPT_BYTES or status.st_mtime < time.time() - KEPT_DAYS * 86_400:
            path.unlink(missing_ok=True)


def path_of(key: str) -> Path:
    return _folder() / f"{_digest(key)}.json"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


def _folder() -> Path:
    return _writable(cache_dir() / "workspaces")


@cache
def _writable(folder: Path) -> Path:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="contraflow-"))
    return folder
