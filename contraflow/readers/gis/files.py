"""GIS files, uploaded or on disk: which layers they have, and the one that is wanted."""

import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...model import NetworkError
from ..database import SQLITE
from ..foreign import what_it_is
from ..options import setting
from ..tables.table import shown
from ..unpack import File, load, unpack_all
from .geopackage import is_geopackage, list_geopackage
from .json_features import is_json, read_json
from .kml import is_kml, list_kml
from .layer import KINDS, Layer, Listed, listed, listing
from .shapefile import ADD_PARTS, PARTS, is_shapes, list_shapefile, split_name

Source = str | os.PathLike[str] | Iterable[tuple[str, bytes]]
"""A path, or the name and content of each uploaded file."""

GIS_FORMATS = "a shapefile (zipped or in parts), GeoPackage, KML, KMZ, GeoJSON or Esri JSON"
_IN_FOLDERS = (*PARTS, "gpkg", "kml", "kmz", "geojson")


@dataclass(frozen=True)
class GisFile:
    name: str
    layers: tuple[Listed, ...]

    def holding(self, kinds: Collection[str]) -> list[Listed]:
        return [each for each in self.layers if each.features and not each.kinds.isdisjoint(kinds)]

    def read(self, layer: str | None = None, kinds: Sequence[str] = KINDS) -> Layer:
        """The named layer, or else the only one that holds any of `kinds`, in the file's own coordinates."""
        if layer is None:
            fitting = [each for each in self.holding(kinds) if not each.merged]
            if len(fitting) > 1:
                names = listed([each.name for each in self.holding(kinds)])
                raise NetworkError(f"{self.name} has several layers: {names}. Set {setting('layer')} to one.")
            chosen = fitting or self.holding(KINDS) or self.layers
        else:
            chosen = [each for each in self.layers if each.name == layer]
            chosen = chosen or [each for each in self.layers if each.name.casefold() == layer.casefold()]
            if not chosen:
                names = listed([each.name for each in self.layers])
                raise NetworkError(
                    f"{self.name} has no layer {shown(layer)}. Set {setting('layer')} to one of {names}."
                )
        found = chosen[0].load()
        if found.kinds.isdisjoint(kinds):
            which = self.name if layer is None else f"The layer {shown(layer)} of {self.name}"
            only = f", only {' and '.join(sorted(found.kinds))}" * bool(found.kinds)
            raise NetworkError(f"{which} has no {' or '.join(kinds)}{only}. Choose another file or layer.")
        return found


def open_gis(source: Source, *, encoding: str | None = None) -> GisFile:
    """A path may be a folder or any part of a shapefile. Raises `NetworkError`."""
    given = load_gis(Path(source)) if isinstance(source, str | os.PathLike) else list(source)
    gis = gis_of(unpack_all(given), encoding=encoding)
    return GisFile(given[0][0], gis.layers) if len(given) == 1 else gis


def gis_of(files: Sequence[File], *, encoding: str | None = None) -> GisFile:
    """Of files that are unpacked already."""
    found = [(file, some) for file in files if (some := _layers(file, files, encoding))]
    if not found:
        raise _not_gis(files)
    layers: dict[str, Listed] = {}
    for file, each in ((file, each) for file, some in found for each in some):
        name = each.name if each.name not in layers else f"{each.name} ({file.name})"
        layers[name] = each._replace(name=name)
    return GisFile(", ".join(file.name for file, _ in found[:3]), tuple(layers.values()))


def load_gis(path: Path) -> list[File]:
    """The file, with the other parts if it is one of a shapefile; of a folder, its GIS files."""
    try:
        if path.is_dir():
            paths = [each for each in sorted(path.iterdir()) if split_name(each.name)[1] in _IN_FOLDERS]
            if not paths:
                cause = what_it_is([File(path.name, b"")])
                raise NetworkError(cause or f"The folder {path} has no GIS file. Give {GIS_FORMATS}.")
            return load(paths)
        return load([path, *other_parts(path)])
    except OSError as error:
        raise NetworkError(
            f"{error.filename or path} cannot be opened: {error.strerror}. Check the path."
        ) from None


def other_parts(path: Path) -> list[Path]:
    stem, extension = split_name(path.name.lower())
    if extension not in PARTS or not path.exists():
        return []
    wanted = {(stem, part) for part in PARTS if part != extension}
    return [each for each in sorted(path.parent.iterdir()) if split_name(each.name.lower()) in wanted]


def is_gis(file: File) -> bool:
    """Of an unpacked file. Any JSON counts, and so does a stray part of a shapefile."""
    stray = split_name(file.name)[1] in PARTS
    return stray or is_shapes(file) or is_kml(file) or is_json(file) or is_geopackage(file)


def _layers(file: File, files: Sequence[File], encoding: str | None) -> list[Listed]:
    if is_shapes(file):
        return [list_shapefile(file, files, encoding)]
    if is_geopackage(file):
        return list_geopackage(file)
    if is_kml(file):
        return list_kml(file)
    # An archive may have its metadata as JSON.
    if is_json(file) and (len(files) == 1 or b'"features"' in file.data) and not what_it_is([file]):
        return [listing(layer) for layer in read_json(file.data, file.name)]
    return []


def _not_gis(files: Sequence[File]) -> NetworkError:
    if not files:
        return NetworkError(f"There is no file to read. Give {GIS_FORMATS}.")
    if cause := what_it_is(files):
        return NetworkError(cause)
    for file in files:
        if not file.data.strip():
            return NetworkError(f"{file.name} is empty. Save or download it again.")
        if split_name(file.name)[1] in PARTS[1:] and all(split_name(e.name)[1] != "shp" for e in files):
            return NetworkError(f"{file.name} is only one part of a shapefile. {ADD_PARTS}")
        if file.data.startswith(SQLITE):
            return NetworkError(f"{file.name} is an SQLite database but no GeoPackage. Export it as one.")
    return NetworkError(f"{files[0].name} is not a GIS file that Contraflow can read. Give {GIS_FORMATS}.")
