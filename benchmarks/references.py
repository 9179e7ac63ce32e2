"""What other solvers need for the quickest contraflow alone, with no saved path.

Each gets the auxiliary network ready-made, with opposite arcs merged, and only its solve is timed.
"""

import math
import time
from collections.abc import Callable

import highspy
import numpy as np
import pandas as pd
import pylmcf
from ortools.graph.python import min_cost_flow
from scipy import sparse

from contraflow.model import Flow, Scenario

SOURCE, SINK = 0, 1
LP_ALGORITHMS: list[dict[str, str | int]] = [
    {"solver": "simplex", "simplex_strategy": 1},
    {"solver": "ipm", "run_crossover": "off"},
    {"solver": "simplex", "simplex_strategy": 4},
]


def auxiliary_arcs(scenario: Scenario) -> pd.DataFrame:
    network = scenario.network
    number = np.arange(len(network.nodes)) + 2
    number[scenario.source_nodes], number[scenario.sink_nodes] = SOURCE, SINK
    arcs = pd.DataFrame(
        {
            "start": number[np.concatenate([network.tail, network.head])],
            "end": number[np.concatenate([network.head, network.tail])],
            "time": np.tile(network.time, 2),
            "capacity": np.concatenate([scenario.capacity, scenario.reverse_capacity]),
        }
    )
    useful = (arcs.start != arcs.end) & (arcs.end != SOURCE) & (arcs.start != SINK) & (arcs.capacity > 0)
    return arcs[useful].groupby(["start", "end", "time"], as_index=False).sum()


def highs_lp_seconds(scenario: Scenario, expected: float) -> float:
    """The linear form of (14)–(16), by whichever of HiGHS's algorithms is quickest on it."""
    arcs = auxiliary_arcs(scenario)
    count, nodes = len(arcs), len(scenario.network.nodes) + 2
    index, ones = np.arange(count), np.ones(count)
    balance = sparse.coo_array((ones, (arcs.start, index)), (nodes, count))
    balance = balance - sparse.coo_array((ones, (arcs.end, index)), (nodes, count))
    per_second = arcs.capacity.to_numpy()[:, None] / scenario.network.capacity_period
    matrix = sparse.block_array(
        [[balance, None], [sparse.eye_array(count), sparse.coo_array(-per_second)]]
    ).tocsc()
    sent = np.concatenate([[1.0, -1.0], np.zeros(nodes - 2)])

    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = np.append(arcs.time, scenario.supply)
    lp.col_lower_, lp.col_upper_ = np.zeros(count + 1), np.full(count + 1, np.inf)
    lp.row_lower_, lp.row_upper_ = np.append(sent, -np.inf * ones), np.append(sent, 0 * ones)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data

    best = math.inf
    for options in LP_ALGORITHMS:
        highs = highspy.Highs()
        for name, value in {"output_flag": False, "time_limit": best, **options}.items():
            highs.setOptionValue(name, value)
        highs.passModel(lp)
        seconds = _timed(highs.run)
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            _agree("HiGHS", highs.getObjectiveValue(), expected)
            best = min(best, seconds)
    return best


def min_cost_flow_seconds(scenario: Scenario, quickest: Flow) -> tuple[float, str]:
    """One min-cost flow of the value that is already known to be best, by LEMON or OR-Tools."""
    network, arcs = scenario.network, auxiliary_arcs(scenario)
    start, end, cost = (arcs[column].to_numpy(np.int64) for column in ("start", "end", "time"))
    capacity = np.rint(arcs.capacity.to_numpy() * 100).astype(np.int64)
    under_way = float(np.abs(quickest.rates) @ network.time[quickest.arcs])
    value = round(100 * (scenario.supply * network.capacity_period + under_way) / quickest.horizon)
    supply = np.zeros(len(network.nodes) + 2, np.int64)
    supply[[SOURCE, SINK]] = value, -value

    lemon = pylmcf.Graph(len(supply), start, end)
    lemon.set_node_supply(supply)
    lemon.set_edge_capacities(capacity)
    lemon.set_edge_costs(cost)
    google = min_cost_flow.SimpleMinCostFlow()
    google.add_arcs_with_capacity_and_unit_cost(start, end, capacity, cost)
    google.set_nodes_supplies(np.arange(len(supply)), supply)
    times = [(_timed(lemon.solve), "LEMON"), (_timed(google.solve), "OR-Tools")]
    _agree("LEMON", lemon.total_cost() / 100, under_way)
    _agree("OR-Tools", google.optimal_cost() / 100, under_way)
    return min(times)


def _timed(run: Callable[[], object]) -> float:
    start = time.perf_counter()
    run()
    return time.perf_counter() - start


def _agree(solver: str, theirs: float, ours: float) -> None:
    if not math.isclose(theirs, ours, rel_tol=1e-5):
        raise AssertionError(f"{solver} finds {theirs} where the solver under test finds {ours}.")
