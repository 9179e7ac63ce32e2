"""The bundled populations: people per junction of a bundled network."""

import gzip
import json
from functools import cache

from ..model import Population
from ..paths import DATA_DIR

# Each is named after its network. Links refer to them by name, so one that differs needs a new name.
POPULATIONS = ("coquimbo",)


@cache
def load_population(name: str) -> Population:
    stored = json.loads(gzip.decompress((DATA_DIR / f"{name}-population.json.gz").read_bytes()))
    return Population(
        tuple(stored["people"].items()), stored["name"], notes=tuple(stored["notes"]), bundled=name
    )


def pack_population(population: Population) -> bytes:
    stored = {"name": population.name, "notes": population.notes, "people": dict(population.people)}
    return gzip.compress(json.dumps(stored, ensure_ascii=False, separators=(",", ":")).encode(), mtime=0)
