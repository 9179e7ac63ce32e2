import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from contraflow.readers.tables.arc_table import TEMPLATE
from tests.readers.bombs import bombs
from tests.readers.samples import read


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits on a process")
def test_small_files_that_would_grow_huge_are_refused_under_a_cap_on_memory_and_time(tmp_path):
    cases = bombs()
    for case, files in cases.items():
        (tmp_path / case).mkdir()
        for name, data in files.items():
            (tmp_path / case / name).write_bytes(data)
    command = [sys.executable, "-m", "tests.readers.bombs", tmp_path]
    run = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    outcomes = {case: outcome for case, outcome, _ in map(json.loads, run.stdout.splitlines())}
    assert outcomes.keys() == cases.keys(), run.stderr
    assert [case for case, outcome in outcomes.items() if not outcome.startswith("Refused")] == []


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_every_method_of_a_zip_is_read(method):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        archive.writestr("roads.csv", TEMPLATE)
    assert read(packed.getvalue()) == read(TEMPLATE)
