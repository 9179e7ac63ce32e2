"""One HiGHS run on the paper's program, which a budget can end at any moment."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
import pulp

from contraflow.model.arrays import Floats

from ..budget import Budget
from .program import PathProgram

_POLL_SECONDS = 0.05
# HiGHS's tolerances are absolute, so the objective is brought to about this size.
_OBJECTIVE_SIZE = 1e4
_LARGEST_COST = 1e10
_OPTIONS = {
    "output_flag": False,
    "mip_abs_gap": 0.0,
    # At the default of 1e-6, flow leaks over saved arcs and close plans cannot be told apart.
    "mip_feasibility_tolerance": 1e-9,
    "primal_feasibility_tolerance": 1e-9,
}


@dataclass(frozen=True)
class Outcome:
    saved_arcs: tuple[int, ...] | None = None
    """The arcs with y = 1 in the best solution found, cycles included."""
    bound: float = 0.0
    """No solution is quicker. Infinite if there is none."""
    finished: bool = False


class HighsRunner:
    """Hands a `PathProgram` to HiGHS.

    PuLP's own bridge copies the model again for each ε, cannot be interrupted while it does, and calls
    a stopped run optimal.
    """

    def __init__(self, program: PathProgram, typical_time: float, check: Callable[[], None]) -> None:
        self._program = program
        self._check = check
        self._scale = _OBJECTIVE_SIZE / typical_time
        self._cost = np.zeros(len(program.columns))
        for variable, cost in program.problem.objective.items():
            self._cost[variable.index] = min(cost * self._scale, _LARGEST_COST)
        self._saved_arcs = np.array(list(program.saved), dtype=np.int64)
        self._saved_columns = np.array([each.index for each in program.saved.values()], dtype=np.int32)
        self._starts = [0]
        self._indices: list[int] = []
        self._values: list[float] = []
        self._bounds: list[tuple[float, float]] = []
        self._copy_new_rows()
        self._length_row = len(program.rows) - 1

    def run(self, budget: Budget, *, gap: float, start: Sequence[int] | None, careful: bool) -> Outcome:
        """Solve to within `gap`, from the path `start`. `careful` trades speed for numerical safety."""
        highs = highspy.Highs()
        options = _OPTIONS | {"mip_rel_gap": gap, "time_limit": budget.seconds_left}
        for name, value in (options | ({"presolve": "off"} if careful else {})).items():
            highs.setOptionValue(name, value)
        self._load(highs)
        if start is not None:
            chosen = np.isin(self._saved_arcs, start).astype(np.float64)
            highs.setSolution(len(chosen), self._saved_columns, chosen)

        latest = Outcome()

        def on_pause(event: Any) -> None:
            nonlocal latest
            latest = replace(latest, bound=max(latest.bound, event.data_out.mip_dual_bound / self._scale))
            if budget.spent():
                event.interrupt()

        def on_solution(event: Any) -> None:
            nonlocal latest
            latest = replace(latest, saved_arcs=self._chosen(event.data_out.mip_solution))

        highs.cbMipInterrupt.subscribe(on_pause)
        highs.cbMipImprovingSolution.subscribe(on_solution)
        # HiGHS looks for an interrupt neither in presolve nor in an LP, which can take many seconds. So it
        # runs in a thread of its own, which is left to wind down when the budget is spent.
        worker = threading.Thread(target=_run_and_release, args=(highs,), name="highs")
        worker.start()
        while worker.is_alive() and not budget.spent():
            worker.join(_POLL_SECONDS)
        if worker.is_alive():
            return latest

        status = highs.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return Outcome(None, math.inf, finished=True)
        if status == highspy.HighsModelStatus.kOptimal:
            bound = highs.getInfo().mip_dual_bound / self._scale
            return Outcome(self._chosen(highs.getSolution().col_value), bound, finished=True)
        return latest

    def _chosen(self, values: Floats | list[float]) -> tuple[int, ...]:
        return tuple(self._saved_arcs[np.asarray(values)[self._saved_columns] > 0.5].tolist())

    def _copy_new_rows(self) -> None:
        for row in self._program.rows[len(self._bounds) :]:
            self._check()
            for variable, value in row.items():
                self._indices.append(variable.index)
                self._values.append(value)
            self._starts.append(len(self._indices))
            self._bounds.append(_bounds_of(row))

    def _load(self, highs: highspy.Highs) -> None:
        self._copy_new_rows()
        self._bounds[self._length_row] = _bounds_of(self._program.length_row)
        lower, upper = np.array(self._bounds).T.copy()
        count = len(self._cost)
        integral = np.zeros(count, dtype=np.int32)
        integral[self._saved_columns] = 1
        highs.passModel(
            count,
            len(lower),
            len(self._values),
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            self._cost,
            np.zeros(count),
            np.ones(count),
            lower,
            upper,
            np.array(self._starts, dtype=np.int32),
            np.array(self._indices, dtype=np.int32),
            np.array(self._values, dtype=np.float64),
            integral,
        )


def _run_and_release(highs: highspy.Highs) -> None:
    highs.run()
    # The callbacks and the solver refer to each other, which would keep its memory until a collection.
    highs.clearCallbacks()


def _bounds_of(row: pulp.LpConstraint) -> tuple[float, float]:
    lower, upper = row.getLb(), row.getUb()
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
