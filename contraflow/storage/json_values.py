"""Strict reading of JSON, with messages that say where a value is wrong."""

import difflib
import json
import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, NoReturn, TypeVar

from ..model import ScenarioError

T = TypeVar("T")


def parse_json(data: bytes) -> "Value":
    """Takes UTF-8, UTF-16 or UTF-32. Error messages are clauses, for the caller to finish."""
    if not data.strip():
        raise ScenarioError("it is empty")
    try:
        return Value(json.loads(data, object_pairs_hook=_without_repeats, parse_float=_decimal))
    except json.JSONDecodeError as error:
        if error.pos >= len(error.doc.rstrip()) or error.msg.startswith("Unterminated"):
            raise ScenarioError("it is cut short") from None
        raise ScenarioError(f"it is not valid JSON at line {error.lineno}, column {error.colno}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ScenarioError(f"line {line} is not UTF-8 text") from None
    except (RecursionError, ValueError):
        raise ScenarioError("it is nested too deeply, or holds a number with too many digits") from None


def _decimal(text: str) -> float:
    """JSON does not tell 3.0 from 3, and some programs write every number with a point."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ScenarioError(f"the key {_excerpt(key)} appears twice")
        found[key] = value
    return found


def _excerpt(value: object) -> str:
    if isinstance(value, list | dict):
        return f"a list of {len(value)}" if isinstance(value, list) else "an object"
    text = json.dumps(value, ensure_ascii=False).encode(errors="replace").decode()
    return text if len(text) <= 40 else text[:40] + "…"


@dataclass(frozen=True)
class Value:
    """A piece of a JSON document and its place there, such as `setup.danger[0].radius`."""

    raw: Any
    place: str = ""

    def refuse(self, wanted: str) -> NoReturn:
        raise ScenarioError(f"{self.place or 'its content'} is {_excerpt(self.raw)}, but must be {wanted}")

    def fields(self, required: Collection[str] = (), optional: Collection[str] = ()) -> dict[str, "Value"]:
        """An unknown key is refused: a misspelt one would otherwise change the answer unnoticed."""
        if not isinstance(self.raw, dict):
            self.refuse("an object")
        known, owner = [*required, *optional], self.place or "it"
        for key in self.raw:
            if key not in known:
                close = difflib.get_close_matches(key[:40].lower(), known, n=1)
                hint = f' (is "{close[0]}" meant?)' if close else ""
                raise ScenarioError(f"{owner} has the unknown key {_excerpt(key)}{hint}")
        for key in required:
            if key not in self.raw:
                raise ScenarioError(f'{owner} lacks the key "{key}"')
        return {key: Value(raw, f"{self.place}.{key}".lstrip(".")) for key, raw in self.raw.items()}

    def items(self, wanted: str = "a list") -> list["Value"]:
        if not isinstance(self.raw, list):
            self.refuse(wanted)
        return [Value(raw, f"{self.place}[{index}]") for index, raw in enumerate(self.raw)]

    def each(self, read: Callable[["Value"], T]) -> tuple[T, ...]:
        return tuple(map(read, self.items()))

    def pair(self, wanted: str) -> list["Value"]:
        items = self.items(wanted)
        return items if len(items) == 2 else self.refuse(wanted)

    def or_none(self, read: Callable[["Value"], T]) -> T | None:
        return None if self.raw is None else read(self)

    def text(self) -> str:
        # JSON can spell half of a surrogate pair, which no page or file can then hold.
        if not isinstance(self.raw, str) or any("\ud800" <= letter <= "\udfff" for letter in self.raw):
            self.refuse("text in quotes")
        return self.raw

    def flag(self) -> bool:
        return self.raw if isinstance(self.raw, bool) else self.refuse("true or false")

    def number(self, low: float, high: float) -> float:
        if type(self.raw) not in (int, float) or not low <= self.raw <= high:
            self.refuse(f"a number from {low:g} to {high:g}")
        return float(self.raw)

    def whole(self, low: int, high: float = math.inf) -> int:
        if type(self.raw) is not int or not low <= self.raw <= high:
            self.refuse(f"a whole number from {low}" + (f" to {high}" if high < math.inf else ""))
        return self.raw
