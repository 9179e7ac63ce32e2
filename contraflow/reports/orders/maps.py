"""The maps of the orders: for the commander, to find one's neighbourhood, and of each route."""

from collections.abc import Iterator

import numpy as np
from markupsafe import Markup

from ...model import Scenario, Setup
from ...model.arrays import Floats
from ...model.residents import ResidentsPlan
from ..corridors import corridors
from ..drawing import svg_places
from ..drawing.palette import NEIGHBOURHOOD_TINTS
from ..drawing.svg import dots, element, outline, picture, stroke
from ..drawing.svg_frame import Frame, arrows, beside
from ..drawing.svg_labels import Labels
from ..drawing.svg_map import closures
from ..places import line_through
from .cards import cards
from .notices import Notice, notices

WIDTH = 700


def tint(notice: Notice) -> str:
    return NEIGHBOURHOOD_TINTS[(notice.neighbourhood.number - 1) % len(NEIGHBOURHOOD_TINTS)]


def commander_map(
    scenario: Scenario, setup: Setup, residents: ResidentsPlan, width: int, height: int
) -> Markup:
    """Like the others, it needs a network with positions."""
    network, told, staffed = scenario.network, notices(scenario, residents), cards(scenario, residents)
    staffed = tuple(card for card in staffed if not card.is_spare)
    shown = [
        *(node for each in told for node in (*each.nodes, *each.neighbourhood.nodes)),
        *(network.node_index[node] for node in residents.ideal.path),
    ]
    sheet = _Sheet(
        scenario, setup, residents, network.xy[shown + [each.node for each in staffed]], height, width
    )
    frame, colours = sheet.frame, sheet.frame.colours
    guarded = {node for card in staffed if card.is_post for node in card.nodes}
    turned = [
        frame.place(line_through(network, each.arcs, each.nodes))
        for each in corridors(scenario, residents.ideal)
        if each.nodes[0] in guarded
    ]
    sheet.layers += [
        stroke(outline(*turned), colours.reversed, 8, stroke_linecap="round"),
        *sheet.responders(),
    ]
    for each in told:
        sheet.layers += sheet.route(each, 1.8, 0.9 * (each.neighbourhood.number % 3 - 1))
    spots = frame.place(network.xy[[each.node for each in staffed]])
    sheet.layers += [*svg_places.markers(frame, sheet.labels, scenario), dots(spots, colours.text, 6)]
    sheet.layers.append(dots(spots, colours.background, 3.5))
    for each in told:
        sheet.name(each)
    for card, spot in zip(staffed, spots, strict=True):
        if card.is_post:
            sheet.labels.badge(card.label, spot, colours.background, colours.text, gap=3)
    for end in dict.fromkeys(each.nodes[-1] for each in told):
        going = [each for each in told if each.nodes[-1] == end]
        sheet.name_destination(going[0], "→" + ",".join(str(each.neighbourhood.number) for each in going))
    sheet.labels.badge(
        "Depot", frame.place(network.xy[scenario.depot_node]), colours.depot, colours.casing, gap=6
    )
    if scenario.from_home:
        incident = frame.place(network.xy[scenario.incident_node])
        sheet.labels.badge("Incident", incident, colours.depot, colours.casing, gap=6)
    for card, spot in zip(staffed, spots, strict=True):
        if not card.is_post:
            sheet.labels.badge(card.label, spot, colours.background, colours.text, gap=3, reach=45)
    return sheet.finished("Map for the commander", {*network.street[list(residents.ideal.reversed_arcs)]})


def finder_map(scenario: Scenario, setup: Setup, residents: ResidentsPlan, height: int) -> Markup:
    told = notices(scenario, residents)
    homes = scenario.network.xy[[node for each in told for node in each.neighbourhood.nodes]]
    sheet = _Sheet(scenario, setup, residents, homes, height)
    sheet.layers += sheet.responders()
    for each in told:
        sheet.layers += sheet.route(each, 2.4, 1.3 * (each.neighbourhood.number % 3 - 1))
    for each in told:
        sheet.name(each)
    return sheet.finished(
        "Map of the neighbourhoods", {name for each in told for name in each.neighbourhood.streets}
    )


def route_map(
    scenario: Scenario, setup: Setup, residents: ResidentsPlan, notice: Notice, width: int, height: int
) -> Markup:
    network = scenario.network
    extent = np.vstack(
        [network.xy[list(notice.neighbourhood.nodes)], line_through(network, notice.arcs, notice.nodes)]
    )
    sheet = _Sheet(scenario, setup, residents, extent, height, width, notice.neighbourhood.number - 1)
    feeders = [sheet.frame.place(network.shape(leg.arcs[0])) for leg in notice.group.onward.values()]
    sheet.layers += [
        *sheet.responders(),
        stroke(outline(*feeders), tint(notice), 1.3),
        *sheet.route(notice, 3.5),
    ]
    sheet.name_destination(notice, "Go here")
    sheet.name(notice)
    return sheet.finished(f"Route of {notice.label}", {*network.street[list(notice.arcs)]})


class _Sheet:
    def __init__(
        self,
        scenario: Scenario,
        setup: Setup,
        residents: ResidentsPlan,
        extent: Floats,
        height: int,
        width: int = WIDTH,
        only: int | None = None,
    ) -> None:
        self._network, self._plan = scenario.network, residents.ideal
        frame = self.frame = Frame(scenario.network, extent, width, height, margin=20)
        self.labels, found = Labels(frame), [each.neighbourhood for each in notices(scenario, residents)]
        self.layers = [
            element("rect", width=width, height=height, fill=frame.colours.background),
            *svg_places.neighbourhood_shapes(frame, found, only),
            frame.water(),
            frame.roads(),
            *(svg_places.area_shape(frame, area, frame.colours.safe) for area in setup.safe),
            *closures(frame, scenario, setup),
        ]

    def responders(self) -> Iterator[Markup]:
        network, colours = self._network, self.frame.colours
        if self._plan.saved_arcs:
            nodes = [network.node_index[node] for node in self._plan.path]
            line = beside(self.frame.place(line_through(network, self._plan.saved_arcs, nodes)), 3)
            yield stroke(outline(line), colours.casing, 4.5)
            yield stroke(outline(line), colours.saved_path, 3)

    def route(self, notice: Notice, width: float, aside: float = 0.0) -> Iterator[Markup]:
        if notice.arcs:
            line = beside(self.frame.place(line_through(self._network, notice.arcs, notice.nodes)), aside)
            self.labels.reserve_lines([line])
            yield stroke(outline(line), tint(notice), width, stroke_linecap="round")
            yield arrows(self.frame, line, tint(notice), self.frame.colours.background)
        yield dots(self.frame.place(self._network.xy[[notice.nodes[-1]]]), tint(notice), 9)

    def name(self, notice: Notice) -> None:
        at = self.frame.place(self._network.xy[notice.neighbourhood.centre])
        self.labels.badge(
            notice.label, at, tint(notice), self.frame.colours.background, reach=110, centred=True
        )

    def name_destination(self, notice: Notice, words: str) -> None:
        at = self.frame.place(self._network.xy[notice.nodes[-1]])
        self.labels.badge(words, at, tint(notice), self.frame.colours.background, reach=110, gap=4)

    def finished(self, title: str, streets: set[str]) -> Markup:
        self.labels.street_names(streets)
        width, height = self.frame.size.tolist()
        return picture(title, width, height, *self.layers, self.labels.markup(), self.frame.scale_and_north())
