"""report.html: one printable file that asks for nothing else."""

from collections.abc import Callable, Iterable

from markupsafe import Markup

from . import order_pages, sections
from .handover import Handover
from .pages import render
from .summary import summary

Section = Callable[[Handover], Markup]
"""It is empty where it does not apply."""

ORDERS: tuple[Section, ...] = (order_pages.commander, order_pages.post_cards, order_pages.residents_sheet)
SECTIONS: tuple[Section, ...] = (
    summary,
    sections.people,
    sections.curve,
    sections.simulation,
    sections.choice,
    sections.roads,
    sections.staffing,
    order_pages.to_check,
    sections.basis,
    *ORDERS,
)


def report_html(handover: Handover) -> bytes:
    return document(handover, SECTIONS)


def orders_html(handover: Handover) -> bytes:
    return document(handover, ORDERS)


def document(handover: Handover, parts: Iterable[Section]) -> bytes:
    """These sections as one file, in the report's style."""
    return render("report.html", handover, sections=[part(handover) for part in parts]).encode()
