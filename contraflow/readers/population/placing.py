"""Putting counts that belong to points and zones onto junctions."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...model import Network, ScenarioError
from ...model.arrays import Floats, Ints
from ...model.buildings import buildings_cover
from ...model.geometry import SNAP_METRES, SNAP_SHARE_OF_DIAGRAM, arc_points, locator
from ...model.population import buildings, core, frontage, fronted_arcs
from ..gis.layer import Shapes

# Beyond the network's outline, people live on roads that it does not have.
MARGIN_METRES = 250.0
# A zone with less of its area inside the outline keeps only that share of its people.
MOSTLY_OUTSIDE = 0.25
_SPACING_METRES = 20.0
_MAX_DOORS = 1_000_000


class Streets:
    """Front doors: spots at even steps along the roads that houses can front, each with its junction.

    Positions are those of the network. Every method returns people per node; the rest could not be placed.
    """

    def __init__(self, network: Network) -> None:
        if not len(network.xy):
            raise ScenarioError(
                "This network has no coordinates, so people cannot be placed by position. "
                "Use a table with the columns node and vehicles."
            )
        self._network, self._project = network, locator(network).project
        self._junctions = self._project(network.xy)
        diagram = SNAP_SHARE_OF_DIAGRAM * float(np.ptp(self._junctions, axis=0).max())
        self._reach = SNAP_METRES if network.geographic else diagram
        self._metre = self._reach / SNAP_METRES
        self._doors, self._node = self._front_doors()
        self._tree = KDTree(self._doors)
        hull = shapely.convex_hull(shapely.linestrings(self._project(arc_points(network)[0])))
        self._outline = hull.buffer(MARGIN_METRES * self._metre)
        shapely.prepare(self._outline)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north of all that can be placed."""
        west, south, east, north = (
            np.array(self._outline.bounds) / np.tile(self._project((1, 1)), 2)
        ).tolist()
        return west, south, east, north

    def _front_doors(self) -> tuple[Floats, Ints]:
        network = self._network
        points, arc = arc_points(network)
        lines = shapely.linestrings(self._project(points), indices=arc)
        sound = core(network)
        usable = fronted_arcs(network) & (sound[network.tail] | sound[network.head])
        arcs = np.flatnonzero(usable) if usable.any() else np.arange(network.arc_count)
        length = shapely.length(lines[arcs])
        spacing = max(_SPACING_METRES * self._metre, length.sum() / _MAX_DOORS, 1e-12)
        # An even number, so that the two ends get as many.
        doors = 2 * np.maximum(np.rint(length / spacing / 2), 1).astype(np.int64)
        of = np.repeat(np.arange(len(arcs)), doors)
        along = (np.arange(len(of)) - np.repeat(np.cumsum(doors) - doors, doors) + 0.5) / doors[of]
        # All roads laid end to end, so that one interpolation finds every spot.
        flat = self._project(points)
        travelled = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(flat, axis=0).T))])
        at = travelled[np.searchsorted(arc, arcs)][of] + along * length[of]
        spots = np.column_stack([np.interp(at, travelled, flat[:, axis]) for axis in (0, 1)])
        tail, head = network.tail[arcs][of], network.head[arcs][of]
        near, far = np.where(along < 0.5, tail, head), np.where(along < 0.5, head, tail)
        return spots, np.where(sound[near], near, far)

    def from_points(self, points: Floats, counts: Floats, *, exact: bool = True) -> Floats:
        """Each goes to the nearest street. With `exact`, one that is on a junction stays there."""
        return self._nearest(self._project(points), counts, exact=exact)

    def _nearest(self, spots: Floats, counts: Floats, *, exact: bool) -> Floats:
        inside = shapely.intersects_xy(self._outline, *spots.T)
        spots, counts = spots[inside], counts[inside]
        distance, door = self._tree.query(spots, distance_upper_bound=self._reach)
        node = np.where(np.isfinite(distance), self._node[np.minimum(door, len(self._node) - 1)], -1)
        if exact:
            distance, junction = KDTree(self._junctions).query(spots, distance_upper_bound=2 * self._metre)
            node = np.where(np.isfinite(distance), junction, node)
        return self._per_node(node[node >= 0], counts[node >= 0])

    def from_zones(self, zones: Shapes, counts: Floats, *, everyone: bool = False) -> Floats:
        """Each is spread over its buildings or along its streets. One that has none goes to the nearest.

        `everyone` is for zones that were drawn for this network: they are placed whole, however far out.
        """
        zones = shapely.transform(zones, self._project)
        if not everyone:
            zones, counts = self._clipped(zones, counts)
        zone, door = shapely.STRtree(shapely.points(self._doors)).query(zones, predicate="intersects")
        weight = self._weights()[door]
        whole = np.bincount(zone, weight, len(zones))
        people = self._per_node(self._node[door], counts[zone] * weight / whole[zone])
        middles = shapely.get_coordinates(shapely.point_on_surface(zones[whole == 0]))
        if everyone:
            return people + self._per_node(self._node[self._tree.query(middles)[1]], counts[whole == 0])
        return people + self._nearest(middles, counts[whole == 0], exact=False)

    def _clipped(self, zones: Shapes, counts: Floats) -> tuple[Shapes, Floats]:
        near = shapely.intersects(self._outline, shapely.envelope(zones))
        zones, counts = shapely.make_valid(zones[near]), counts[near].copy()
        edge = np.flatnonzero(~shapely.contains(self._outline, zones))
        area = shapely.area(zones[edge])
        zones[edge] = shapely.intersection(zones[edge], self._outline)
        share = np.divide(shapely.area(zones[edge]), area, out=np.ones(len(edge)), where=area > 0)
        counts[edge] *= np.where(share < MOSTLY_OUTSIDE, share, 1.0)
        held = ~shapely.is_empty(zones)
        return zones[held], counts[held]

    def _weights(self) -> Floats:
        """Per door, its part of its junction's buildings or frontage. None is zero."""
        network = self._network
        weight = frontage(network) + 1e-9
        if buildings_cover(network, np.arange(len(network.nodes))):
            # The trace of frontage decides in a zone that has no mapped building.
            weight = buildings(network) + 1e-6 * weight
        return weight[self._node] / np.bincount(self._node)[self._node]

    def _per_node(self, nodes: Ints, counts: Floats) -> Floats:
        return np.bincount(nodes, counts, len(self._network.nodes)).astype(np.float64)
