"""The sea, lakes and rivers around a network, for drawing."""

from dataclasses import dataclass

import shapely


@dataclass(frozen=True)
class Water:
    """In the network's own coordinates. It is false when there is none."""

    areas: tuple[shapely.Polygon, ...] = ()
    """The sea, lakes and wide rivers, with islands as holes. They do not overlap."""
    rivers: tuple[shapely.LineString, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.areas or self.rivers)


NO_WATER = Water()
