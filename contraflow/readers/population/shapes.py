"""Points or polygons with a count."""

import numpy as np
import shapely

from ...model import Network, ScenarioError
from ...model.arrays import Floats
from ..gis.files import GisFile
from ..gis.layer import POINTS, POLYGONS, Layer, simple_parts
from ..options import ReadOptions, setting
from .counts import ONE_EACH, Counted, UnclearChoice, column_note, count_column
from .placing import Streets


def count_shapes(
    gis: GisFile, network: Network, column: str | None, layer: str | None, options: ReadOptions
) -> Counted:
    fitting = gis.holding((POINTS, POLYGONS))
    if layer is None and sum(not each.merged for each in fitting) > 1:
        raise UnclearChoice(f"{gis.name} has several layers.", "layer", [each.name for each in fitting])
    found = gis.read(layer, (POINTS, POLYGONS))
    column = count_column(
        gis.name, list(found.attributes), found.texts, column, points=POLYGONS not in found.kinds
    )
    counts = np.ones(len(found)) if column == ONE_EACH else found.numbers(column, decimal=options.decimal)
    notes = [column_note(gis.name, column, "feature")]
    if blank := np.isnan(counts).sum():
        notes.append(f"{blank:,} of its {len(counts):,} features have no count, and were taken as empty.")
    return count_layer(found, np.nan_to_num(counts), network, options.crs, column, notes)


def count_layer(
    layer: Layer, counts: Floats, network: Network, crs: str | None, column: str, notes: list[str]
) -> Counted:
    streets = Streets(network)
    layer = layer.on(network, crs)
    parts, feature = simple_parts(layer.geometries)
    # A feature's people are shared among its polygons by area, or else among its other parts evenly.
    area = shapely.area(parts)
    weight = np.where(np.bincount(feature, area)[feature] > 0, area, 1.0)
    shares = counts[feature] * weight / np.bincount(feature, weight)[feature]
    zones, spots = (area > 0) & (shares > 0), (area == 0) & (shares > 0)
    people = streets.from_points(shapely.get_coordinates(shapely.centroid(parts[spots])), shares[spots])
    if zones.any():
        people += streets.from_zones(parts[zones], shares[zones])
    west, south, east, north = shapely.total_bounds(layer.geometries)
    where = whereabouts(network, (west + east) / 2, (south + north) / 2)
    return Counted(people, float(counts.sum()), column, (*notes, *layer.notes), where)


def whereabouts(network: Network, x: float, y: float) -> str:
    if not (network.geographic and np.isfinite([x, y]).all()):
        return ""
    lon, lat = np.median(network.xy, axis=0)
    if np.hypot(x - lat, y - lon) < 1 < np.hypot(x - lon, y - lat):
        return "its longitudes and latitudes seem to be swapped"
    return f"it lies around latitude {y:.2f}, longitude {x:.2f}, and the network around {lat:.2f}, {lon:.2f}"


def misses(file: str, where: str) -> ScenarioError:
    return ScenarioError(
        f"{file} misses the network: {where or 'none of its people is near a road'}. "
        f"Use a file that covers this place, correct its coordinates, or set {setting('crs')}."
    )
