"""An SVG sheet on which a network's nodes, curved arcs and labels are drawn. Points are complex numbers."""

import cmath
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from ..model import Network
from .layout import Layout

NODE_RADIUS = 25.0
_LABEL_HEIGHT = 27.0
_LETTER_WIDTH = 10.6
_LANE_GAP = 46.0
_CAPTION_SPOTS = (41j, -41j, -38 + 33j, -38 - 33j, 38 + 33j, 38 - 33j)
_LABEL_SPOTS = (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82)


@dataclass(frozen=True)
class Curve:
    """A quadratic Bézier curve."""

    start: complex
    control: complex
    end: complex

    def at(self, share: float) -> complex:
        return (1 - share) ** 2 * self.start + 2 * share * (1 - share) * self.control + share**2 * self.end

    def flipped(self) -> "Curve":
        return Curve(self.end, self.control, self.start)

    def shifted(self, distance: float) -> "Curve":
        by = 1j * _unit(self.end - self.start) * distance
        return Curve(self.start + by, self.control + by, self.end + by)

    def shortened(self, at_start: float, at_end: float) -> "Curve":
        start = self.start + _unit(self.control - self.start) * at_start
        return Curve(start, self.control, self.end + _unit(self.control - self.end) * at_end)

    @property
    def path(self) -> str:
        return f"M{_xy(self.start)}Q{_xy(self.control)} {_xy(self.end)}"


@dataclass(frozen=True)
class Stroke:
    curve: Curve
    style: str
    label: str
    width: float = 2.5
    two_headed: bool = False
    tooltip: str = ""


@dataclass(frozen=True)
class Role:
    style: str
    """One of "source", "sink" and "depot", or empty."""
    caption: str


def curves_between(layout: Layout, ends: Sequence[tuple[int, int]]) -> list[Curve]:
    """One curve for each (tail, head), fanned out where several join the same two nodes."""
    bundles: dict[tuple[int, int], list[int]] = defaultdict(list)
    for index, (tail, head) in enumerate(ends):
        bundles[min(tail, head), max(tail, head)].append(index)
    curves = {}
    for (low, high), members in bundles.items():
        a, b = complex(layout.points[low]), complex(layout.points[high])
        across = 1j * _unit(b - a)
        gap = min(_LANE_GAP * (1 + 0.45 * across.real**2), 0.3 * abs(b - a), 230 / len(members))
        for place, index in enumerate(sorted(members, key=lambda index: ends[index][0] == low)):
            control = (a + b) / 2 + across * 1.6 * gap * (place - (len(members) - 1) / 2)
            curve = Curve(a, control, b).shortened(NODE_RADIUS + 4, NODE_RADIUS + 4)
            curves[index] = curve if ends[index][0] == low else curve.flipped()
    return [curves[index] for index in range(len(ends))]


def draw(
    network: Network,
    layout: Layout,
    roles: Mapping[str, Role],
    strokes: Sequence[Stroke],
    title: str,
    overlay: str = "",
) -> str:
    """`roles` is by node id. `overlay` goes between arcs and labels."""
    nodes = [
        _node(name, complex(point), roles.get(name, Role("", "")), strokes)
        for name, point in zip(network.nodes, layout.points, strict=True)
    ]
    arrows = [_arrow(stroke) for stroke in sorted(strokes, key=lambda stroke: stroke.width)]
    return (
        f'<svg class="diagram" viewBox="0 0 {layout.width:.0f} {layout.height:.0f}" role="img" '
        f'aria-label="{escape(title)}">{"".join([*arrows, overlay, *nodes, *_labels(layout, strokes)])}</svg>'
    )


