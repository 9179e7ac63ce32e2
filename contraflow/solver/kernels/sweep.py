"""An earliest-arrival flow in a network expanded over time, built one layer after another.

Each layer first sends vehicles on as a static flow suggests. Searches back from safety then use all room
that is left, undoing earlier moves where that helps. What a junction can send on by one layer, it can also
from every earlier one, so a search keeps just the latest such layer per junction.
"""

from typing import NamedTuple

from contraflow.model.arrays import Ints

from .compiler import helper, kernel
from .layers import Ways, capacity_in

FINISHED, PAUSED, TOO_FEW_LAYERS = 0, 1, 2
WORK_PER_CALL = 100_000
# Columns of a search's record: layers (ABOVE, UP_TO] of NODE can reach PARENT, leaving at layer EXIT.
# They do so over ARC, entered at layer ENTRY: forwards if SIGN is 1, by undoing its flow if -1.
NODE, ABOVE, UP_TO, EXIT, PARENT, ARC, ENTRY, SIGN, COLUMNS = range(9)


class Progress(NamedTuple):
    room: Ints
    """Per junction, the vehicles that are safe there."""
    flow: Ints
    """(arc, layer of entry)"""
    stock: Ints
    """(junction, layer): the vehicles there at its end. Before a layer is swept, those that join in it."""
    suggested: Ints
    """Per arc, what is left of the static flow."""
    drained: Ints
    """Per junction, the last layer that no waiting vehicle can get to."""
    last_drained: Ints
    """The same after the last layer that did not get everyone out: a minimum cut."""
    reach: Ints
    records: Ints
    layer: Ints


@helper
def _send_on(core: Ways, state: Progress, top: int) -> None:
    flow, suggested = state.flow, state.suggested
    for node in range(len(state.room) - 1, -1, -1):
        here = state.stock[node, top] + (state.stock[node, top - 1] if top else 0)
        for position in range(core.in_first[node], core.in_first[node + 1]):
            arc = core.in_arcs[position]
            if core.steps[arc] <= top:
                here += flow[arc, top - core.steps[arc]]
        if here:
            wanted = 0
            for arc in range(core.out_first[node], core.out_first[node + 1]):
                wanted += suggested[arc]
            share = here / max(wanted, 1)
            for arc in range(core.out_first[node], core.out_first[node + 1]):
                amount = min(int(suggested[arc] * min(share, 1.0)), here, capacity_in(core, arc, top))
                flow[arc, top] = amount
                suggested[arc] -= amount
                here -= amount
        state.stock[node, top] = here


@helper
def _record(
    state: Progress, count: int, top: int, node: int, layer: int, parent: int, arc: int, entry: int, sign: int
) -> None:
    row, last = state.records[count], layer
    while last < top and state.stock[node, last] > 0:
        last += 1
    row[NODE], row[ABOVE], row[UP_TO], row[EXIT] = node, state.reach[node], last, layer
    row[PARENT], row[ARC], row[ENTRY], row[SIGN] = parent, arc, entry, sign
    state.reach[node] = last


@helper
def _has_vehicles(core: Ways, state: Progress, record: int, top: int) -> bool:
    node, last = state.records[record, NODE], state.records[record, UP_TO]
    # Beyond the top layer they are still on the road.
    return bool(last > top or (last == top and state.stock[node, top] > state.room[node]))


