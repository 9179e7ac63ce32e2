"""Keeps users' text as text, in Streamlit's markdown and in HTML."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji codes and arrows after escapes are resolved. A word joiner, which has no
# width, breaks up those patterns.
_LATE_PATTERNS = re.compile(r"(?<=:)(?=[\w+/-])(?!\d\d\b)|(?<=\S@)|(?<=www)(?=\.)|(?<=[<>~-])(?=[-=>])", re.I)


def markdown(text: object) -> str:
    """For anything that Streamlit reads as markdown: labels, captions, alerts and option names."""
    one_line = " ".join(str(text).split())
    return _PUNCTUATION.sub(r"\\\g<0>", _LATE_PATTERNS.sub("\u2060", one_line))


def html(text: object) -> str:
    """For `st.html` and folium's tooltips, where `${…}` and `{{` are as live as `<`."""
    return _PUNCTUATION.sub(lambda match: f"&#{ord(match[0])};", str(text))
