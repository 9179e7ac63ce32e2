"""A map's frame: where things land on it, and where its labels still find room."""

import math

import numpy as np
import shapely
from markupsafe import Markup

from ..model import Network
from ..model.arrays import Floats
from ..model.geometry import arc_points
from .axes import round_step
from .palette import Palette
from .places import Places
from .svg import element, outline, stroke, text
from .words import distance

_MARGIN = 36
_LEAST_METRES = 500.0
_DIRECTIONS = np.array([(math.sin(turn), -math.cos(turn)) for turn in np.radians(np.arange(30, 390, 30))])


class Frame:
    """Shows `extent` as large as fits, with north or the y axis up."""

    def __init__(self, network: Network, extent: Floats, width: int, height: int, colours: Palette) -> None:
        self.network, self.colours, self.size = network, colours, np.array([width, height])
        self._plane = Places(network).plane
        low, high = self._plane(extent).min(axis=0), self._plane(extent).max(axis=0)
        span = np.maximum(high - low, _LEAST_METRES if network.geographic else 1e-9)
        self._centre = (low + high) / 2
        self.scale = float(((self.size - 2 * _MARGIN) / span).min())
        # Boxes that labels keep clear of, as centres and half sizes: first the scale bar and north arrow.
        self._taken = [np.array([75, height - 18, 75, 18]), np.array([width - 20, 26, 14, 24])]

    def place(self, points: Floats) -> Floats:
        return (self._plane(points) - self._centre) * (self.scale, -self.scale) + self.size / 2

    def shows(self, point: Floats) -> bool:
        return bool(((point >= 0) & (point <= self.size)).all())

    def roads(self) -> Markup:
        """Every road in view, each two-way road once, with no more points than can be seen."""
        points, arcs = arc_points(self.network)
        lines = shapely.linestrings(self.place(points), indices=arcs)
        lines = lines[shapely.intersects(lines, shapely.box(0, 0, *self.size))]
        lines = shapely.normalize(shapely.simplify(lines, 0.4))
        points, owners = shapely.get_coordinates(lines, return_index=True)
        shapes = dict.fromkeys(map(outline, np.split(points, np.flatnonzero(np.diff(owners)) + 1)))
        return stroke("".join(shapes), self.colours.road, 0.7 if len(shapes) > 100 else 1.5)

    def reserve(self, centre: Floats, half_width: float, half_height: float) -> None:
        self._taken.append(np.array([*centre, half_width, half_height]))

    def label(self, words: str, at: Floats, fill: str, ink: str, *, reach: float = 64) -> Markup:
        """A badge near `at`, on a leader line. Empty if there is no room for it."""
        half = np.array([max(8.0, 4 + 3.3 * len(words)), 8.0])
        taken = np.array(self._taken)
        for away in np.arange(8, reach, 10):
            spots = at + _DIRECTIONS * (half + away)
            apart = np.abs(spots[:, None] - taken[:, :2]) >= taken[:, 2:] + half + 1
            free = apart.any(axis=2).all(axis=1) & ((spots >= half) & (spots <= self.size - half)).all(axis=1)
            if free.any():
                spot = spots[free.argmax()]
                self.reserve(spot, *half)
                x, y = spot - half
                edge = {"stroke": self.colours.text, "stroke_width": 0.8}
                return Markup().join(
                    [
                        stroke(outline(np.array([at, spot])), self.colours.text, 0.8),
                        element("rect", x=x, y=y, width=2 * half[0], height=16, rx=8, fill=fill, **edge),
                        text(words, spot[0], spot[1], ink, font_size=10.5, font_weight=700),
                    ]
                )
        return Markup()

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
    return shapely.get_coordinates(shapely.linestrings(line).interpolate(share, normalized=True))[0]


def arrows(line: Floats, fill: str, edge: str, spacing: float = 70) -> Markup:
    """Arrowheads along a line, unless it is too short to show one."""
    length = shapely.linestrings(line).length
    count = max(1, int(length / spacing)) if length >= 16 else 0
    heads = []
    for share in (np.arange(count) + 0.5) / max(count, 1):
        back, tip = (point_along(line, share + step / length) for step in (-5, 5))
        side = 0.48 * (tip - back)[::-1] * (-1, 1)
        heads.append(outline(np.array([tip, back + side, back - side])) + "z")
    return element("path", d="".join(heads), fill=fill, stroke=edge, stroke_width=0.9) if heads else Markup()
