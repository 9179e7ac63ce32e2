"""One layout's times in UXsim and in SUMO."""

import gc
import subprocess
import tempfile
import xml.etree.ElementTree as ET
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from contraflow.model.simulated import BEHAVIOURS
from contraflow.reports.curves import time_90
from contraflow.simulation.sumo import files_of
from contraflow.simulation.trial import Trial

Figures = dict[str, Any]
WAYS = (*BEHAVIOURS, "sumo")


def times_of(trial: Trial) -> Figures:
    """The 90% and 100% times, promised and in each of `WAYS`. NaN where some never got out."""
    figures = {"promised": [time_90(trial.scenario, trial.flow), trial.flow.horizon]}
    for behaviour in BEHAVIOURS:
        run = trial.run(behaviour, 1, traced=False)
        figures[behaviour] = [run.time_for(share) or np.nan for share in (0.9, 1.0)]
        gc.collect()
    return figures | (_in_sumo(trial) if find_spec("sumo") else {})


def _in_sumo(trial: Trial) -> Figures:
    import sumo

    with tempfile.TemporaryDirectory() as folder:
        for file, data in files_of(trial.scenario, [trial]).items():
            Path(folder, file).write_bytes(data)
        outputs = ["--tripinfo-output", "trips.xml", "--statistic-output", "totals.xml"]
        command = [f"{sumo.SUMO_HOME}/bin/sumo", "-c", str(next(Path(folder).glob("*.sumocfg"))), *outputs]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        arrivals = [
            float(trip.attrib["arrival"]) for trip in ET.parse(f"{folder}/trips.xml").iter("tripinfo")
        ]
        teleports = next(ET.parse(f"{folder}/totals.xml").iter("teleports")).attrib["total"]
    return {"sumo": np.quantile(arrivals, [0.9, 1.0]).tolist(), "teleports": int(teleports)}
