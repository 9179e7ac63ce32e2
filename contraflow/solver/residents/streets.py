"""The roads as a plan leaves them to evacuees, and the homes along them."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import Delaunay, QhullError

from contraflow.model import Plan, Scenario, schedule_of
from contraflow.model.arrays import Bools, Floats, Ints
from contraflow.model.residents import Leg

from ..kernels.division import Homes, Ways

# A junction with more than this share of all vehicles may be divided, into parcels of the second share.
_CROWDED, _PARCEL = 1 / 8, 1 / 60
# Junctions that the plan does not pass are kept up to this many, and a quarter of those that it passes.
_SPARE_JUNCTIONS = 250


class Streets:
    """A link is one or both sides of a road. Capacities are in vehicles per unit of time."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        network, flow = scenario.network, plan.flow
        self.scenario, self.set_up = scenario, flow.schedule.set_up if flow.schedule else 0.0
        self.time = flow.horizon or 1.0
        self.is_reversed = np.zeros(network.arc_count, dtype=bool)
        self.is_reversed[list(flow.reversed_arcs)] = True
        self.arc_capacity = capacities(scenario, plan)
        start = np.where(self.is_reversed, network.head, network.tail)
        end = np.where(self.is_reversed, network.tail, network.head)
        place = np.full(len(network.nodes), -1)
        for index, nodes in enumerate([*scenario.shelter_nodes, scenario.sink_nodes]):
            place[nodes] = index
        self.room = np.append(scenario.places, np.inf)
        place[self.room[place] == 0] = -1
        usable = (self.arc_capacity > 0) & (start != end) & ~np.isin(start, scenario.sink_nodes)
        usable &= network.through[end] | (place[end] >= 0)
        homes, vehicles = self._homes(start[usable], end[usable], place >= 0)

        kept = self._near(np.concatenate([homes, start[flow.arcs], end[flow.arcs]]), start, end, usable)
        self.node, number = np.flatnonzero(kept), np.cumsum(kept) - 1
        arcs = np.flatnonzero(usable & kept[start] & kept[end])
        self._arcs = arcs = arcs[np.lexsort((network.time[arcs], end[arcs], start[arcs]))]
        _, street = np.unique(np.append(network.street[arcs].astype(str), ""), return_inverse=True)
        time, street = network.time[arcs], street[:-1] - 1
        # The two sides of one road share a link; another road between the same junctions does not.
        begins = np.ones(len(arcs), dtype=bool)
        begins[1:] = (np.diff(start[arcs]) != 0) | (np.diff(end[arcs]) != 0) | (np.diff(street) != 0)
        begins[1:] |= (time[1:] > 1.5 * time[:-1]) | (np.diff(self.is_reversed[arcs]) == 0)
        begins[2:] |= ~begins[1:-1]
        self._first_arc, link = np.append(np.flatnonzero(begins), len(arcs)), np.cumsum(begins) - 1
        self.own, self.lent = (
            np.bincount(link, self.arc_capacity[arcs] * side).astype(np.float64)
            for side in (~self.is_reversed[arcs], self.is_reversed[arcs])
        )
        carried = np.abs(schedule_of(scenario, flow).moves.totals(network.arc_count))
        self.planned = np.bincount(link, carried[arcs]).astype(np.float64)
        """Per link, the plan's own vehicles."""
        self.in_plan: Bools = self.planned > 0
        tail, head, time = (
            number[start[arcs[begins]]],
            number[end[arcs[begins]]],
            time[self._first_arc[1:] - 1],
        )
        on_path = np.isin(self.node, [network.node_index[node] for node in plan.path])
        self.adds_crossing = (on_path[tail] != on_path[head]) & ~self.in_plan

        # With one source, the model counts nothing until a vehicle leaves the danger area.
        self.is_source = np.isin(self.node, scenario.source_nodes) & (not scenario.from_home)
        counts, junctions = ~self.is_source[head], np.arange(len(self.node) + 1)
        open_share = max(0.05, 1 - self.set_up / self.time)
        backward = _graph(len(self.node), head, tail, 0.999 * time)
        in_links = np.argsort(head, kind="stable")
        self.ways = Ways(
            np.searchsorted(tail, junctions),
            np.searchsorted(head[in_links], junctions),
            in_links,
            tail,
            head,
            time,
            time * counts,
            counts / (self.own + self.lent * open_share),
            street[begins],
            network.through[self.node],
            place[self.node],
            csgraph.dijkstra(backward, indices=np.flatnonzero(place[self.node] >= 0), min_only=True),
        )
        self.homes, self.across = self._bordering(number[homes], vehicles)
        """`across` is about the time to drive from the middle of the homes to their edge."""

    def leg(self, link: int) -> Leg:
        arcs = self._arcs[self._first_arc[link] : self._first_arc[link + 1]].tolist()
        ends = self.node[[self.ways.tail[link], self.ways.head[link]]].tolist()
        arcs.sort(key=self.is_reversed.__getitem__)
        return Leg(ends[0], ends[1], tuple(arcs), float(self.ways.time[link]))

    def _homes(self, start: Ints, end: Ints, is_safe: Bools) -> tuple[Ints, Floats]:
        scenario = self.scenario
        if scenario.from_home:
            homes = np.flatnonzero(scenario.leaving)
            return homes, scenario.leaving[homes]
        # One source does not say where people live, so every junction with a way out gets as many.
        backward = _graph(len(is_safe), end, start, np.ones(len(start)))
        steps = csgraph.dijkstra(backward, indices=np.flatnonzero(is_safe), min_only=True)
        homes = np.sort(scenario.source_nodes[np.isfinite(steps[scenario.source_nodes])])
        return homes, np.full(len(homes), scenario.supply / len(homes))

    def _near(self, nodes: Ints, start: Ints, end: Ints, usable: Bools) -> Bools:
        network, nodes = self.scenario.network, np.unique(nodes)
        graph = _graph(len(network.nodes), start[usable], end[usable], network.time[usable])
        away = csgraph.dijkstra(graph, directed=False, indices=nodes, min_only=True)
        kept = np.zeros(len(away), dtype=bool)
        kept[np.argsort(away, kind="stable")[: len(nodes) * 5 // 4 + _SPARE_JUNCTIONS]] = True
        if not self.scenario.from_home:
            # The plan's flow need not pass the homes, whose ways out must be kept too.
            backward = _graph(len(away), end[usable], start[usable], network.time[usable])
            _, onward, _ = csgraph.dijkstra(
                backward, indices=self.scenario.sink_nodes, min_only=True, return_predecessors=True
            )
            while len(nodes := np.unique(onward[nodes][onward[nodes] >= 0])):
                kept[nodes] = True
        return kept

    def _bordering(self, junctions: Ints, vehicles: Floats) -> tuple[Homes, float]:
        """Homes border on each other where a road joins them, or where they lie side by side."""
        ways, network, count = self.ways, self.scenario.network, len(junctions)
        graph = _graph(len(self.node), ways.tail, ways.head, ways.time)
        *_, nearest = csgraph.dijkstra(
            graph, directed=False, indices=junctions, min_only=True, return_predecessors=True
        )
        pairs = np.column_stack([nearest[ways.tail], nearest[ways.head]])
        pairs = np.searchsorted(junctions, pairs[(pairs >= 0).all(axis=1)])
        if len(network.xy) and count > 3:
            xy = network.xy[self.node[junctions]]
            xy = (xy - xy.mean(axis=0)) * (np.cos(np.radians(xy[0, 1])) if network.geographic else 1.0, 1.0)
            pairs = _side_by_side(xy, pairs)
        pairs = np.vstack([pairs, pairs[:, ::-1], np.tile(np.arange(count), (2, 1)).T])
        total = vehicles.sum()
        parcels = np.where(vehicles > _CROWDED * total, np.ceil(vehicles / (_PARCEL * total)), 1).astype(int)
        home = np.repeat(np.arange(count), parcels)
        spread = sparse.csr_array((np.ones(len(home)), (np.arange(len(home)), home)))
        borders = spread @ sparse.csr_array((np.ones(len(pairs)), tuple(pairs.T)), (count, count)) @ spread.T
        borders = sparse.csr_array(sparse.triu(borders, 1) + sparse.tril(borders, -1))
        away = csgraph.dijkstra(graph, directed=False, indices=junctions[:: max(1, count // 4)])[:, junctions]
        across = (
            float(away[np.isfinite(away)].mean()) or float(ways.time.sum() / max(len(ways.time), 1)) or 1.0
        )
        first, beside = borders.indptr.astype(np.int64), borders.indices.astype(np.int64)
        return Homes(junctions[home], (vehicles / parcels)[home], first, beside), across


def capacities(scenario: Scenario, plan: Plan) -> Floats:
    """Per arc, in the direction that the plan gives it. Only the lanes that it reverses count as reversed."""
    share, saved, turned = (
        np.ones(scenario.network.arc_count),
        list(plan.saved_arcs),
        list(plan.reversed_arcs),
    )
    share[saved] = scenario.share_left[saved]
    capacity = scenario.capacity * share
    lanes = plan.flow.reversed_lanes(scenario) / scenario.lanes[turned]
    capacity[turned] = scenario.reverse_capacity[turned] * np.minimum(lanes, share[turned])
    return capacity / scenario.network.capacity_period


def _side_by_side(xy: Floats, by_road: Ints) -> Ints:
    """Pairs of near neighbours on the map, and of those by road that are near or needed to join the rest."""
    try:
        corners = Delaunay(xy).simplices
    except QhullError:  # all on one line
        return by_road
    sides = np.vstack([corners[:, [0, 1]], corners[:, [1, 2]], corners[:, [2, 0]]])
    pairs = np.vstack([sides, by_road])
    length = np.hypot(*(xy[pairs[:, 0]] - xy[pairs[:, 1]]).T)
    near = length <= 2.5 * np.median(length[: len(sides)])
    tree = csgraph.minimum_spanning_tree(
        _graph(len(xy), by_road[:, 0], by_road[:, 1], length[len(sides) :] + 1e-6)
    )
    return np.vstack([pairs[near], np.column_stack(tree.nonzero())])


def _graph(count: int, start: Ints, end: Ints, cost: Floats) -> sparse.csr_array:
    """SciPy would add up parallel roads, and drop free ones."""
    once = np.unique(start * count + end, return_index=True)[1]
    return sparse.csr_array((cost[once] + 1e-12, (start[once], end[once])), (count, count))