def _arrow(stroke: Stroke) -> str:
    curve, size = stroke.curve, 12 + 1.3 * stroke.width
    heads = ""
    for each in (curve, curve.flipped())[: 1 + stroke.two_headed]:
        back = _unit(each.control - each.end) * size
        corners = (each.end, each.end + back * (1 + 0.48j), each.end + back * (1 - 0.48j))
        heads += f'<polygon points="{" ".join(map(_xy, corners))}"/>'
    path = curve.shortened((size - 2) * stroke.two_headed, size - 2).path
    lines = f'<path d="{path}" stroke-width="{stroke.width:.1f}"/>'
    if stroke.style == "saved":
        lines = f'<path class="casing" d="{path}" stroke-width="{stroke.width + 3:.1f}"/>{lines}'
    if stroke.style == "reversed":
        lines += f'<path class="stripe" d="{path}"/>'
    tooltip = escape(stroke.tooltip or stroke.label)
    return f'<g class="arc {stroke.style}"><title>{tooltip}</title>{lines}{heads}</g>'


def _node(name: str, point: complex, role: Role, strokes: Sequence[Stroke]) -> str:
    short = name if len(name) <= 6 else name[:5] + "…"
    size = min(27, 78 / max(len(short), 1))
    caption = ""
    if role.caption:
        ends = [
            (curve.start, curve.control) for each in strokes for curve in (each.curve, each.curve.flipped())
        ]
        ways = [control - point for start, control in ends if abs(start - point) < NODE_RADIUS + 5]
        # The first spot that is clear of the arcs that meet here, or else the clearest.
        spot = max(_CAPTION_SPOTS, key=lambda at: min([0.9, *(abs(cmath.phase(way / at)) for way in ways)]))
        caption = f'<text class="role" x="{spot.real}" y="{spot.imag}">{escape(role.caption)}</text>'
    return (
        f'<g class="node {role.style}" transform="translate({_xy(point)})">'
        f'<title>{escape(name)}</title><circle r="{NODE_RADIUS}"/>'
        f'<text font-size="{size:.0f}">{escape(short)}</text>{caption}</g>'
    )


def _labels(layout: Layout, strokes: Sequence[Stroke]) -> list[str]:
    """Each label slides along its own arc to where it covers the least."""
    labelled = [stroke for stroke in strokes if stroke.label]
    if not labelled:
        return []
    widths = np.array([len(each.label) * _LETTER_WIDTH + 8 for each in labelled])
    spots = np.array([[each.curve.at(share) for share in _LABEL_SPOTS] for each in labelled])
    ink = np.array([[each.curve.at(step / 12) for step in range(13)] for each in labelled])

    def covered(index: int, others: np.ndarray, width: np.ndarray | float, height: float) -> np.ndarray:
        apart = spots[index][:, None] - others
        wide = np.maximum((widths[index] + width) / 2 - abs(apart.real), 0)
        return (wide * np.maximum((_LABEL_HEIGHT + height) / 2 - abs(apart.imag), 0)).sum(axis=1)

    fixed = [
        np.arange(len(_LABEL_SPOTS)) * 4
        + 3 * covered(index, layout.points, 2 * NODE_RADIUS + 26, 2 * NODE_RADIUS + 26)
        + covered(index, np.delete(ink, index, axis=0).ravel(), 8, 8) / 3
        for index in range(len(labelled))
    ]
    places = spots[:, 0].copy()
    for _ in range(4):
        for index in range(len(labelled)):
            crowd = covered(index, np.delete(places, index), np.delete(widths, index) + 8, _LABEL_HEIGHT + 6)
            places[index] = spots[index][np.argmin(fixed[index] + 4 * crowd)]
    return [
        f'<g class="label {stroke.style}" transform="translate({_xy(place)})"><rect x="{-width / 2:.1f}" '
        f'y="{-_LABEL_HEIGHT / 2}" width="{width:.1f}" height="{_LABEL_HEIGHT}" rx="8"/>'
        f"<text>{escape(stroke.label)}</text></g>"
        for stroke, place, width in zip(labelled, places, widths, strict=True)
    ]


def _unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def _xy(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"
