"""The lesson's charts, as SVG with type large enough for a projector."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from ..model import Front, Plan
from ..reports.drawing.axes import Axis, time_axis
from ..reports.words import duration, number
from .lesson import slower
from .sweep import Sweep

_LETTER_WIDTH = 8.2


@dataclass(frozen=True)
class Dot:
    length: float
    time: float
    style: str
    """One of "front", "dominated", "unknown" and "dropped"."""
    label: str = ""
    pick: int | None = None
    """What a click on it chooses."""
    chosen: bool = False


@dataclass(frozen=True)
class _Frame:
    """The plotting area in pixels, and what its edges stand for."""

    across: Axis
    up: Axis
    left: float
    right: float
    top: float
    bottom: float

    def x(self, length: float) -> float:
        share = (length - self.across.low) / (self.across.high - self.across.low)
        return round(self.left + share * (self.right - self.left), 1)

    def y(self, time: float) -> float:
        share = (time - self.up.low) / (self.up.high - self.up.low)
        return round(self.bottom - share * (self.bottom - self.top), 1)


class _Labels:
    """Remembers what has been written where, so that nothing is written over it."""

    def __init__(self, frame: _Frame, dots: Sequence[Dot], lines: Sequence[float]) -> None:
        self._frame, self._lines = frame, [frame.y(time) for time in lines]
        self._taken = [(frame.x(dot.length), frame.y(dot.time), 16.0 + 14 * dot.chosen) for dot in dots]

    def write(
        self, words: str, style: str, spots: Sequence[tuple[float, float]], *, must: bool = False
    ) -> str:
        """Centred on the first free spot, off the lines if possible. With none, left out unless it `must`."""
        wide = len(words) * _LETTER_WIDTH
        spots = sorted(spots, key=lambda spot: any(abs(spot[1] - line) < 11 for line in self._lines))
        free = [
            (x, y)
            for x, y in spots
            if self._frame.left - 20 <= x - wide / 2 <= self._frame.right - wide
            and all(
                abs(x - a) > (wide + w) / 2 or abs(y - b) > max(17, min(w, 30) * 0.7)
                for a, b, w in self._taken
            )
        ]
        if not words or not (free or must):
            return ""
        x, y = (free or spots)[0]
        self._taken.append((x, y, wide))
        return _text(round(x, 1), y, words, style)

    def write_along(self, words: str, style: str, y: float) -> str:
        half = len(words) * _LETTER_WIDTH / 2
        first, last = self._frame.left + half, self._frame.right - half - 1
        return self.write(
            words, style, [(first + (last - first) * step / 6, y) for step in range(7)], must=True
        )


def scatter(
    front: Front,
    dots: Sequence[Dot],
    size: tuple[int, int],
    *,
    epsilon: float | None = None,
    chord: tuple[Plan, Plan] | None = None,
) -> str:
    """Length against time. `chord` is a pair of plans to join by a straight line."""
    frame = _frame(front, dots, size)
    lines = [time for time in (front.full_contraflow_time, front.no_contraflow_time) if time is not None]
    x, y, labels = frame.x, frame.y, _Labels(frame, dots, lines)
    parts = _axes(frame)
    if epsilon is not None:
        parts += _limit(frame, labels, epsilon, duration(front.scenario.network, epsilon, precise=True))
    parts += _baselines(frame, labels, front)
    if best := sorted((dot.length, dot.time) for dot in dots if dot.style == "front"):
        stairs = "".join(f"H{x(length)}V{y(time)}" for length, time in best[1:])
        parts.append(f'<path class="stairs" d="M{x(best[0][0])},{y(best[0][1])}{stairs}"/>')
    if chord:
        a, b = chord
        parts.append(
            _line(x(a.path_length), y(a.quickest_time), x(b.path_length), y(b.quickest_time), "hull")
        )
    return _svg(*size, "Saved paths by length and quickest time", parts + _dots(frame, labels, dots))


def _frame(front: Front, dots: Sequence[Dot], size: tuple[int, int]) -> _Frame:
    network, (width, height) = front.scenario.network, size
    full, unreversed = front.full_contraflow_time, front.no_contraflow_time
    lengths = [dot.length for dot in dots] or [front.plans[0].path_length]
    top = max([full, *(dot.time for dot in dots)])
    # A far-off baseline would squash the points, so it is then named but not drawn.
    if unreversed is not None and (unreversed - full <= 1.6 * (top - full) or not slower(top, full)):
        top = max(top, unreversed)
    span = top - full if top - full > 1e-6 * full else 0.2 * full
    margin = 0.17 * (max(lengths) - min(lengths)) or 0.7 * lengths[0] or 1
    across = time_axis(
        network, max(min(lengths) - margin, 0), max(lengths) + margin, 4 if network.road_units else 8
    )
    room = 28 * span / (height - 110)
    up = time_axis(network, full - room, full + span + room, most=height // 40)
    return _Frame(across, up, 36 + 8 * max(map(len, up.ticks.values()), default=1), width - 6, 6, height - 48)


def _axes(frame: _Frame) -> list[str]:
    left, right, top, bottom = frame.left, frame.right, frame.top, frame.bottom
    parts = []
    for time, words in frame.up.ticks.items():
        y = frame.y(time)
        parts += [_line(left, y, right, y, "grid"), _text(left - 7, y, words, "tick end")]
    for length, words in frame.across.ticks.items():
        x = frame.x(length)
        parts += [_line(x, top, x, bottom, "grid"), _text(x, bottom + 15, words, "tick")]
    return [
        *parts,
        f'<path class="axis" d="M{left},{top}V{bottom}H{right}"/>',
        _text((left + right) / 2, bottom + 38, "Length of the saved path, ψ₁", "tick"),
        f'<g transform="rotate(-90)">{_text(-(top + bottom) / 2, 10, "Quickest time, ψ₂", "tick")}</g>',
    ]


def _baselines(frame: _Frame, labels: _Labels, front: Front) -> list[str]:
    network, full, unreversed = front.scenario.network, front.full_contraflow_time, front.no_contraflow_time
    parts = [
        _line(frame.left, frame.y(full), frame.right, frame.y(full), "full"),
        labels.write_along(f"full contraflow, {duration(network, full)}", "full", frame.y(full) + 15),
    ]
    if unreversed is None:
        return parts
    words, y = f"no contraflow, {duration(network, unreversed)}", frame.y(unreversed)
    if y < frame.top + 20:
        return [*parts, labels.write_along(f"↑ {words}", "none", frame.top + 10)]
    return [*parts, _line(frame.left, y, frame.right, y, "none"), labels.write_along(words, "none", y - 12)]


def _limit(frame: _Frame, labels: _Labels, epsilon: float, value: str) -> list[str]:
    edge, top, bottom = min(max(frame.x(epsilon), frame.left), frame.right), frame.top, frame.bottom
    words = f"ε = {value}" + " →" * (edge == frame.right)
    side = len(words) * _LETTER_WIDTH / 2 + 10
    spots = [(edge + way * side, y) for y in (top + 60, top + 100, top + 140) for way in (-1, 1)]
    return [
        f'<rect class="barred" x="{edge}" y="{top}" width="{frame.right - edge:.1f}" '
        f'height="{bottom - top}"/>',
        _line(edge, top, edge, bottom, "epsilon") * (edge < frame.right),
        labels.write(words, "epsilon", spots, must=True),
    ]


def _dots(frame: _Frame, labels: _Labels, dots: Sequence[Dot]) -> list[str]:
    """Paths with the same point share one dot. The front is labelled first and drawn last."""
    shared: dict[tuple[float, float], list[Dot]] = defaultdict(list)
    for dot in sorted(dots, key=lambda dot: (not dot.chosen, dot.style != "front", dot.style == "unknown")):
        shared[frame.x(dot.length), frame.y(dot.time)].append(dot)
    parts = []
    for (x, y), (dot, *others) in shared.items():
        names = [each.label for each in (dot, *others) if each.label]
        label = dot.label + f" +{len(names) - 1}" * (len(names) > 1)
        side = len(label) * _LETTER_WIDTH / 2 + (18 if dot.chosen or dot.style == "dropped" else 11)
        around = ((side, -13), (side, 4), (-side, 13), (0, -26), (-side, -13), (0, 26))
        parts.append(labels.write(label, f"name {dot.style}", [(x + dx, y + dy) for dx, dy in around]))
        pick = "" if dot.pick is None else f' data-pick="{dot.pick}"'
        marks = '<circle class="ring" r="14"/>' * dot.chosen + '<circle class="mark" r="8.5"/>'
        marks += '<path d="M-12,-12L12,12M-12,12L12,-12"/>' * (dot.style == "dropped")
        parts.append(
            f'<g class="dot {dot.style}" transform="translate({x},{y})"{pick}>'
            f'<title>{escape(", ".join(names))}</title><circle class="target" r="11"/>{marks}</g>'
        )
    return parts[::-1]


def sweep_chart(result: Sweep, supply: float) -> str:
    """One bar for each stretch of Q over which a path is on the front."""
    lengths = sorted({stretch.length for stretch in result.stretches})
    width, left, row = 520, 14, 46
    low, right = row * len(lengths) + 30, width - 24
    first, last = result.supplies[0], result.supplies[-1]

    def x(value: float) -> float:
        return round(left + math.log(value / first) / math.log(last / first) * (right - left), 1)

    parts = []
    for value in (each for each in result.supplies if f"{each:.6e}"[:8] in ("1.000000", "3.000000")):
        parts += [
            _line(x(value), 24, x(value), low, "grid"),
            _text(x(value), low + 15, _compact(value), "tick"),
        ]
    parts.append(_line(x(supply), 22, x(supply), low, "epsilon"))
    for stretch in result.stretches:
        top = 50 + row * lengths.index(stretch.length)
        wide = max(x(stretch.high) - x(stretch.low), 3)
        parts.append(
            f'<rect class="bar" x="{x(stretch.low)}" y="{top}" width="{wide:.1f}" height="14" rx="4"/>'
        )
    for index, length in enumerate(lengths):
        own = [stretch for stretch in result.stretches if stretch.length == length]
        ranges = " and ".join(_range(each.low, each.high, first, last) for each in own)
        names = " or ".join(dict.fromkeys(name for each in own for name in each.names))
        names = names if len(names) <= 36 else f"{names[:35]}…"
        parts.append(_text(left, 38 + row * index, f"{names}: {ranges}", "name front start"))
    anchor = "start" if x(supply) < 80 else "end" if x(supply) > right - 60 else ""
    parts += [
        _text(x(supply), 10, f"Q = {number(supply)}", f"epsilon {anchor}"),
        f'<path class="axis" d="M{left},{low}H{right}"/>',
        _text(width / 2, low + 38, "Supply Q (logarithmic)", "tick"),
    ]
    return _svg(width, low + 50, "The values of Q at which each path is on the front", parts)


def _compact(value: float) -> str:
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if value >= size:
            return f"{value / size:g}{letter}"
    return f"{value:g}"


def _range(low: float, high: float, first: float, last: float) -> str:
    start, end = (number(float(f"{value:.3g}")) for value in (low, high))
    if low == first:
        return "throughout" if high == last else f"up to Q ≈ {end}"
    return f"from Q ≈ {start}" + f" to {end}" * (high != last)


def _line(x1: float, y1: float, x2: float, y2: float, style: str) -> str:
    return f'<path class="{style}" d="M{x1},{y1}L{x2},{y2}"/>'


def _text(x: float, y: float, words: str, style: str) -> str:
    return f'<text class="{style}" x="{x}" y="{y}">{escape(words)}</text>'


def _svg(width: int, height: int, title: str, parts: list[str]) -> str:
    return f'<svg class="plot" viewBox="0 0 {width} {height}" aria-label="{title}">{"".join(parts)}</svg>'
