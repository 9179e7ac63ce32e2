"""From the groups' paces to a schedule on arcs."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from contraflow.model import Batches, Schedule
from contraflow.model.arrays import Floats, Ints

from .stages import Stages
from .streets import Streets


def spell_out(
    streets: Streets, stages: Stages, paces: list[Floats], homes: list[tuple[Ints, Floats, int]]
) -> Schedule:
    """`homes` has each group's starting nodes, their vehicles, and its destination."""
    step, departures, moves, arrivals = stages.step, [], [], []
    for pace, passing, drive, (starts, vehicles, end) in zip(
        paces, stages.passing, stages.drives, homes, strict=True
    ):
        row, first, last, amount = steady_runs(vehicles[:, None] * pace)
        held = np.maximum(passing.lead * step - drive, 0)[row]
        departures.append([starts[row], first * step + held, last * step + held, amount])

        width = passing.by_lead.shape[1]
        by_lead = np.vstack([passing.by_lead, np.bincount(passing.lead, vehicles)])
        arriving = by_lead[:, ::-1] @ sliding_window_view(np.pad(pace, width - 1), width).T
        row, first, last, amount = steady_runs(arriving)
        before = np.append(passing.remaining, 0)[row]
        place = np.append(passing.links, end)[row]
        batches = np.array([place, np.maximum(first * step - before, 0), last * step - before, amount])
        moves.append(batches[:, row < len(passing.links)])
        arrivals.append(batches[:, row == len(passing.links)])
    on_arcs = _on_arcs(streets, Batches(*np.hstack(moves)), step)
    return Schedule(Batches(*np.hstack(departures)), on_arcs, Batches(*np.hstack(arrivals)), streets.set_up)


def steady_runs(table: Floats) -> tuple[Ints, Ints, Ints, Floats]:
    """The row, first column, end and sum of each run of equal values other than zero."""
    padded = np.pad(table, ((0, 0), (1, 1)))
    ahead, behind = padded[:, 1:], padded[:, :-1]
    row, column = np.nonzero(np.abs(ahead - behind) > 1e-10 * np.maximum(ahead, behind))
    starts = np.flatnonzero(ahead[row, column] > 0)
    row, first, last = row[starts], column[starts], column[starts + 1]
    return row, first, last, table[row, first] * (last - first)


def _on_arcs(streets: Streets, moves: Batches, step: float) -> Batches:
    """A link's reversed side is used only if its own is too narrow, and then in proportion."""
    rows = [np.empty((4, 0))]
    for link in np.unique(moves.place).tolist():
        own, arcs = moves.at(link), streets.leg(link).arcs
        start, end, vehicles = own.start, own.end, own.vehicles
        if len(arcs) > 1 and _peak(own, step) > streets.own[link] * (1 + 1e-9):
            opens = np.clip(streets.set_up, start, end)
            # Round-off must not leave a sliver on either side.
            opens = np.where(
                opens - start < 1e-7 * step, start, np.where(end - opens < 1e-7 * step, end, opens)
            )
            late = vehicles * (end - opens) / (end - start)
            turned = late * streets.lent[link] / (streets.own[link] + streets.lent[link])
            parts = [(arcs[0], start, opens, (vehicles - late) * (opens > start))]
            parts += [(arcs[0], opens, end, late - turned), (arcs[1], opens, end, -turned)]
        else:
            parts = [(arcs[0], start, end, -vehicles if streets.is_reversed[arcs[0]] else vehicles)]
        rows += [np.array(np.broadcast_arrays(*part)) for part in parts]
    table = np.hstack(rows)
    return Batches(*table[:, table[3] != 0])


def _peak(batches: Batches, step: float) -> float:
    rate = batches.vehicles / (batches.end - batches.start)
    order = np.argsort(np.append(batches.start, batches.end - 1e-8 * step))
    return float(np.cumsum(np.append(rate, -rate)[order]).max())
