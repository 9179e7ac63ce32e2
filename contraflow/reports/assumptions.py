"""What a plan rests on, as pairs of a subject and a sentence."""

from collections.abc import Iterable, Iterator

from ..model import Area, Circle, Front, Plan, Scenario, Setup
from ..model.headcount import headcount
from .places import Places, road_names
from .words import count, distance, duration, durations, number, percent

_MOST_LISTED = 12


def assumptions(scenario: Scenario, setup: Setup) -> Iterator[tuple[str, str]]:
    network, places = scenario.network, Places(scenario.network)
    yield from _people(scenario, setup)
    yield (
        "Danger area",
        _listed(_area(places, area) for area in setup.danger) or "Wherever the population lives",
    )
    safe = [_area(places, area) for area in setup.safe]
    if setup.safe_beyond is not None:
        far = distance(setup.safe_beyond) if network.geographic else number(setup.safe_beyond)
        safe.insert(0, f"Anywhere more than {far} from the danger area")
    if safe:
        yield "Safe area", _listed(safe)
    if scenario.shelter_nodes:
        room = sum(room for _, room in scenario.shelters)
        yield "Shelters", f"{len(scenario.shelter_nodes)}, with room for {count(room, 'vehicle')} in all"
    yield "Responders' depot", places.junction(scenario.depot_node)
    if scenario.from_home:
        yield "Incident", places.junction(scenario.incident_node)
    kept = "One lane" if scenario.keep_one_lane else "Every lane in the responders' direction"
    yield "Kept for responders", f"{kept}, along their whole route"
    hint = "; about 70% is more realistic" if scenario.reversed_capacity > 0.9 else ""
    yield "A reversed lane", f"Carries {percent(scenario.reversed_capacity)} of its usual traffic{hint}"
    if setup.posts is not None:
        yield "Posts available", f"{setup.posts:,}"
    if setup.set_up:
        yield "Time to set up", f"{duration(network, setup.set_up)}, before reversed lanes open"
    if scenario.reversible_classes is not None:
        classes = [name.replace("_", " ") or "no class" for name in scenario.reversible_classes]
        yield "May be reversed", ", ".join(classes) or "No road"
    if scenario.closed_arcs:
        yield "Closed", _listed(road_names(network, scenario.closed_arcs))
    if scenario.fixed_arcs:
        yield "May not be reversed", _listed(road_names(network, scenario.fixed_arcs))
    if scenario.lane_counts:
        corrected = (f"{_road(places, arc)}: {count(lanes, 'lane')}" for arc, lanes in scenario.lane_counts)
        yield "Corrected lanes", _listed(corrected)
    if setup.drive_limit is not None:
        yield "Longest drive allowed", duration(network, setup.drive_limit)
    size = f"{count(len(network.nodes), 'junction')} and {count(network.arc_count, 'directed road')}"
    yield "Network", " ".join([f"{network.name or 'Unnamed'}: {size}.", *network.notes])


def over_limit_sentence(front: Front, plan: Plan, setup: Setup) -> str:
    """Empty unless the plan's drive is longer than the setup allows."""
    if setup.drive_limit is None or plan.path_length <= setup.drive_limit:
        return ""
    drive, limit = durations(front.scenario.network, [plan.path_length, setup.drive_limit])
    over = f"The responders' drive in this plan, {drive}, is over the limit of {limit}."
    if front.plans[0].path_length <= setup.drive_limit:
        return f"{over} Plan {front.plans.index(front.quickest(setup.drive_limit)) + 1} is within it."
    return f"{over} No plan is within it."


def _people(scenario: Scenario, setup: Setup) -> Iterator[tuple[str, str]]:
    network, departures = scenario.network, scenario.departures
    demand = count(scenario.supply, "vehicle")
    if (each := setup.people_per_vehicle) != 1:
        demand += f": {number(scenario.supply * each, 0)} people, at {number(each)} to a vehicle"
    yield "To evacuate", demand
    if not scenario.from_home:
        return
    heads = headcount(network, setup, scenario)
    homes = f"At {count(int((scenario.vehicles > 0).sum()), 'junction')}."
    yield "Where they start", " ".join([homes, heads.sentence, *heads.left_out])
    if departures.at_once:
        yield "Ready to leave", "Everyone at once"
        return
    half, most, everyone = (duration(network, float(departures.time_for(share))) for share in (0.5, 0.9, 1))
    curve = f" ({departures.name})" if departures.name else ""
    yield "Ready to leave", f"Half by {half}, nine in ten by {most}, and all by {everyone}{curve}"


def _area(places: Places, area: Area) -> str:
    network = places.network
    nodes = [network.node_index[node] for node in area.node_ids(network)]
    if not nodes:
        return "an area with no junction"
    if len(nodes) == 1 or (len(nodes) <= _MOST_LISTED and not network.geographic):
        return ", ".join(map(places.junction, nodes))
    if not network.geographic:
        return count(len(nodes), "junction")
    extent = f" in a circle of radius {distance(area.radius)}" if isinstance(area, Circle) else ""
    return f"{count(len(nodes), 'junction')}{extent} (middle: {places.junction(places.middle(nodes))})"


def _road(places: Places, arc: int) -> str:
    return places.road([arc], [places.network.tail[arc], places.network.head[arc]])


def _listed(texts: Iterable[str]) -> str:
    different = list(dict.fromkeys(texts))
    more = len(different) - _MOST_LISTED
    return "; ".join(different[:_MOST_LISTED]) + f"; and {more:,} more" * (more > 0)
