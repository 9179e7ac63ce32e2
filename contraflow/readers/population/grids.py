"""A GeoTIFF grid of people per cell, such as WorldPop's or GHSL's. Only the network's part is read."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...model import Network, ScenarioError
from ...model.arrays import Floats
from ...model.geometry import locator
from ...model.network import MAX_VALUE
from ..options import setting
from ..positions import to_lon_lat
from ..unpack import MEGABYTE, File
from .counts import Counted, UnclearChoice, named_column
from .placing import Streets
from .shapes import misses, whereabouts

MAX_CELLS = 16_000_000
"""Over the network."""
MAX_INHABITED_CELLS = 2_000_000
MAX_BLOCK_BYTES = 256 * MEGABYTE
MAX_DECODED_BYTES = 2000 * MEGABYTE
MAX_BANDS = 200
# A clip this small is read whole, so that all its people are accounted for.
_SMALL_CELLS = 1_000_000
# A finer cell has a street or two, and goes to the nearest. A coarser one is spread along its streets.
_COARSE_METRES = 150.0
_MAX_COARSE_CELLS = 200_000
_USUAL_NO_DATA = (-200, -9999, -99999, -32768, -2147483647, -2147483648)

Move = Callable[[Floats], Floats]


def is_tiff(start: bytes) -> bool:
    return start[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def count_grid(source: File | Path, network: Network, band: str | None, crs: str | None) -> Counted:
    """A path is read in place, so that the file may have any size."""
    name = source.name
    if not network.geographic:
        raise ScenarioError(
            f"{name} cannot be placed on this network, which has no longitudes and latitudes. "
            "Use a table with the columns node and vehicles."
        )
    streets = Streets(network)
    with _opened(source) as grid:
        number = _band(grid, name, band)
        to_map, to_cells = _moves(grid, name, crs)
        where = whereabouts(network, *to_map(np.array([[grid.width / 2, grid.height / 2]]))[0])
        window = _window(grid, streets, to_cells)
        if window is None:
            raise misses(name, where)
        if whole := grid.width * grid.height <= _SMALL_CELLS:
            window = (0, grid.height), (0, grid.width)
        _check_size(grid, name, number, window)
        cells, counts, notes = _inhabited(grid, name, number, window)

    corners = cells[:, None] + np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    middles = to_map(cells + 0.5)
    sample = locator(network).project(to_map(corners[len(cells) // 2 :][:1].reshape(-1, 2)))
    if (
        len(cells) <= _MAX_COARSE_CELLS
        and len(sample)
        and math.dist(sample[0], sample[2]) > _COARSE_METRES * 2**0.5
    ):
        outlines = to_map(corners.reshape(-1, 2)).reshape(-1, 4, 2)
        on_earth = np.isfinite(outlines).all(axis=(1, 2))
        people = streets.from_zones(shapely.polygons(outlines[on_earth]), counts[on_earth])
    else:
        people = streets.from_points(middles, counts, exact=False)
    notes.insert(0, f"The values of {name} were taken as people per cell, not as a density.")
    if not whole:
        notes.append("It was read only where the network is.")
    return Counted(people, float(counts.sum()), "", tuple(notes), "")


@contextmanager
def _opened(source: File | Path) -> Iterator[Any]:
    """With the GeoTIFF driver alone, and blind to other files: other drivers follow paths and addresses."""
    import rasterio
    from rasterio.errors import CRSError, RasterioError

    alone = {
        "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
        "GDAL_PAM_ENABLED": "NO",
        "GDAL_CACHEMAX": 64 * MEGABYTE,
    }
    try:
        with warnings.catch_warnings(action="ignore"), rasterio.Env(**alone), ExitStack() as stack:
            if isinstance(source, Path):
                yield stack.enter_context(rasterio.open(source.resolve(), driver="GTiff"))
            else:
                memory = stack.enter_context(rasterio.MemoryFile(source.data, filename="grid.tif"))
                yield stack.enter_context(memory.open(driver="GTiff"))
    except (RasterioError, CRSError, UnicodeError):
        raise ScenarioError(f"{source.name} is cut off or damaged. Download or export it again.") from None


def _band(grid: Any, name: str, wanted: str | None) -> int:
    if grid.count > MAX_BANDS:
        raise ScenarioError(f"{name} has {grid.count:,} bands and the limit is {MAX_BANDS}. Export just one.")
    if grid.colorinterp[0].name == "red" or "complex" in grid.dtypes[0]:
        raise ScenarioError(f"{name} is a picture, not a grid of counts. Download the data behind it.")
    numbers = [str(number) for number in grid.indexes]
    if grid.count == 1 or wanted in numbers:
        return int(wanted) if wanted in numbers else 1
    titles = list(grid.descriptions) if len(set(grid.descriptions) - {None}) == grid.count else numbers
    if wanted is None:
        raise UnclearChoice(f"It is not clear which band of {name} holds the count.", "column", titles)
    return titles.index(named_column(name, titles, wanted)) + 1


def _moves(grid: Any, name: str, crs: str | None) -> tuple[Move, Move]:
    """From (column, row) to longitude and latitude, and back. What is off the Earth becomes infinite."""
    import pyproj

    if grid.transform.is_identity or grid.transform.is_degenerate:
        raise ScenarioError(f"{name} does not say where its cells are. Export it as a GeoTIFF.")
    if not (crs or grid.crs):
        raise ScenarioError(f"{name} names no coordinate system. Set {setting('crs')}.")
    system = crs or grid.crs.to_wkt()
    # This refuses a system that is unknown, or that names a file.
    to_lon_lat(np.empty((0, 2)), system)
    system = {"WGS84": "4326"}.get(system.upper(), system)
    transformer = pyproj.Transformer.from_crs(
        f"EPSG:{system}" if system.isdigit() else system, 4326, always_xy=True
    )
    matrix = np.reshape(grid.transform, (3, 3))
    linear, origin = matrix[:2, :2].T, matrix[:2, 2]

    def project(points: Floats, direction: str) -> Floats:
        # pyproj takes an array of one number for that number, and warns.
        x, y = points.T.tolist() if len(points) == 1 else points.T
        return np.column_stack(transformer.transform(x, y, direction=direction))

    def to_cells(points: Floats) -> Floats:
        spots = project(points, "INVERSE")
        return (spots[np.isfinite(spots).all(axis=1)] - origin) @ np.linalg.inv(linear)

    return lambda cells: project(cells @ linear + origin, "FORWARD"), to_cells


Window = tuple[tuple[int, int], tuple[int, int]]
"""The rows and the columns, each from and up to."""


def _window(grid: Any, streets: Streets, to_cells: Move) -> Window | None:
    west, south, east, north = streets.bounds
    # A mesh, as straight edges bend in another projection.
    mesh = np.meshgrid(np.linspace(west, east, 9), np.linspace(south, north, 9))
    cells = to_cells(np.reshape(mesh, (2, -1)).T)
    if not (len(cells) and np.isfinite(cells).all()):
        return None
    size = grid.width, grid.height
    left, top = np.clip(np.floor(cells.min(axis=0)), 0, size).astype(int).tolist()
    right, bottom = np.clip(np.ceil(cells.max(axis=0)), 0, size).astype(int).tolist()
    return ((top, bottom), (left, right)) if left < right and top < bottom else None


def _check_size(grid: Any, name: str, band: int, window: Window) -> None:
    cells = math.prod(end - start for start, end in window)
    if cells > MAX_CELLS:
        raise _too_fine(name, f"{cells:,} cells over the network and the limit is {MAX_CELLS:,}")
    # A compressed block is unpacked whole, with all its bands, however little of it is wanted.
    shape = grid.block_shapes[band - 1]
    bands = 1 if grid.interleaving and grid.interleaving.name == "band" else grid.count
    block = math.prod(shape) * bands * np.dtype(grid.dtypes[band - 1]).itemsize
    blocks = math.prod(
        (end - 1) // side - start // side + 1 for (start, end), side in zip(window, shape, strict=True)
    )
    if block > MAX_BLOCK_BYTES or block * blocks > MAX_DECODED_BYTES:
        raise ScenarioError(
            f"{name} is stored in pieces too large to read: the network's part unpacks to "
            f"{block * blocks // MEGABYTE:,} MB. Cut out the area, or save it as a tiled GeoTIFF."
        )


def _too_fine(name: str, amount: str) -> ScenarioError:
    return ScenarioError(f"{name} is too fine: it has {amount}. Use a coarser grid or a smaller network.")


def _inhabited(grid: Any, name: str, band: int, window: Window) -> tuple[Floats, Floats, list[str]]:
    """The (column, row) and the count of each cell that has people, and notes."""
    read = grid.read(band, window=window, masked=True)
    values, known, notes = read.data, ~np.ma.getmaskarray(read) & ~np.isnan(read.data), []
    # Cutting a grid out often loses or rounds the declaration of its mark for no data.
    unmarked = known & (np.isin(values, _USUAL_NO_DATA) | (values < -1e30))
    if unmarked.any():
        notes.append(f"Its value {values[unmarked][0]:g} was taken as no data.")
    scale, offset = grid.scales[band - 1], grid.offsets[band - 1]
    inhabited = known & ~unmarked & ((values != 0) | bool(offset))
    if (amount := np.count_nonzero(inhabited)) > MAX_INHABITED_CELLS:
        raise _too_fine(
            name, f"{amount:,} inhabited cells over the network and the limit is {MAX_INHABITED_CELLS:,}"
        )
    counts = values[inhabited].astype(np.float64) * scale + offset
    if len(wrong := counts[~((counts >= 0) & (counts <= MAX_VALUE))]):
        raise ScenarioError(
            f"{name} has {'negative' if wrong[0] < 0 else 'impossible'} counts, such as {wrong[0]:g}. "
            "If that stands for no data, declare it as the grid's no-data value; otherwise correct the cells."
        )
    rows, columns = np.nonzero(inhabited)
    return np.column_stack([columns + window[1][0], rows + window[0][0]]).astype(np.float64), counts, notes
