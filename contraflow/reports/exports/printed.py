"""report.html: one printable file that asks for nothing else."""

from collections.abc import Callable, Iterable

from markupsafe import Markup

from . import sections
from .handover import Handover
from .pages import render
from .summary import summary

Section = Callable[[Handover], Markup]
"""It is empty where it does not apply."""

SECTIONS: tuple[Section, ...] = (
    summary,
    sections.people,
    sections.curve,
    sections.simulation,
    sections.choice,
    sections.roads,
    sections.staffing,
    sections.basis,
)


def report_html(handover: Handover) -> bytes:
    return document(handover, SECTIONS)


def document(handover: Handover, parts: Iterable[Section]) -> bytes:
    """These sections as one file, in the report's style."""
    return render("report.html", handover, sections=[part(handover) for part in parts]).encode()
