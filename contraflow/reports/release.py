"""Which release of Contraflow this is."""

import tomllib
from functools import cache
from importlib import metadata
from pathlib import Path

_PROJECT_FILE = Path(__file__).resolve().parents[2] / "pyproject.toml"


@cache
def release() -> str:
    """The installed version, or else that of the clone that this runs from."""
    try:
        return metadata.version("contraflow")
    except metadata.PackageNotFoundError:
        pass
    try:
        return str(tomllib.loads(_PROJECT_FILE.read_text("utf-8"))["project"]["version"])
    except (OSError, KeyError, tomllib.TOMLDecodeError):
        return "(unknown version)"
