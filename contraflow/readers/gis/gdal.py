"""The only door to GDAL.

GDAL picks a driver from a file's name and content, and many of its drivers open other files or addresses.
pyogrio cannot restrict the choice. So GDAL never gets a user's path, name or free text: each format's module
writes a copy with nothing but the shapes, under a name of ours, which only that format's driver accepts.
"""

import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...model import NetworkError
from .layer import Shapes, check_amount

DRIVERS = {
    "shp": ("ESRI Shapefile",),
    "gpkg": ("GPKG",),
    "kml": ("LIBKML", "KML"),
    "geojson": ("GeoJSON",),
    "json": ("ESRIJSON",),
}


def decode_shapes(
    name: str, copy: Mapping[str, bytes], **options: Any
) -> tuple[Shapes, dict[str, list[Any]]]:
    """Shapes and attributes. `copy` has the bytes for each file extension, the main one first."""
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    main = next(iter(copy))
    assert main in DRIVERS
    with tempfile.TemporaryDirectory(prefix="contraflow-") as folder:
        for extension, data in copy.items():
            Path(folder, f"layer.{extension}").write_bytes(data)
        try:
            with warnings.catch_warnings(action="ignore"):
                about, _, shapes, columns = pyogrio.raw.read(
                    Path(folder, f"layer.{main}"), layer=0, force_2d=True, datetime_as_string=True, **options
                )
        except (DataSourceError, DataLayerError, ValueError, IndexError, LookupError):
            raise damaged(name) from None
    if shapes is None:
        raise damaged(name)
    check_amount(name, len(shapes), corners=sum(len(each) for each in shapes if each) // 21)
    try:
        with np.errstate(invalid="ignore"):
            geometries = shapely.from_wkb(shapes, on_invalid="fix")
    except (shapely.errors.ShapelyError, NotImplementedError):
        raise damaged(name) from None
    if not np.isfinite(shapely.get_coordinates(geometries)).all():
        raise damaged(name, "a position is not a number")
    return geometries, {
        title: column.tolist() for title, column in zip(about["fields"], columns, strict=True)
    }


def damaged(name: str, detail: str = "") -> NetworkError:
    return NetworkError(f"{name} is cut off or damaged{f' ({detail})' * bool(detail)}. Export it again.")
