"""Makes the bundled population: python data/build_population.py FOLDER, which holds the file in README.md."""

import argparse
import gzip
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely

from contraflow.model import Population
from contraflow.readers.population.placing import Streets
from contraflow.storage.demos import load_demo
from contraflow.storage.populations import pack_population


def coquimbo(folder: Path) -> Population:
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch, "model.sqlite")
        model.write_bytes(gzip.decompress((folder / "aequilibrae-coquimbo.sqlite.gz").read_bytes()))
        _, ids, outlines, _ = pyogrio.raw.read(model, layer="zones", columns=[], return_fids=True)
        # The column is declared as whole numbers but holds fractions, which GDAL would cut off.
        with closing(sqlite3.connect(model)) as tables:
            by_id = dict(tables.execute("SELECT ogc_fid, population FROM zones"))
    counts = np.array([by_id[each] for each in ids.tolist()])
    network, _ = load_demo("coquimbo")
    people = Streets(network).from_zones(shapely.from_wkb(outlines), counts, everyone=True)
    if abs(people.sum() - counts.sum()) > 0.5:
        raise SystemExit(f"Only {people.sum():,.0f} of {counts.sum():,.0f} people were placed.")
    # Rounding the running sum keeps the total.
    tenths = np.diff(np.rint(np.cumsum(people) * 10), prepend=0)
    return Population(
        tuple((network.nodes[node], tenths[node] / 10) for node in np.flatnonzero(tenths)),
        f"the {len(counts)} zones of Coquimbo's transport model",
        notes=("Zone populations are from AequilibraE's model of Coquimbo and La Serena.",),
        bundled="coquimbo",
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    population = coquimbo(parser.parse_args().folder)
    Path(__file__).with_name("coquimbo-population.json.gz").write_bytes(pack_population(population))
    print(population)
