"""A layer of a GIS file: shapes with attributes."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ...model import Network, NetworkError
from ...model.arrays import Floats
from ..numbers import Exact
from ..options import setting
from ..positions import to_lon_lat
from ..tables.table import Table, shown
from .tangles import refuse_tangles

Shapes = NDArray[np.object_]

POINTS, LINES, POLYGONS = KINDS = ("points", "lines", "polygons")
"""By their dimension."""
MAX_FEATURES = 1_000_000
MAX_CORNERS = 10_000_000
MAX_CELLS = 20_000_000
_ZONE_WORDS = ("zon", "evac", "level", "categ", "status", "type", "folder", "name")


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    file: str
    geometries: Shapes
    """One flat shapely geometry per feature, none of them missing or empty."""
    attributes: Mapping[str, Sequence[Any]]
    """Per attribute, each feature's text, number or None."""
    crs: str | None = None
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.geometries)

    @property
    def kinds(self) -> frozenset[str]:
        return kinds_of(self.geometries)

    def attribute(self, name: str) -> str:
        """The attribute's name as the file spells it."""
        for each in (name, *self.attributes):
            if each in self.attributes and each.casefold() == name.strip().casefold():
                return each
        has = f"Choose one of {listed(self.attributes)}" if self.attributes else "It has none at all"
        raise NetworkError(f"{self.file} has no attribute {shown(name)}. {has}.")

    def texts(self, attribute: str) -> list[str]:
        return [as_text(value) for value in self.attributes[self.attribute(attribute)]]

    def numbers(self, attribute: str, *, signed: bool = False, decimal: str | None = None) -> Floats:
        """NaN where a feature has none. Numbers may be stored as text, as they always are in KML."""
        rows = [[text] for text in self.texts(attribute)]
        table = Table(self.file, [self.attribute(attribute)], rows, list(range(1, len(rows) + 1)), decimal)
        return table.numbers(0, signed=signed)

    def values(self, attribute: str) -> dict[str, int]:
        """How many features have each value, in a natural order."""
        return dict(sorted(Counter(self.texts(attribute)).items(), key=lambda item: _natural(item[0])))

    def telling_attribute(self) -> str | None:
        """The attribute that most likely tells zones apart, if the layer has one."""
        varied = [name for name in self.attributes if 1 < len(set(self.texts(name))) <= 50]
        likely = (name for word in _ZONE_WORDS for name in varied if word in name.lower())
        return next(likely, None)

    def where(self, attribute: str, values: Iterable[str]) -> "Layer":
        """The features with one of these values. Letter case counts only where the file has both forms."""
        present, wanted = self.values(attribute), set[str]()
        values = [value.strip() for value in values]
        # A list that was typed with commas may be one value that holds a comma.
        whole = [each for each in present if re.split(r"\s*,\s*", each) == values]
        for value in whole or values:
            same = [value] if value in present else [e for e in present if e.casefold() == value.casefold()]
            if not same:
                raise NetworkError(
                    f"No feature of {self.file} has {shown(value)} as its {shown(attribute)}. "
                    f"Choose from {listed(present)}."
                )
            wanted.update(same)
        return self.only([text in wanted for text in self.texts(attribute)])

    def only(self, keep: Sequence[bool] | NDArray[np.bool_]) -> "Layer":
        rows = np.flatnonzero(keep).tolist()
        if len(rows) == len(self):
            return self
        attributes = {name: [values[row] for row in rows] for name, values in self.attributes.items()}
        return replace(self, geometries=self.geometries[rows], attributes=attributes)

    def noting(self, *notes: str) -> "Layer":
        return replace(self, notes=(*self.notes, *notes))

    def in_lon_lat(self, crs: str | None = None) -> "Layer":
        """`crs` overrules the file's own coordinate system."""
        system = crs or self.crs
        if system is None and (np.abs(shapely.total_bounds(self.geometries)) > (180, 90, 180, 90)).any():
            raise NetworkError(
                f"{self.file} names no coordinate system, and its numbers are not longitude and latitude. "
                f"Add a shapefile's .prj file, export it in WGS 84 (EPSG:4326), or set {setting('crs')}."
            )
        if system is None:
            note = f"{self.file} names no coordinate system and was taken as longitude and latitude."
            return replace(self, crs="EPSG:4326").noting(note)
        try:
            moved = shapely.transform(self.geometries, lambda points: to_lon_lat(points, system))
        except NetworkError as error:
            raise NetworkError(f"{self.file}: {error}") from None
        return replace(self, geometries=moved, crs="EPSG:4326")

    def on(self, network: Network, crs: str | None = None) -> "Layer":
        """In the network's coordinates. A diagram has no system, so the numbers must fit it as they are."""
        if network.geographic:
            return self.in_lon_lat(crs)
        if len(network.xy):
            extent = shapely.box(*network.xy.min(axis=0), *network.xy.max(axis=0))
            if shapely.intersects(shapely.envelope(self.geometries), extent).any():
                return self.noting(f"The coordinates of {self.file} were taken as those of the diagram.")
        raise NetworkError(
            f"{self.file} cannot be placed on this network, which has no longitudes and latitudes. "
            "Load the network again with its node file and its coordinate system."
        )


