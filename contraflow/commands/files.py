"""Reading and writing the files named on the command line."""

import argparse
import os
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from ..model import ContraflowError, Network, Setup
from ..readers import read_network
from ..readers.options import ReadOptions
from ..storage.scenario_file import FORMAT, read_scenario
from .terminal import waiting


def reader_options(options: argparse.Namespace) -> dict[str, Any]:
    """Those that were given."""
    values = {each.name: getattr(options, each.name) for each in fields(ReadOptions)}
    return {name: value for name, value in values.items() if value or isinstance(value, float)}


def read_input(options: argparse.Namespace) -> tuple[Network, Setup | None]:
    """The network of `options.files`, and its setup if that is a scenario file."""
    first, *more = filter(None, [*options.files, options.nodes])
    given = reader_options(options)

    def read() -> tuple[Network, Setup | None]:
        if not _is_scenario_file(first):
            return read_network(first, *more, **given), None
        if more or given:
            raise ContraflowError(
                "A scenario file has its own network. Give no other file or reading option."
            )
        return read_scenario(first.read_bytes())

    try:
        return waiting(read, lambda: f"Reading {first.name}")
    except OSError as error:
        raise ContraflowError(
            f"Cannot read {error.filename or first}: {error.strerror}. Check the file's name and permissions."
        ) from None


def _is_scenario_file(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        # Without its zero bytes, ASCII text reads the same in every Unicode encoding.
        start = file.read(65536).replace(b"\0", b"")
    if f'"{FORMAT}"'.encode() in start:
        return True
    # JSON that is not map data is best explained as a damaged scenario.
    signs = (b'"elements"', b"Overpass", b'"features"', b'"geometryType"', b'"coordinates"', b'"Topology"')
    return path.suffix.lower() == ".json" and not any(sign in start for sign in signs)


def write_files(files: Mapping[Path, bytes]) -> None:
    """Nothing is replaced until all have been written in full."""
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.part") for path in files}
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path].write_bytes(data)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise ContraflowError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None
    finally:
        for draft in drafts.values():
            if os.path.exists(draft):
                draft.unlink()
