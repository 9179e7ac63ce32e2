"""Labels on a map, each put where there is still room."""

import math
from collections import defaultdict
from collections.abc import Collection

import numpy as np
import shapely
from markupsafe import Markup

from ...model.arrays import Floats
from .svg import element, outline, stroke, text
from .svg_frame import Frame, point_along

_DIRECTIONS = np.array([(math.sin(turn), -math.cos(turn)) for turn in np.radians(np.arange(20, 380, 20))])
_MOST_STREET_NAMES = 22


class Labels:
    """First come, first placed. One that finds no room is left out."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        width, height = frame.size
        # Boxes to keep clear of, as centres and half sizes; to begin with, the scale bar and north arrow.
        self._taken = np.array([[65, height - 18, 65, 18], [width - 20, 26, 14, 24]], dtype=float)
        self._under: list[Markup] = []
        self._over: list[Markup] = []

    def markup(self) -> Markup:
        return Markup().join([*self._under, *self._over])

    def reserve(self, centres: Floats, half: Floats | float) -> None:
        centres = np.reshape(centres, (-1, 2))
        self._taken = np.vstack([self._taken, np.hstack([centres, np.broadcast_to(half, centres.shape)])])

    def reserve_lines(self, lines: list[Floats]) -> None:
        points = shapely.get_coordinates(shapely.segmentize([shapely.linestrings(line) for line in lines], 6))
        self.reserve(np.unique(points[self._frame.shows(points)] // 4 * 4 + 2, axis=0), 2)

    def cover(self, at: Floats, half: float, shape: Markup) -> None:
        """Draw a shape above all leader lines."""
        self.reserve(at, half)
        self._over.append(shape)

    def badge(
        self,
        words: str,
        at: Floats,
        fill: str,
        ink: str,
        *,
        reach: float = 70,
        gap: float = 0,
        centred: bool = False,
    ) -> None:
        """Near `at`, on a leader line that stops `gap` short of it; or right on it if `centred` and free."""
        if not self._frame.shows(at):
            return
        half, colour = np.array([max(8.0, 4 + 3.3 * len(words)), 8.0]), self._frame.colours.text
        spots = np.vstack([at + _DIRECTIONS * (half + away) for away in np.arange(7, reach, 7)])
        spots = np.vstack([at, spots]) if centred else spots
        free = self._free(spots, half)
        if not free.any():
            return
        spot = spots[free.argmax()]
        self.reserve(spot, half)
        start = at + (spot - at) * gap / max(np.hypot(*(spot - at)), 1)
        x, y = spot - half
        self._under.append(stroke(outline(np.array([start, spot])), colour, 0.8))
        self._over += [
            element(
                "rect",
                x=x,
                y=y,
                width=2 * half[0],
                height=16,
                rx=8,
                fill=fill,
                stroke=colour,
                stroke_width=0.8,
            ),
            text(words, spot[0], spot[1], ink, font_size=10.5, font_weight=700),
        ]

    def street_names(self, first: Collection[str]) -> None:
        """Those in `first`, then the longest streets in view."""
        frame = self._frame
        pieces = defaultdict(list)
        for name, line in zip(frame.network.street[frame.arcs_in_view], frame.lines_in_view, strict=True):
            if name:
                pieces[name].append(line)
        streets = {name: shapely.multilinestrings(lines) for name, lines in pieces.items()}
        wanted = sorted(streets, key=lambda name: (name not in first, -streets[name].length))
        for name in wanted[:_MOST_STREET_NAMES]:
            runs = shapely.get_parts(shapely.line_merge(shapely.union_all(streets[name])))
            if len(runs):
                self._street_name(name, shapely.get_coordinates(max(runs, key=lambda run: run.length)))

    def _street_name(self, name: str, line: Floats) -> None:
        colours, width = self._frame.colours, 4.9 * len(name)
        length = shapely.linestrings(line).length
        if length < 0.6 * width:
            return
        for share in (0.5, 0.3, 0.7):
            ends = [
                point_along(line, float(np.clip(share + side * width / length, 0, 1))) for side in (-0.5, 0.5)
            ]
            left, right = sorted(ends, key=lambda point: point[0])
            if (chord := np.hypot(*(right - left))) < 0.5 * width:
                continue
            along = (right - left) / chord
            for offset in (-7, 7, -13, 13):
                x, y = middle = (left + right) / 2 + offset * along[::-1] * (-1, 1)
                letters = middle + np.arange(-width / 2, width / 2 + 1, 5)[:, None] * along
                if self._free(letters, np.full(2, 3.5)).all():
                    self.reserve(letters, 4.5)
                    style = {"font_size": 9, "stroke": colours.background, "stroke_width": 2.5}
                    turn = f"rotate({math.degrees(math.atan2(along[1], along[0])):.0f} {x:.1f} {y:.1f})"
                    self._under.append(
                        text(
                            name, x, y, colours.muted, "middle", transform=turn, paint_order="stroke", **style
                        )
                    )
                    return

    def _free(self, spots: Floats, half: Floats) -> np.ndarray:
        """Per spot, whether a box of this half size fits there."""
        taken = self._taken
        for axis, (low, high) in enumerate(zip(spots.min(axis=0), spots.max(axis=0), strict=True)):
            reach = taken[:, axis + 2] + half[axis] + 1
            taken = taken[(taken[:, axis] + reach > low) & (taken[:, axis] - reach < high)]
        x, y, half_width, half_height = taken.T
        clash = np.abs(spots[:, :1] - x) < half_width + half[0] + 1
        clash &= np.abs(spots[:, 1:] - y) < half_height + half[1] + 1
        inside = (spots > half) & (spots < self._frame.size - half)
        return ~clash.any(axis=1) & inside.all(axis=1)
