"""What Overpass is asked for a region, and how much of its time and memory."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..defaults import CLASS_DEFAULTS, MAIN_CLASSES
from .job import deadline_seconds
from .places import MAX_KM2, Region
from .water import WATER_KINDS, Bounds, frame_around

MAX_KM2_BUILDINGS = 400
_MEBIBYTE = 2**20
_MOST_MEBIBYTES = 512
_MAIN_ROADS_SHARE = 0.1


@dataclass(frozen=True)
class Query:
    """Overpass admits a query only if its `seconds` and `mebibytes` fit in half of what it has free."""

    region: Region
    main_roads: bool
    seconds: int
    mebibytes: int

    @classmethod
    def sized_for(cls, region: Region, *, main_roads: bool) -> "Query":
        km2 = region.km2 * (_MAIN_ROADS_SHARE if main_roads else 1)
        seconds = math.ceil(min(25 + km2 / 4, deadline_seconds()))
        return cls(region, main_roads, seconds, min(32 + math.ceil(km2), _MOST_MEBIBYTES))

    def enlarged(self, remark: str) -> "Query | None":
        """The same with all that may be asked, if the remark shows that this query's own limit stopped it."""
        largest = replace(self, seconds=math.ceil(deadline_seconds()), mebibytes=_MOST_MEBIBYTES)
        took, used = (
            re.search(each, remark) for each in (r"after (\d{1,9}) seconds", r"(\d{1,9}) MB of RAM")
        )
        too_slow = took and self.seconds <= int(took[1]) < largest.seconds
        too_large = used and int(used[1]) < _MOST_MEBIBYTES
        return largest if (too_slow or too_large) and largest != self else None

    @property
    def has_buildings(self) -> bool:
        return not self.main_roads and self.region.km2 <= MAX_KM2_BUILDINGS

    @property
    def water_within(self) -> Bounds:
        return frame_around(self.region.outline.bounds)

    @property
    def text(self) -> str:
        corners = shapely.get_coordinates(self.region.outline.exterior)
        inside = f"(poly:'{' '.join(f'{lat:.6f} {lon:.6f}' for lon, lat in corners)}')"
        classes = "|".join(MAIN_CLASSES if self.main_roads else CLASS_DEFAULTS)
        return (
            f"[out:json][timeout:{self.seconds}][maxsize:{self.mebibytes * _MEBIBYTE}];"
            f'way["highway"~"^({classes})$"]{inside}->.roads;'
            '(.roads;node(w.roads);rel(bw.roads)["type"~"^restriction"];);out;'
            + self._water()
            + f'nwr["building"]{inside};out tags center;' * self.has_buildings
        )

    def _water(self) -> str:
        """Shores are cut off a little outside the frame, so that a great lake is not fetched whole."""
        west, south, east, north = self.water_within
        edges = np.clip(
            [south - 1e-3, west - 1e-3, north + 1e-3, east + 1e-3], (-90, -180) * 2, (90, 180) * 2
        )
        box = f"({','.join(f'{edge:.5f}' for edge in edges)})"
        wanted = (
            f'{"wr" if kind == "area" else "way"}["{key}"="{value}"]{box};'
            for (key, value), kind in WATER_KINDS.items()
            if kind != "area" or self.region.km2 <= MAX_KM2
        )
        return f"({''.join(wanted)});out geom{box};"