class Listed(NamedTuple):
    """A layer that has not been read yet."""

    name: str
    kinds: frozenset[str]
    """What it holds, or may hold, of `KINDS`."""
    features: int
    load: Callable[[], Layer]
    merged: bool = False
    """It is the file's other layers together."""


def listing(layer: Layer, *, merged: bool = False) -> Listed:
    return Listed(layer.name, layer.kinds, len(layer), lambda: layer, merged)


def layer_of(
    name: str, file: str, geometries: Shapes, attributes: Mapping[str, Sequence[Any]], crs: str | None
) -> Layer:
    """Features without a shape are left out, and said to be."""
    layer = Layer(name, file, geometries, attributes, crs)
    absent = shapely.is_missing(geometries) | shapely.is_empty(geometries)
    if absent.any():
        note = f"{absent.sum():,} of the {len(absent):,} features of {file} had no usable shape."
        layer = layer.only(~absent).noting(note)
    refuse_tangles(simple_parts(layer.geometries)[0], file)
    return layer


def columns_of(records: Sequence[Mapping[str, Any]], file: str) -> dict[str, list[Any]]:
    names = dict.fromkeys(name for record in records for name in record)
    if len(records) * len(names) > MAX_CELLS:
        # An export from OpenStreetMap has thousands of tags, nearly all of them rare.
        uses = Counter(name for record in records for name in record)
        kept = dict(uses.most_common(MAX_CELLS // len(records)))
        if len(kept) < 100 or sum(kept.values()) < 0.9 * uses.total():
            check_amount(file, len(records), len(names))
        names = dict.fromkeys(name for name in names if name in kept)
    return {as_text(name): [record.get(name) for record in records] for name in names}


def check_amount(file: str, features: int, attributes: int = 0, corners: int = 0) -> None:
    if features > MAX_FEATURES or features * attributes > MAX_CELLS or corners > MAX_CORNERS:
        raise NetworkError(
            f"{file} is too large: a layer may have {MAX_FEATURES:,} features, {MAX_CORNERS:,} corners and "
            f"{MAX_CELLS:,} attribute values. Export a smaller area, or fewer attributes."
        )


def simple_parts(geometries: Shapes) -> tuple[Shapes, NDArray[np.intp]]:
    """Every point, line and polygon, and the number of the feature that each belongs to."""
    parts, feature = geometries, np.arange(len(geometries))
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, of = shapely.get_parts(parts, return_index=True)
        feature = feature[of]
    filled = ~shapely.is_empty(parts)
    return parts[filled], feature[filled]


def line_parts(layer: Layer) -> tuple[Shapes, NDArray[np.intp]]:
    parts, feature = simple_parts(layer.geometries)
    is_line = shapely.get_dimensions(parts) == 1
    return parts[is_line], feature[is_line]


def kinds_of(geometries: Shapes) -> frozenset[str]:
    return frozenset(KINDS[each] for each in np.unique(shapely.get_dimensions(simple_parts(geometries)[0])))


def as_text(value: Any) -> str:
    if isinstance(value, float):
        if not math.isfinite(value):
            return ""
        return str(int(value)) if value.is_integer() else Exact(repr(value))
    if value is None or isinstance(value, bytes):
        return ""
    # The encoding drops half surrogate pairs, which JSON can spell but no page can show.
    return " ".join(str(value).encode(errors="replace").decode().replace("\0", "").split())


def listed(names: Collection[str], most: int = 15) -> str:
    return ", ".join(map(shown, list(names)[:most])) + f" and {len(names) - most:,} more" * (
        len(names) > most
    )


def _natural(text: str) -> list[Any]:
    pieces = re.split(r"(\d{1,18})", text.casefold())
    return [int(piece) if at % 2 else piece for at, piece in enumerate(pieces)]
