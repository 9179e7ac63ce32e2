"""Compiling happens in `warm_up`, and only on the first start."""

import subprocess
import sys

from contraflow.paths import APP_DIR
from contraflow.solver import warm_up

SECOND_START = """
import gc
from numba.core.dispatcher import Dispatcher
from contraflow import solver
from tests.solver.cases import grid_scenario

solver.warm_up()
kernels = [k for k in gc.get_objects() if isinstance(k, Dispatcher) and k.targetoptions.get("nogil")]
loaded = sum(len(each.signatures) for each in kernels)
solver.cuts.search.SCOUT_AFTER_SECONDS = 0
scenario = grid_scenario(8, 1, keep_one_lane=True)
plan = solver.solve(scenario).plans[-1]
solver.fewest_reversals(scenario, plan)
solver.bottlenecks(scenario, plan)
assert loaded > 10 and loaded == sum(len(each.signatures) for each in kernels), "warm_up missed a kernel"
assert not any(each.stats.cache_misses for each in kernels), "a second start compiled again"
print(kernels[0].stats.cache_path)
"""


def test_a_second_start_loads_every_kernel_from_outside_the_package():
    warm_up()
    run = subprocess.run([sys.executable, "-c", SECOND_START], cwd=APP_DIR, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert not run.stdout.startswith(str(APP_DIR / "contraflow"))
