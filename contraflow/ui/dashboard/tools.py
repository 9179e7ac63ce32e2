"""What a click, a drag or a drawn outline on the map does."""

from dataclasses import dataclass, replace
from typing import Any

from contraflow.model import Circle, ContraflowError, Nodes, Polygon, ScenarioError
from contraflow.model.geometry import Point, locator

from .workspace import Workspace

PLACES = ("danger", "safe", "depot")


@dataclass(frozen=True)
class Tool:
    label: str
    role: str
    hint: str
    then: str | None = None
    """The tool that takes over after one use. None stays."""
    draws: bool = False
    adds: bool = False


_CORNERS = "Click the corners of"
TOOLS = {
    "danger": Tool("Danger area", "danger", "Click the map to place the danger area (source).", "safe"),
    "safe": Tool("Safe area", "safe", "Click the map to place the safe area (sink).", "depot"),
    "depot": Tool("Depot", "depot", "Click the map to place the responders' depot.", "danger"),
    "draw_danger": Tool("Draw the danger area", "danger", f"{_CORNERS} the danger area.", "safe", draws=True),
    "draw_safe": Tool("Draw the safe area", "safe", f"{_CORNERS} the safe area.", "depot", draws=True),
    "add_safe": Tool("Add a safe area", "safe", "Click to add a safe area.", adds=True),
    "draw_more_safe": Tool(
        "Draw another safe area", "safe", f"{_CORNERS} another safe area.", draws=True, adds=True
    ),
    "close_road": Tool("Close a road", "closed", "Click a road to close it, or again to reopen it."),
    "close_area": Tool("Close an area", "closed", f"{_CORNERS} the area to close.", draws=True, adds=True),
    "fix_road": Tool("Forbid reversing a road", "closed", "Click a road to forbid or allow reversing it."),
    "lanes": Tool("Correct a road's lanes", "closed", "Click the road whose lanes are wrong."),
}


def tool_json(name: str) -> dict[str, Any]:
    tool = TOOLS[name]
    leave = "" if name in PLACES else "Cancel" if tool.then else "Done"
    return {"name": name, "role": tool.role, "hint": tool.hint, "draws": tool.draws, "leave": leave}


def receive(space: Workspace, message: dict[str, Any]) -> None:
    """Act on the events in a message from the map that have not been acted on yet."""
    # Streamlit starts the run for a quick second click while the first one's is still in here.
    with space.receiving:
        for event in message.get("events", ()):
            sender, last = space.received
            if message["sender"] == sender and event["number"] <= last:
                continue
            space.received = message["sender"], event["number"]
            try:
                _act(space, event)
            except ContraflowError as error:
                space.notice = str(error)


def set_radius(space: Workspace, role: str, radius: float) -> None:
    """Resize the role's circles. A lone junction becomes a circle, and a drawn area stays as it is."""
    network, areas = space.network, list(getattr(space.setup, role))
    for index, area in enumerate(areas):
        if isinstance(area, Nodes) and len(area.ids) == 1:
            x, y = network.xy[network.index_of(area.ids[0])].tolist()
            area = Circle((x, y))
        if isinstance(area, Circle):
            areas[index] = replace(area, radius=radius)
    space.radii[role] = radius
    space.edit(**{role: tuple(areas)})


def _act(space: Workspace, event: dict[str, Any]) -> None:
    tool = TOOLS[space.tool]
    match event:
        case {"kind": "bounds", "box": [west, south, east, north]}:
            space.bounds = west, south, east, north
            return
        case {"kind": "theme"}:
            # All that it needs is the run that follows, which draws the charts in the new colours.
            return
        case {"kind": "cancel"}:
            space.tool = _first_missing(space)
        case {"kind": "click", "point": [x, y]} if not tool.draws:
            _click(space, (x, y))
            space.tool = tool.then or space.tool
        case {"kind": "outline", "ring": ring} if tool.draws:
            _outline(space, Polygon((tuple((round(x, 6), round(y, 6)) for x, y in ring),)))
            space.tool = tool.then or space.tool
        case {"kind": "move", "role": "depot", "point": [x, y]}:
            _place_depot(space, (x, y))
        case {"kind": "move", "role": "danger" | "safe" as role, "index": index, "point": [x, y]}:
            _change_circle(space, role, index, centre=_snapped(space, (x, y)))
        case {"kind": "resize", "role": "danger" | "safe" as role, "index": index, "radius": radius}:
            _change_circle(space, role, index, radius=float(f"{radius:.2g}"))
    space.notice = None


def _click(space: Workspace, point: Point) -> None:
    tool, setup = TOOLS[space.tool], space.setup
    if tool.role == "depot":
        _place_depot(space, point)
    elif tool.role in PLACES:
        kept = getattr(setup, tool.role) if tool.adds else ()
        space.edit(**{tool.role: (*kept, Circle(_snapped(space, point), space.radius(tool.role)))})
    elif space.tool == "lanes":
        road = locator(space.network).road_at(point)
        if not (space.network.lanes[list(road)] > 0).all():
            raise ScenarioError(
                "This network does not say how many lanes that road has. Add a lanes column to its table."
            )
        space.road, space.dialog = road, "lanes"
    else:
        name = "closed_arcs" if space.tool == "close_road" else "fixed_arcs"
        listed, both_ways = set(getattr(setup, name)), set(locator(space.network).road_at(point))
        space.edit(**{name: tuple(sorted(listed - both_ways if both_ways <= listed else listed | both_ways))})


def _outline(space: Workspace, area: Polygon) -> None:
    tool, places = TOOLS[space.tool], locator(space.network)
    if tool.role == "closed":
        name, what, found = "closed_areas", "road", places.arcs_touching(area.rings)
    else:
        name, what, found = tool.role, "junction", places.nodes_inside(area.rings)
    if not len(found):
        raise ScenarioError(f"That outline holds no {what}. Draw it around some roads.")
    if tool.role in PLACES:
        space.radii[tool.role] = space.radius(tool.role)
    space.edit(**{name: (*(getattr(space.setup, name) if tool.adds else ()), area)})


def _place_depot(space: Workspace, point: Point) -> None:
    space.edit(depot=space.network.nodes[locator(space.network).nearest_node(point)])


def _change_circle(space: Workspace, role: str, index: int, **changes: Any) -> None:
    areas = list(getattr(space.setup, role))
    # The area may have gone while it was being dragged.
    if index < len(areas):
        before = areas[index] if isinstance(areas[index], Circle) else Circle((0, 0))
        areas[index] = replace(before, **changes)
        space.edit(**{role: tuple(areas)})


def _snapped(space: Workspace, point: Point) -> Point:
    x, y = space.network.xy[locator(space.network).nearest_node(point)].tolist()
    return x, y


def _first_missing(space: Workspace) -> str:
    return next((role for role in PLACES if getattr(space.setup, role) in ((), None)), "danger")