@helper
def _search(core: Ways, state: Progress, top: int, last_arc: int) -> tuple[int, bool]:
    """Look for vehicles that can arrive over `last_arc`. Returns the number of records, and if it did."""
    records, reach, flow = state.records, state.reach, state.flow
    target = core.head[last_arc]
    _record(state, 0, top, target, top, -1, -1, -1, 1)
    records[0, EXIT] = top + 1
    count, scanned = 1, 0
    while scanned < count:
        node, above, up_to = records[scanned, NODE], records[scanned, ABOVE], records[scanned, UP_TO]
        first, last = (core.in_first[node], core.in_first[node + 1]) if scanned else (0, 1)
        for position in range(first, last):
            arc = core.in_arcs[position] if scanned else last_arc
            layer, lowest = up_to - core.steps[arc], max(above - core.steps[arc], reach[core.tail[arc]])
            while layer > lowest and flow[arc, layer] >= capacity_in(core, arc, layer):
                layer -= 1
            if layer > lowest:
                _record(state, count, top, core.tail[arc], layer, scanned, arc, layer, 1)
                count += 1
                if _has_vehicles(core, state, count - 1, top):
                    return count, True
        for arc in range(core.out_first[node], core.out_first[node + 1]):
            layer, lowest = up_to, max(above, reach[core.head[arc]] - core.steps[arc])
            while layer > lowest and flow[arc, layer] == 0:
                layer -= 1
            if layer > lowest:
                _record(state, count, top, core.head[arc], layer + core.steps[arc], scanned, arc, layer, -1)
                count += 1
                if _has_vehicles(core, state, count - 1, top):
                    return count, True
        scanned += 1
    return count, False


@helper
def _augment(core: Ways, state: Progress, top: int, found: int) -> None:
    records, stock, flow = state.records, state.stock, state.flow
    amount = state.room[records[0, NODE]] - stock[records[0, NODE], top]
    if records[found, EXIT] <= top:
        amount = min(amount, stock[records[found, NODE], top] - state.room[records[found, NODE]])
    for apply in range(2):
        record, arrival = found, top + 1
        while record >= 0:
            node, leaves = records[record, NODE], min(records[record, EXIT], top + 1)
            arc, entry, sign = records[record, ARC], records[record, ENTRY], records[record, SIGN]
            if apply:
                for layer in range(arrival, leaves):
                    stock[node, layer] += amount
                for layer in range(leaves, arrival):
                    stock[node, layer] -= amount
            else:
                for layer in range(leaves, arrival):
                    amount = min(amount, stock[node, layer])
            if record and apply:
                flow[arc, entry] += sign * amount
                state.suggested[arc] = max(state.suggested[arc] - sign * amount, 0)
            elif record:
                room = capacity_in(core, arc, entry) - flow[arc, entry]
                amount = min(amount, room if sign > 0 else flow[arc, entry])
            arrival = entry + core.steps[arc] * (sign > 0)
            record = records[record, PARENT]


@helper
def _fill(core: Ways, state: Progress, top: int, target: int) -> int:
    """Bring to one safe place all that can be there by the top layer. Returns the work done."""
    work = 0
    for position in range(core.in_first[target], core.in_first[target + 1]):
        found = True
        while found and state.stock[target, top] < state.room[target]:
            count, found = _search(core, state, top, core.in_arcs[position])
            work += count
            if found:
                _augment(core, state, top, count - 1)
            for record in range(count):
                node = state.records[record, NODE]
                if found or node == target:
                    state.reach[node] = state.drained[node]
                else:
                    state.drained[node] = state.reach[node]
    if state.stock[target, top] < state.room[target]:
        state.drained[target] = state.reach[target] = top
    return work


@kernel
def sweep(core: Ways, state: Progress, vehicles: int) -> int:
    """Add layers for a while. When it is FINISHED, `layer` is the one in which the last vehicle arrives."""
    nodes, work = len(state.room), 0
    safe_places = [node for node in range(nodes) if state.room[node]]
    while work < WORK_PER_CALL:
        top = state.layer[0]
        if top == state.stock.shape[1]:
            return TOO_FEW_LAYERS
        _send_on(core, state, top)
        for node in safe_places:
            # Whoever is turned away from a full shelter can take the place of an earlier arrival.
            if state.stock[node, top] >= state.room[node] and state.drained[node] >= 0:
                for other in range(nodes):
                    state.drained[other] = state.reach[other] = -1
        safe = 0
        for node in safe_places:
            work += nodes + _fill(core, state, top, node)
        for node in safe_places:
            safe += min(state.stock[node, top], state.room[node])
        if safe == vehicles:
            return FINISHED
        for node in range(nodes):
            state.last_drained[node] = state.drained[node]
        state.layer[0] += 1
    return PAUSED
