"""Places and the regions around them that roads are downloaded for."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ...model import NetworkError
from ...model.arrays import Floats
from ...model.geometry import METRES_PER_DEGREE, Point

MAX_KM2 = 3_000
MAX_KM2_MAIN_ROADS = 50_000
# Anything smaller is a building or a square, which has no road network of its own.
SMALLEST_OUTLINE_KM2 = 0.2
OUTLINE_DETAIL_KM = 0.05

_COORDINATE = r"([-+]?\d{1,3}(?:\.\d+)?)\s*°?\s*"
_COORDINATES = re.compile(rf"\(?{_COORDINATE}([NS]?)\s*[,;\s]\s*{_COORDINATE}([EW]?)\)?", re.IGNORECASE)


@dataclass(frozen=True)
class Region:
    """An outline in longitude and latitude. It is convex, so a road across a notch stays whole."""

    name: str
    outline: shapely.Polygon

    @property
    def km2(self) -> float:
        return _km2(self.outline)

    def check_size(self, *, main_roads: bool) -> None:
        if self.km2 > (MAX_KM2_MAIN_ROADS if main_roads else MAX_KM2):
            fits = not main_roads and self.km2 <= MAX_KM2_MAIN_ROADS
            raise NetworkError(
                f"That area is too large: {self.km2:,.0f} km². The limit is {MAX_KM2:,} km², or "
                f"{MAX_KM2_MAIN_ROADS:,} km² with main roads only. Choose a smaller area"
                f"{', or main roads only' if fits else ', or a radius around its centre'}."
            )
        west, south, east, north = self.outline.bounds
        if max(-west, east) > 180 or max(-south, north) > 84:
            raise NetworkError("That area crosses the 180th meridian or nears a pole. Choose a smaller one.")


@dataclass(frozen=True)
class Place:
    """What a search matched."""

    name: str
    description: str
    centre: Point
    boundary: shapely.Polygon | None = None

    def with_margin(self, km: float) -> Region:
        if self.boundary is None:
            raise NetworkError(f"{self.name} is a point with no area. Choose a radius around it.")
        return Region(self.name, _grown(self.boundary, km))

    def with_radius(self, km: float) -> Region:
        if not 0 < km < math.inf:
            raise NetworkError("The radius must be above zero. Try 3 km.")
        return Region(f"{km:g} km around {self.name}", _grown(shapely.Point(self.centre), km))


def view_region(view: tuple[float, float, float, float], margin_km: float = 0) -> Region:
    """From a map's west, south, east and north edges."""
    west, south, east, north = view
    if not (np.isfinite(view).all() and west < east and south < north):
        raise NetworkError("The map's view is not known. Move the map to the place, then try again.")
    # A map that was dragged round the world counts on past 180°.
    turns = 360 * round((west + east) / 720)
    box = shapely.box(west - turns, max(south, -90), east - turns, min(north, 90))
    return Region(f"Map view at {box.centroid.y:.3f}, {box.centroid.x:.3f}", _grown(box, margin_km))


def place_at(text: str) -> Place | None:
    """The place for text such as `47.14, 9.52` or `29.95 S 71.34 W`; None if it is not coordinates."""
    if not (match := _COORDINATES.fullmatch(text.replace("−", "-").strip())):
        return None
    if "." not in text and not (match[2] or match[4] or "," in text):
        return None  # a postcode such as 114 55
    lat = -abs(float(match[1])) if match[2].upper() == "S" else float(match[1])
    lon = -abs(float(match[3])) if match[4].upper() == "W" else float(match[3])
    if abs(lat) > 90 or abs(lon) > 180:
        raise NetworkError("Those coordinates are out of range. Give latitude first, as in 47.14, 9.52.")
    return Place(f"{lat:g}, {lon:g}", f"Latitude {lat:g}, longitude {lon:g}", (lon, lat))


def place_of(result: dict[str, Any]) -> Place:
    """From one of Nominatim's results."""
    description = str(result["display_name"])
    boundary = None
    if result.get("geojson", {}).get("type") in ("Polygon", "MultiPolygon"):
        hull = shapely.geometry.shape(result["geojson"]).convex_hull
        boundary = hull if _km2(hull) >= SMALLEST_OUTLINE_KM2 else None
    name = str(result.get("name") or ",".join(description.split(",")[:2]))
    return Place(name, description, (float(result["lon"]), float(result["lat"])), boundary)


def _km_per_degree(shape: shapely.Geometry) -> Floats:
    return METRES_PER_DEGREE / 1000 * np.array([max(math.cos(math.radians(shape.centroid.y)), 0.01), 1])


def _km2(shape: shapely.Geometry) -> float:
    return float(shape.area * _km_per_degree(shape).prod())


def _grown(shape: shapely.Geometry, km: float) -> shapely.Polygon:
    if not 0 <= km < math.inf:
        raise NetworkError("The margin must be zero or more.")
    scale = _km_per_degree(shape)
    grown = shapely.transform(shape, lambda points: points * scale).buffer(km)
    outline = grown.simplify(min(OUTLINE_DETAIL_KM, math.sqrt(grown.area) / 100))
    return shapely.transform(outline, lambda points: (points / scale).round(6))
