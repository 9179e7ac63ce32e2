"""What a click, a drag or a drawn outline on the map does."""

from dataclasses import dataclass, replace
from typing import Any

from contraflow.model import Area, Circle, ContraflowError, Nodes, Polygon, ScenarioError, Shelter
from contraflow.model.errors import Blame
from contraflow.model.geometry import Point, locator
from contraflow.model.snapping import snap_depot, snap_incident
from contraflow.storage.workspaces import INSPECT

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
    INSPECT: Tool("Inspect", "", "Click a road to inspect it. Drag a pin to move it."),
    "danger": Tool("Danger area", "danger", "Click the map to place the danger area (source).", "safe"),
    "safe": Tool("Safe area", "safe", "Click the map to place the safe area (sink).", "depot"),
    "depot": Tool("Depot", "depot", "Click the map to place the responders' depot.", INSPECT),
    "incident": Tool("Move the incident", "incident", "Click where the responders must get to.", INSPECT),
    "draw_danger": Tool("Draw the danger area", "danger", f"{_CORNERS} the danger area.", "safe", draws=True),
    "draw_safe": Tool("Draw the safe area", "safe", f"{_CORNERS} the safe area.", "depot", draws=True),
    "add_safe": Tool("Add a safe area", "safe", "Click to add a safe area.", adds=True),
    "draw_more_safe": Tool(
        "Draw another safe area", "safe", f"{_CORNERS} another safe area.", draws=True, adds=True
    ),
    "add_shelter": Tool("Add a shelter", "shelter", "Click to add a shelter, which can fill up.", adds=True),
    "close_road": Tool("Close a road", "closed", "Click a road to close it, or again to reopen it."),
    "close_area": Tool("Close an area", "closed", f"{_CORNERS} the area to close.", draws=True, adds=True),
    "fix_road": Tool("Forbid reversing a road", "closed", "Click a road to forbid or allow reversing it."),
    "lanes": Tool("Correct a road's lanes", "closed", "Click the road whose lanes are wrong."),
}
_ROAD_ACTIONS = {"close_road": "Close or reopen", "lanes": "Correct lanes"}
_MENDED_BY: dict[Blame, str] = {
    "danger": "danger",
    "safe": "safe",
    "depot": "depot",
    "incident": "incident",
    "shelter": INSPECT,
    "places": "add_shelter",
}


def tool_json(space: Workspace) -> dict[str, Any]:
    name, tool = space.tool, TOOLS[space.tool]
    shown = {"name": name, "role": tool.role, "hint": tool.hint, "draws": tool.draws}
    if name == INSPECT:
        return shown | {"leave": "", "inspects": True, "actions": list(_ROAD_ACTIONS.items())}
    return shown | {
        "leave": "" if name in space.missing else "Cancel" if tool.draws and tool.then else "Done"
    }


def pick_mending_tool(space: Workspace, blamed: Blame | None) -> None:
    """Once for each problem, so that the user can still pick another tool."""
    if blamed is None or (space.is_mending and space.mending == (space.now, blamed)):
        return
    before = space.past[-1].setup if space.past else space.setup
    if blamed == "overlap":
        tool = "danger" if before.danger != space.setup.danger else "safe"
    elif before.closed_arcs != space.setup.closed_arcs:
        tool = "close_road"
    elif blamed == "incident" and before.depot != space.setup.depot:
        tool = "depot"
    else:
        tool = _MENDED_BY[blamed]
    if tool != space.tool:
        space.tool, space.mending = tool, (space.now, blamed)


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
    space.radii[role] = radius
    if role == "shelter":
        return
    network, areas = space.network, list(getattr(space.setup, role))
    for index, area in enumerate(areas):
        if isinstance(area, Nodes) and len(area.ids) == 1:
            x, y = network.xy[network.index_of(area.ids[0])].tolist()
            area = Circle((x, y))
        if isinstance(area, Circle):
            areas[index] = replace(area, radius=radius)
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
            space.rest()
        case {"kind": "click", "point": [x, y]} if not tool.draws:
            _click(space, space.tool, (x, y))
            _move_on(space, tool)
        case {"kind": "outline", "ring": ring} if tool.draws:
            _outline(space, Polygon((tuple((round(x, 6), round(y, 6)) for x, y in ring),)))
            _move_on(space, tool)
        case {"kind": "road", "action": "close_road" | "lanes" as action, "point": [x, y]}:
            _click(space, action, (x, y))
        case {"kind": "move", "role": "depot" | "incident" as role, "point": [x, y]}:
            _click(space, role, (x, y))
        case {"kind": "move", "role": "danger" | "safe" | "shelter" as role, "index": index, "point": [x, y]}:
            _change_circle(space, role, index, centre=_snapped(space, (x, y)))
        case {
            "kind": "resize",
            "role": "danger" | "safe" | "shelter" as role,
            "index": index,
            "radius": size,
        }:
            _change_circle(space, role, index, radius=float(f"{size:.2g}"))
    space.notice = None


def _move_on(space: Workspace, used: Tool) -> None:
    # A tool that was picked to mend something has been put away by now.
    if used.then and TOOLS[space.tool] is used:
        space.tool = used.then
        if used.then == INSPECT:
            space.rest()


def _click(space: Workspace, name: str, point: Point) -> None:
    tool, network, setup = TOOLS[name], space.network, space.setup
    if name == "depot":
        space.edit(depot=snap_depot(network, setup, point))
    elif name == "incident":
        space.edit(incident=snap_incident(network, setup, point))
    elif name == "add_shelter":
        area = Circle(_snapped(space, point), space.radius("shelter"))
        space.edit(shelters=(*setup.shelters, Shelter(area, space.shelter_places)))
    elif tool.role in PLACES:
        kept = getattr(setup, tool.role) if tool.adds else ()
        space.edit(**{tool.role: (*kept, Circle(_snapped(space, point), space.radius(tool.role)))})
    elif name == "lanes":
        road = locator(network).road_at(point)
        if not (network.lanes[list(road)] > 0).all():
            raise ScenarioError(
                "This network does not say how many lanes that road has. Add a lanes column to its table."
            )
        space.road, space.dialog = road, "lanes"
    elif tool.role == "closed":
        _toggle_road(space, "closed_arcs" if name == "close_road" else "fixed_arcs", point)


def _toggle_road(space: Workspace, name: str, point: Point) -> None:
    places, listed = locator(space.network), set(getattr(space.setup, name))
    clicked = places.road_at(point)
    road = set(clicked if space.one_carriageway else places.both_carriageways(clicked))
    space.edit(**{name: tuple(sorted(listed - road if listed.issuperset(clicked) else listed | road))})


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


def _change_circle(space: Workspace, role: str, index: int, **changes: Any) -> None:
    def changed(area: Area) -> Circle:
        return replace(area if isinstance(area, Circle) else Circle((0, 0)), **changes)

    name = "shelters" if role == "shelter" else role
    places = list(getattr(space.setup, name))
    # The area may have gone while it was being dragged.
    if index < len(places):
        place = places[index]
        places[index] = replace(place, area=changed(place.area)) if role == "shelter" else changed(place)
        space.edit(**{name: tuple(places)})


def _snapped(space: Workspace, point: Point) -> Point:
    x, y = space.network.xy[locator(space.network).nearest_node(point)].tolist()
    return x, y
