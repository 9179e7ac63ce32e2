"""Any population file: its format is told from its content."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...model import Network, Population, ScenarioError
from ...model.network import MAX_VALUE
from ..foreign import what_it_is
from ..gis.files import Source, is_gis, load_gis, open_gis
from ..options import ReadOptions
from ..unpack import File, unpack_all
from .counts import Counted, UnclearChoice, as_scenario_errors, counts_vehicles
from .grids import count_grid, is_tiff
from .shapes import count_shapes, misses
from .tables import count_table

FORMATS = (
    "a table (CSV or xlsx) with the columns node and vehicles or lat, lon and people; points or polygons "
    "with a count (GeoPackage, shapefile, GeoJSON); or a GeoTIFF grid"
)


def read_population(
    source: Source,
    network: Network,
    *,
    column: str | None = None,
    layer: str | None = None,
    crs: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Population:
    """Put a file's people on the network's junctions. `source` is a path, or (name, content) pairs.

    `column` names the count: a column, an attribute, a grid's band, or "one-each". `crs` overrules the
    file's coordinate system. Raises `ScenarioError`, which is an `UnclearChoice` where a column or a layer
    has to be named.
    """
    with as_scenario_errors():
        options = ReadOptions(crs=crs, decimal=decimal, encoding=encoding)
        if isinstance(source, str | os.PathLike) and _is_grid(path := Path(source)):
            return _population(path.name, count_grid(path, network, column, crs), network)
        given = load_gis(Path(source)) if isinstance(source, str | os.PathLike) else list(source)
        files = unpack_all(given)
        if grids := [file for file in files if is_tiff(file.data) and not file.name.lower().endswith(".ovr")]:
            grid = _one_of(grids, layer)
            return _population(grid.name, count_grid(grid, network, column, crs), network)
        if any(map(is_gis, files)):
            gis = open_gis(files, encoding=encoding)
            return _population(gis.name, count_shapes(gis, network, column, layer, options), network)
        file = _one_of(files, layer)
        if not file.data.strip():
            raise ScenarioError(f"{file.name} is empty. Save or download it again.")
        if cause := what_it_is([file]):
            raise ScenarioError(f"{cause.partition('here. ')[0]}here. Use {FORMATS}.")
        if (counted := count_table(file, network, column, options)) is None:
            raise ScenarioError(f"{file.name} is not a population that Contraflow can read. Use {FORMATS}.")
        return _population(file.name, counted, network)


def _is_grid(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            return is_tiff(stream.read(4))
    except OSError:
        return False  # loading it says why


def _one_of(files: Sequence[File], wanted: str | None) -> File:
    if not files:
        raise ScenarioError(f"There is no file to read. Use {FORMATS}.")
    chosen = [file for file in files if len(files) == 1 or file.name == wanted]
    if not chosen:
        raise UnclearChoice("It is not clear which file holds the people.", "layer", [f.name for f in files])
    return chosen[0]


def _population(name: str, counted: Counted, network: Network) -> Population:
    people = counted.people
    if counted.total > MAX_VALUE:
        raise ScenarioError(
            f"The counts in {name} add up to over {MAX_VALUE:g}. Check which column holds them."
        )
    if not counted.total:
        raise ScenarioError(
            f"{name} has nobody near the network: every count is zero. Use another file or column."
        )
    if not people.any():
        raise misses(name, counted.where)
    unplaced = counted.total - people.sum()
    return Population(
        tuple((network.nodes[node], people[node]) for node in np.flatnonzero(people)),
        name,
        unplaced=float(unplaced) if unplaced > 1e-9 * counted.total else 0.0,
        in_vehicles=counts_vehicles(counted.column),
        notes=counted.notes,
    )
