"""Numbers as people write them: 1.5 and 1,5; 1,400.5, 1.400,5 and 1 400."""

import re
import unicodedata
from collections.abc import Iterable


class Exact(str):
    """The text of a number that a workbook holds as a number, so that its point is a decimal point."""


_LAKHS = r"[1-9]\d?(?:,\d\d)+,\d{3}"


def _pattern(mark: str, grouped: str) -> re.Pattern[str]:
    """An exponent never follows grouped digits, so 1.400E+03 has only one reading."""
    plain = rf"(?:\d+(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"[-+]?(?:{plain}|(?:{grouped})(?:{mark}\d*)?)")


_WITH_MARK = {
    "point": _pattern(r"\.", rf"[1-9]\d{{0,2}}(?:[, ']\d{{3}})+|{_LAKHS}"),
    "comma": _pattern(",", r"[1-9]\d{0,2}(?:[. ']\d{3})+"),
}
_PLAIN = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}
_SIGNS = str.maketrans("−’", "-'")


def readings(text: str) -> dict[str, float]:
    """The number that the text is under each decimal mark, "point" and "comma", that makes it one."""
    if isinstance(text, Exact):
        return dict.fromkeys(_WITH_MARK, float(text))
    # A leading apostrophe is how a spreadsheet keeps a number as text.
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS).removeprefix("'")
    return {
        mark: float(text.translate(_PLAIN[mark]))
        for mark, pattern in _WITH_MARK.items()
        if len(text) < 400 and pattern.fullmatch(text)
    }


def marks_shown(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some of the texts can only be read with."""
    candidates = (readings(text) for text in set(texts) if not text.isdigit())
    return {mark for found in candidates if len(found) == 1 for mark in found}
