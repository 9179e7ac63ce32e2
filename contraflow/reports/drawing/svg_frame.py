"""A map's frame: what it shows, and where things land on it."""

from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from markupsafe import Markup

from ...model import Network
from ...model.arrays import Bools, Floats, Ints
from ...model.geometry import arc_points
from ..places import plane_factors
from ..words import distance
from .axes import round_step
from .palette import LIGHT, Palette
from .svg import element, outline, stroke, text

_MARGIN = 44
_LEAST_METRES = 400.0


class Frame:
    """Shows `extent` as large as fits, with north or the y axis up."""

    def __init__(
        self,
        network: Network,
        extent: Floats,
        width: int,
        height: int,
        colours: Palette = LIGHT,
        margin: int = _MARGIN,
    ) -> None:
        self.network, self.colours, self.size = network, colours, np.array([width, height])
        self._factors = plane_factors(network)
        low, high = extent.min(axis=0) * self._factors, extent.max(axis=0) * self._factors
        least = _LEAST_METRES if network.geographic else 0.02 * np.ptp(network.xy, axis=0).max() or 1.0
        self.at_closest = bool((high - low <= least).all())
        self.scale = float(((self.size - 2 * margin) / np.maximum(high - low, least)).min())
        self._centre = (low + high) / 2

    def place(self, points: Floats) -> Floats:
        return (points * self._factors - self._centre) * (self.scale, -self.scale) + self.size / 2

    def shows(self, points: Floats) -> Bools:
        return np.asarray(((points >= 0) & (points <= self.size)).all(axis=-1))

    @cached_property
    def arcs_in_view(self) -> Ints:
        points, arcs = self._points
        firsts = np.flatnonzero(np.diff(arcs, prepend=-1))
        low, high = np.minimum.reduceat(points, firsts), np.maximum.reduceat(points, firsts)
        return np.flatnonzero(((high >= 0) & (low <= self.size)).all(axis=1))

    @cached_property
    def lines_in_view(self) -> np.ndarray:
        points, arcs = self._points
        shown = np.isin(arcs, self.arcs_in_view)
        lines = shapely.linestrings(points[shown], indices=np.searchsorted(self.arcs_in_view, arcs[shown]))
        return shapely.simplify(shapely.normalize(lines), 0.4, preserve_topology=False)

    @cached_property
    def _points(self) -> tuple[Floats, Ints]:
        points, arcs = arc_points(self.network)
        return self.place(points), arcs

    def roads(self) -> Markup:
        """Every road in view, each two-way road once, with no more points than can be seen."""
        points, owners = shapely.get_coordinates(self.lines_in_view, return_index=True)
        values = list(map(str, points.round(1).ravel().tolist()))
        starts = (2 * np.flatnonzero(np.diff(owners, prepend=-1, append=-1))).tolist()
        shapes = dict.fromkeys("M" + " ".join(values[start:end]) for start, end in pairwise(starts))
        return stroke("".join(shapes), self.colours.road, 0.6 if len(shapes) > 2000 else 1.1)

    def water(self) -> Markup:
        water, colour, (width, height) = self.network.water, self.colours.water, self.size

        def in_view(shapes: tuple[shapely.Geometry, ...]) -> np.ndarray:
            placed = shapely.transform(np.array(shapes, dtype=object), self.place)
            seen = shapely.clip_by_rect(placed, -5, -5, width + 5, height + 5)
            return shapely.get_parts(shapely.simplify(seen, 0.4))

        shores = map(shapely.get_coordinates, shapely.get_rings(in_view(water.areas)))
        rivers = map(shapely.get_coordinates, in_view(water.rivers))
        areas = element("path", d=outline(*shores), fill=colour, fill_rule="evenodd")
        return areas + stroke(outline(*rivers), colour, 3)

    def scale_and_north(self) -> Markup:
        if not self.network.geographic:
            return Markup()
        (width, height), colours = self.size.tolist(), self.colours
        metres = round_step(45 / self.scale)
        length = metres * self.scale
        return Markup().join(
            [
                element("rect", x=6, y=height - 34, width=length + 16, height=28, fill=colours.background),
                stroke(f"M14 {height - 17}v5h{length:.1f}v-5", colours.text, 1.5),
                text(distance(metres).replace(".0 ", " "), 14 + length / 2, height - 24, colours.text),
                element("path", d=f"M{width - 20} 24l6 20l-6 -5l-6 5z", fill=colours.text),
                text("N", width - 20, 14, colours.text, font_weight=700),
            ]
        )


def beside(line: Floats, offset: float) -> Floats:
    """The line moved to its right, so that the two directions of a road do not hide each other."""
    line = shapely.get_coordinates(shapely.simplify(shapely.linestrings(line), 0.3))
    along = np.gradient(line, axis=0)
    along /= np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    return line + offset * along[:, ::-1] * (-1, 1)


def point_along(line: Floats, share: float) -> Floats:
    so_far = np.concatenate([[0], np.hypot(*np.diff(line, axis=0).T).cumsum()])
    return np.array([np.interp(share * so_far[-1], so_far, values) for values in line.T])


def arrows(frame: Frame, line: Floats, fill: str, edge: str) -> Markup:
    """Arrowheads along a line, unless it is too short to show one."""
    length = shapely.linestrings(line).length
    if length < 18:
        return Markup()
    count, heads = max(1, int(length / 70)), []
    for share in (np.arange(count) + 0.5) / count:
        back, tip = (point_along(line, share + step / length) for step in (-5.5, 5.5))
        side = 0.48 * (tip - back)[::-1] * (-1, 1)
        if frame.shows(tip):
            heads.append(outline(np.array([tip, back + side, back - side])) + "z")
    return element("path", d="".join(heads), fill=fill, stroke=edge, stroke_width=0.8)
