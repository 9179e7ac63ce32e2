"""SQLite files. A database can compute its rows, so only stored values are read, within limits."""

import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import count
from typing import Any

from ..model import NetworkError
from .unpack import MEGABYTE, File

SQLITE = b"SQLite format 3\x00"
# Stored values cannot outgrow their file. Defaults and shared pages can, and so can a change of encoding.
_GROWTH = 3
_STEPS_PER_CHECK = 1000
_STEPS_PER_BYTE = 20
_PLAIN_TABLE = re.compile(r"(?i)CREATE\s+TABLE\s")
_COMPUTED = 2  # in the `hidden` column of table_xinfo


class Database:
    def __init__(self, file: File, connection: sqlite3.Connection) -> None:
        self._file, self._connection = file, connection
        self._bytes_left = _GROWTH * len(file.data) + MEGABYTE
        # SQLite builds a table from its statement, whatever the other columns of the schema claim.
        statements = connection.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'")
        self._tables = {str(name).lower() for name, sql in statements if _PLAIN_TABLE.match(str(sql))}

    def stores(self, table: str) -> bool:
        """False for a view and a virtual table too."""
        return table.lower() in self._tables

    def columns(self, table: str) -> list[str]:
        """Those that are stored."""
        listed = self._connection.execute("SELECT name, hidden FROM pragma_table_xinfo(?)", (table,))
        return [name for name, hidden in listed if hidden != _COMPUTED]

    def count(self, table: str) -> int:
        return self._connection.execute(f"SELECT count(1) FROM {_quoted(table)} NOT INDEXED").fetchone()[0]

    def rows(self, table: str, columns: Sequence[str]) -> Iterator[tuple[Any, ...]]:
        if not self.stores(table):
            raise sqlite3.DatabaseError(f"no table {table}")
        if absent := {each.lower() for each in columns} - {each.lower() for each in self.columns(table)}:
            raise sqlite3.DatabaseError(f"no stored column {min(absent)}")
        wanted = ", ".join(map(_quoted, columns))
        for row in self._connection.execute(f"SELECT {wanted} FROM {_quoted(table)} NOT INDEXED"):
            self._bytes_left -= 1 + sum(len(value) for value in row if isinstance(value, str | bytes))
            if self._bytes_left < 0:
                raise NetworkError(
                    f"{self._file.name} computes far more data than it stores. Export it to a new file."
                )
            yield row


@contextmanager
def opened(file: File) -> Iterator[Database]:
    checks, most_checks = count(), 1000 + len(file.data) * _STEPS_PER_BYTE // _STEPS_PER_CHECK
    try:
        with closing(sqlite3.connect(":memory:")) as connection:
            # Bytes 18 and 19 may ask for a write-ahead log, which a database in memory cannot have.
            connection.deserialize(file.data[:18] + b"\x01\x01" + file.data[20:])
            connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, min(len(file.data) + MEGABYTE, 10**9))
            connection.set_progress_handler(lambda: next(checks) > most_checks, _STEPS_PER_CHECK)
            connection.text_factory = lambda text: text.decode(errors="replace")
            connection.execute("PRAGMA trusted_schema = OFF")
            yield Database(file, connection)
    except (sqlite3.Error, UnicodeError, MemoryError) as error:
        raise NetworkError(f"{file.name} is cut off or damaged ({error}). Export it again.") from None


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
