"""`contraflow convert`."""

import argparse
import gzip

from ..model import ContraflowError
from ..readers.options import with_flags
from ..readers.tables.arc_table import write_arc_table
from .files import read_input, write_files
from .terminal import printable


def run(options: argparse.Namespace) -> int:
    out = options.out
    if not out.name.lower().endswith((".csv", ".csv.gz")):
        raise ContraflowError(
            f"The last name is the table to write, and '{out}' does not end in .csv or .csv.gz."
        )
    if out.resolve() in [path.resolve() for path in options.files]:
        raise ContraflowError(f"{out} is the file to read. Choose another name for the table to write.")
    network, _ = read_input(options)
    table = write_arc_table(network).encode()
    write_files({out: gzip.compress(table, 6, mtime=0) if out.suffix.lower() == ".gz" else table})
    print(printable(f"Wrote {network.arc_count:,} arcs between {len(network.nodes):,} nodes to {out}."))
    for line in filter(None, (*map(with_flags, network.notes), network.credit)):
        print(printable(line))
    return 0
