"""A small picture of a layer over the roads, which shows at once whether it lies in the right place."""

import numpy as np
import shapely

from contraflow.model import Network
from contraflow.model.arrays import Floats
from contraflow.model.geometry import locator
from contraflow.readers.gis.layer import Layer, simple_parts

SIZE = 300
MOST_SHAPES = 3000
_GREY = "#8a93a0"
_COLOURS = {"danger": "#d55e00", "safe": "#009e73", "shelter": "#009e73", "closed": "#cc3377"}


def sketch(network: Network, whole: Layer, chosen: Layer | None, role: str) -> str:
    """SVG, with no text of the user's."""
    project = locator(network).project
    nodes = project(network.xy)
    middle = (nodes.min(axis=0) + nodes.max(axis=0)) / 2
    scale = 0.9 * SIZE / (float(np.ptp(nodes, axis=0).max()) or 1)

    def to_pixels(points: Floats) -> Floats:
        return (project(points) - middle) * (scale, -scale) + SIZE / 2

    ends = to_pixels(network.xy).round().astype(int)
    pairs = np.sort(np.column_stack([network.tail, network.head]), axis=1)
    strokes = np.unique(ends[pairs].reshape(-1, 4), axis=0)
    roads = "".join(f"M{a} {b}L{c} {d}" for a, b, c, d in strokes.tolist() if (a, b) != (c, d))
    shapes = _drawn(shapely.transform(whole.geometries, to_pixels), _GREY, 0.1)
    if chosen is not None:
        shapes += _drawn(shapely.transform(chosen.geometries, to_pixels), _COLOURS[role], 0.4)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {SIZE} {SIZE}">'
        f'<path d="{roads}" stroke="{_GREY}" stroke-width="0.6" fill="none"/>{shapes}'
        f'<rect width="{SIZE}" height="{SIZE}" fill="none" stroke="{_GREY}" stroke-opacity="0.5"/></svg>'
    )


def _drawn(geometries: np.ndarray, colour: str, opacity: float) -> str:
    parts = simple_parts(geometries)[0]
    parts = parts[shapely.intersects(shapely.envelope(parts), shapely.box(0, 0, SIZE, SIZE))][:MOST_SHAPES]
    marks = []
    for part in shapely.simplify(parts, 0.5):
        if isinstance(part, shapely.Point):
            marks.append(f'<circle cx="{part.x:.0f}" cy="{part.y:.0f}" r="4" fill-opacity="{2 * opacity}"/>')
        elif isinstance(part, shapely.Polygon):
            marks.append(f'<path d="{"Z".join(map(_path, shapely.get_rings(part)))}Z"/>')
        else:
            marks.append(f'<path d="{_path(part)}" fill="none" stroke-width="2.5"/>')
    style = f'fill="{colour}" stroke="{colour}" fill-opacity="{opacity}" fill-rule="evenodd"'
    return f"<g {style}>{''.join(marks)}</g>"


def _path(line: shapely.Geometry) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in shapely.get_coordinates(line).tolist())
