"""The paper's mixed-integer program (25)–(33) in PuLP, stated per arc."""

import re
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pulp

from contraflow.model import Scenario

from ..paths import time_scale, usable_arcs

# HiGHS cannot be trusted with coefficients far from 1. Rows that would need one are loosened, never
# tightened, so the program's optimum stays a lower bound on the quickest time.
_WIDEST = 1e6
_NARROWEST = 1e-6
_LONGEST = 1e6

_Terms = list[tuple[pulp.LpVariable, float]]


class PathProgram:
    """Minimise the quickest time over the saved paths no longer than ε.

    Flow is counted in units of `flow_unit`, a rate that the quickest flow is sure to reach, because
    (30)–(31) hold only while ω = 1/v is at most 1. The objective is in the network's time unit.
    `known_time` is the time of a plan that every ε allows, if there is one. `check` is called often
    while the program is built, and may raise to abandon it.
    """

    def __init__(
        self, scenario: Scenario, known_time: float | None, check: Callable[[], None] = lambda: None
    ) -> None:
        network = scenario.network
        self.scenario = scenario
        self.problem = pulp.LpProblem("saved_path", pulp.LpMinimize)
        self.columns: list[pulp.LpVariable] = []
        self.rows: list[pulp.LpConstraint] = []
        self.steps_per_time = time_scale(network)
        self.steps = np.rint(network.time * self.steps_per_time)
        """Per arc, its time as a whole number, which is what makes "ε − 1" mean "any shorter"."""
        self._check = check
        self._sources = set(scenario.source_nodes.tolist())
        self._sinks = set(scenario.sink_nodes.tolist())

        for_flow, for_path = usable_arcs(scenario)
        self.flow_unit = self._least_flow(known_time)
        self._omega = self._variable("omega", 1)
        self.saved = {
            arc: self._variable(f"y_{self._arc_name(arc)}", 1, pulp.LpBinary)
            for arc in np.flatnonzero(for_path).tolist()
            if network.tail[arc] != network.head[arc]
        }
        """The variables y. Only arcs with positive capacity have one, which is what (27) is for."""
        self._add_path_rows()
        self._add_flow_rows(np.flatnonzero(for_flow).tolist())
        self._add_length_row()

    def limit_length(self, steps: float) -> None:
        """Set ε in (32). Lengths too fine for HiGHS get some slack, so check the path that comes back."""
        slack = 0 if self._length_divisor == 1 else 1e-6
        self.length_row.changeRHS(steps / self._length_divisor + slack)

    def exclude(self, path: Sequence[int]) -> None:
        terms = [(self.saved[arc], 1.0) for arc in path]
        self._row(f"exclude_{len(self.rows)}", terms, pulp.LpConstraintLE, len(path) - 1)

    def lp_text(self) -> str:
        """The program in the CPLEX LP format."""
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "model.lp")
            self.problem.writeLP(str(file))
            return (
                "\\ Rows are numbered as in Nath, Dhamala and Dempe (2022), and variables by arc.\n"
                "\\ xi flows along its arc and xr against it. The objective is the quickest time.\n"
                f"\\ Capacities and supply are divided by {self.flow_unit:.12g}, so that omega <= 1.\n"
                f"\\ Times in row 32 are multiplied by {self.steps_per_time / self._length_divisor:.12g}.\n"
                + file.read_text("utf-8")
            )

    def _least_flow(self, known_time: float | None) -> float:
        scenario = self.scenario
        whole = np.concatenate([scenario.capacity, scenario.reverse_capacity])
        capacities = np.concatenate([whole, whole * np.tile(scenario.share_left, 2)])
        # The first chain of a quickest flow fills an arc, and a flow that is done by T has v ≥ Q / T.
        least = float(capacities[capacities > 0].min())
        if known_time is None:
            return least
        return max(least, scenario.supply * scenario.network.capacity_period / known_time)

    def _add_path_rows(self) -> None:
        network, depot = self.scenario.network, self._place(self.scenario.depot_node, sinks_merged=False)
        balance: dict[str, _Terms] = defaultdict(list)
        for arc, saved in self.saved.items():
            self._check()
            balance[self._place(network.tail[arc], sinks_merged=False)].append((saved, 1))
            balance[self._place(network.head[arc], sinks_merged=False)].append((saved, -1))
        for place, terms in balance.items():
            self._row(f"c26_{place}", terms, pulp.LpConstraintEQ, (place == depot) - (place == "source"))

    def _add_flow_rows(self, arcs: list[int]) -> None:
        scenario, network = self.scenario, self.scenario.network
        cost = [(self._omega, scenario.supply * network.capacity_period / self.flow_unit)]
        balance: dict[str, _Terms] = defaultdict(list)
        for arc in arcs:
            for flow, start, end in self._flows_on(arc):
                cost.append((flow, float(network.time[arc])))
                balance[start].append((flow, 1))
                balance[end].append((flow, -1))
        for place, terms in balance.items():
            self._row(f"c28_{place}", terms, pulp.LpConstraintEQ, (place == "source") - (place == "sink"))
        self.problem.setObjective(pulp.LpAffineExpression(cost, name="quickest_time"))

    def _flows_on(self, arc: int) -> Iterator[tuple[pulp.LpVariable, str, str]]:
        """Add ξ for each direction in which evacuees can use the arc, with (29)–(31)."""
        scenario, name = self.scenario, self._arc_name(arc)
        tail, head = self._place(scenario.network.tail[arc]), self._place(scenario.network.head[arc])
        directions = [
            (kind, start, end, float(capacity) / self.flow_unit)
            for kind, start, end, capacity in (
                ("xi", tail, head, scenario.capacity[arc]),
                ("xr", head, tail, scenario.reverse_capacity[arc]),
            )
            if capacity > 0 and start != end and start != "sink" and end != "source"
        ]
        if not directions:
            return
        left = float(scenario.share_left[arc]) if arc in self.saved else 1.0
        zeta = self._add_product(arc, name) if arc in self.saved else None
        for kind, start, end, capacity in directions:
            flow = self._variable(f"{kind}_{name}", 1)
            if capacity <= _WIDEST:
                shares = ((self._omega, left), (zeta, 1 - left))
                room = [(each, -max(capacity * share, _NARROWEST)) for each, share in shares if share]
                self._row(f"c29_{kind}_{name}", [(flow, 1), *room], pulp.LpConstraintLE, 0)
            elif not left:
                self._row(f"c29_{kind}_{name}", [(flow, 1), (self.saved[arc], 1)], pulp.LpConstraintLE, 1)
            yield flow, start, end

    def _add_product(self, arc: int, name: str) -> pulp.LpVariable:
        """ζ = (1 − y)·ω, by (30) and (31)."""
        zeta, saved, omega = self._variable(f"zeta_{name}", 1), self.saved[arc], self._omega
        self._row(f"c30_{name}", [(zeta, 1), (omega, -1)], pulp.LpConstraintLE, 0)
        self._row(f"c31_low_{name}", [(zeta, 1), (omega, -1), (saved, 1)], pulp.LpConstraintGE, 0)
        self._row(f"c31_high_{name}", [(zeta, 1), (saved, 1)], pulp.LpConstraintLE, 1)
        return zeta

    def _add_length_row(self) -> None:
        steps = self.steps[list(self.saved)]
        self._length_divisor = max(1.0, float(steps.max(initial=0)) / _LONGEST)
        terms = list(zip(self.saved.values(), (steps / self._length_divisor).tolist(), strict=True))
        self.length_row = self._row("c32", terms, pulp.LpConstraintLE, float(steps.sum()))

    def _place(self, node: int, *, sinks_merged: bool = True) -> str:
        """The name of a node's balance row. A path cannot jump across the sinks, so it keeps them apart."""
        if node in self._sources:
            return "source"
        return "sink" if sinks_merged and node in self._sinks else f"{node}{self._suffix(node)}"

    def _arc_name(self, arc: int) -> str:
        network = self.scenario.network
        return f"{arc}{self._suffix(network.tail[arc])}{self._suffix(network.head[arc])}"

    def _suffix(self, node: int) -> str:
        name = self.scenario.network.nodes[node]
        return f"_{name}" if re.fullmatch("[A-Za-z0-9]{1,12}", name) else ""

    def _variable(self, name: str, upper: float, kind: str = pulp.LpContinuous) -> pulp.LpVariable:
        self._check()
        variable = self.problem.add_variable(name, 0, upper, kind)
        variable.index = len(self.columns)
        self.columns.append(variable)
        return variable

    def _row(self, name: str, terms: _Terms, sense: int, bound: float) -> pulp.LpConstraint:
        self._check()
        row = pulp.LpConstraint(pulp.LpAffineExpression(terms), sense, name, bound)
        self.problem.addConstraint(row)
        self.rows.append(row)
        return row
