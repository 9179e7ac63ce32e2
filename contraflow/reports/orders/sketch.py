"""A post's junction as a small picture, with the letters of its card."""

import numpy as np
import shapely
from markupsafe import Markup
from shapely.ops import substring

from ...model import Plan, Scenario
from ...model.arrays import Floats
from ..drawing.palette import LIGHT
from ..drawing.svg import element, outline, picture, stroke, text
from ..drawing.svg_frame import point_along
from ..places import Places
from .cards import Card

SIZE = 170
NO_ENTRY = "#c8102e"
_REACH, _LEAST_METRES = 62.0, 45.0


def sketch(scenario: Scenario, plan: Plan, card: Card) -> Markup:
    """Needs a network with positions. North is up, and short arms are drawn out to the edge."""
    network, places, nodes = scenario.network, Places(scenario.network), list(card.nodes)
    spots = places.plane(network.xy[nodes])
    middle = (spots.min(axis=0) + spots.max(axis=0)) / 2
    lines = [places.plane(arm.line) - middle for arm in card.arms]
    radius = _LEAST_METRES + np.hypot(*(spots - middle).T).max()
    if not network.geographic:
        radius = min((np.hypot(*line[-1]) for line in lines), default=1.0) or 1.0
    scale = np.array([1, -1]) * _REACH / radius
    turned, saved = set(plan.reversed_arcs), set(plan.saved_arcs)

    within = np.flatnonzero(np.isin(network.tail, nodes) & np.isin(network.head, nodes))
    inner = [(places.plane(network.shape(arc)) - middle) * scale + SIZE / 2 for arc in within.tolist()]
    under, over = [stroke(outline(*inner), LIGHT.road, 7, stroke_linecap="round")], []
    taken: list[Floats] = []
    for arm, points in zip(card.arms, lines, strict=True):
        line = _to_the_edge(points * scale) + SIZE / 2
        used = arm.letter in card.entering | card.leaving
        colour = LIGHT.reversed if turned & {*arm.arcs} else LIGHT.flow if used else LIGHT.road
        if saved & {*arm.arcs}:
            under[:0] = [
                stroke(outline(line), LIGHT.casing, 13),
                stroke(outline(line), LIGHT.saved_path, 11.5),
            ]
        if colour != LIGHT.road or not saved & {*arm.arcs}:
            under.append(stroke(outline(line), colour, 5.5, stroke_linecap="round"))
        if arm.letter in card.leaving:
            over.append(_arrow(line, 0.85))
        if arm.letter in card.entering:
            over.append(_arrow(line[::-1], 0.5 if arm.letter in card.leaving else 0.25))
        if arm.letter in card.blocked:
            x, y = point_along(line, 0.4)
            over.append(element("circle", cx=x, cy=y, r=6.5, fill=NO_ENTRY, stroke=LIGHT.background))
            over.append(stroke(f"M{x - 4:.1f} {y:.1f}h8", LIGHT.background, 2.4))
        x, y = _clear_of(taken, line[-1])
        over.append(element("circle", cx=x, cy=y, r=7.5, fill=LIGHT.background, stroke=LIGHT.text))
        over.append(text(arm.letter, x, y, LIGHT.text, font_size=10.5, font_weight=700))
    if network.geographic:
        over.append(element("path", d="M9 16l4 13l-4 -3l-4 3z", fill=LIGHT.text))
        over.append(text("N", 9, 8, LIGHT.text, font_size=10, font_weight=700))
    return picture(f"Sketch of {card.label}", SIZE, SIZE, *under, *over)


def _to_the_edge(points: Floats) -> Floats:
    """The line until it leaves the circle, or straight on to there."""
    line = shapely.get_coordinates(
        shapely.segmentize(substring(shapely.linestrings(points), 0, 2 * _REACH), 2)
    )
    outside = np.flatnonzero(np.hypot(*line.T) >= _REACH)
    if len(outside):
        return line[: max(outside[0], 1) + 1]
    step = line[-1] - line[max(len(line) - 8, 0)]
    step = step / length if (length := np.hypot(*step)) else np.array([0.0, -1.0])
    ahead = line[-1] @ step
    return np.vstack([line, line[-1] + step * (np.sqrt(ahead**2 + _REACH**2 - line[-1] @ line[-1]) - ahead)])


def _arrow(line: Floats, share: float) -> Markup:
    back, tip = point_along(line, share - 0.1), point_along(line, share + 0.1)
    along = (tip - back) / (np.hypot(*(tip - back)) or 1.0)
    side, back = 6 * along[::-1] * (-1, 1), tip - 12 * along
    d = outline(np.array([tip, back + side, back - side])) + "z"
    return element("path", d=d, fill=LIGHT.text, stroke=LIGHT.background, stroke_width=0.8)


def _clear_of(taken: list[Floats], end: Floats) -> Floats:
    """A place for a letter just beyond the end of its arm, moved round the circle if another is there."""
    angle = np.arctan2(*(end - SIZE / 2)[::-1])
    for turn in (0, 0.1, -0.1, 0.2, -0.2, 0.3, -0.3):
        spot = SIZE / 2 + (_REACH + 11) * np.array([np.cos(angle + turn), np.sin(angle + turn)])
        if all(np.hypot(*(spot - other)) >= 15 for other in taken):
            break
    taken.append(spot)
    return spot
