"""The files of a plan, as bytes."""

from collections.abc import Callable
from typing import NamedTuple

from ...model import Setup
from . import order_files, spreadsheets
from .geojson import plan_geojson
from .handover import Handover, counts_posts
from .printed import orders_html, report_html

__all__ = ["FILES", "Export", "Handover", "files_for"]


class Export(NamedTuple):
    mime: str
    write: Callable[[Handover], bytes]


FILES = {
    "report.html": Export("text/html", report_html),
    "scenario.json": Export("application/json", lambda handover: handover.scenario_file),
    "plan.geojson": Export("application/geo+json", plan_geojson),
    "reversals.csv": Export("text/csv", spreadsheets.reversals_csv),
    "front.csv": Export("text/csv", spreadsheets.front_csv),
}
"""The five that every plan has."""

ORDER_FILES = {
    "orders.html": Export("text/html", orders_html),
    "residents.csv": Export("text/csv", order_files.residents_csv),
    "cards.csv": Export("text/csv", order_files.cards_csv),
    "to_check.csv": Export("text/csv", order_files.to_check_csv),
}
"""They need the handover's `residents` and `lane_checks`."""

# Each with the setups that it is written for.
_MORE_FILES: dict[str, tuple[Export, Callable[[Setup], bool]]] = {
    **{
        name: (export, lambda setup: setup.from_home or counts_posts(setup))
        for name, export in ORDER_FILES.items()
    },
    "posts.csv": (
        Export("text/csv", spreadsheets.posts_csv),
        lambda setup: setup.from_home or counts_posts(setup),
    ),
    "neighbourhoods.csv": (
        Export("text/csv", spreadsheets.neighbourhoods_csv),
        lambda setup: setup.from_home,
    ),
    "holdups.csv": (Export("text/csv", spreadsheets.holdups_csv), lambda setup: setup.from_home),
    "shelters.csv": (
        Export("text/csv", spreadsheets.shelters_csv),
        lambda setup: setup.from_home and bool(setup.shelters),
    ),
}

PURPOSES = {
    "report.html": "To print or hand over: map, figures, lists and assumptions.",
    "scenario.json": "To reopen this scenario, on any machine and with no internet.",
    "plan.geojson": "The plan, for QGIS and other map software.",
    "reversals.csv": "The corridors to reverse.",
    "front.csv": "Every plan of the trade-off.",
    "orders.html": "To print: the commander's page, a card for each post, and the residents' sheet.",
    "residents.csv": "Each neighbourhood's route, destination and time to leave.",
    "cards.csv": "What each post blocks, and whom it sends where.",
    "to_check.csv": "The guessed lanes that matter most.",
    "posts.csv": "The posts to staff, and the crossings of the responders' route.",
    "neighbourhoods.csv": "When each neighbourhood is clear.",
    "holdups.csv": "The roads that hold up the last ones out.",
    "shelters.csv": "How full each shelter gets, and when.",
}


def files_for(setup: Setup) -> dict[str, Export]:
    """`FILES`, and those that only some scenarios have."""
    return FILES | {name: export for name, (export, applies) in _MORE_FILES.items() if applies(setup)}
