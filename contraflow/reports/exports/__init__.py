"""The five files of a plan, as bytes."""

from collections.abc import Callable
from typing import NamedTuple

from .geojson import plan_geojson
from .handover import Handover
from .printed import report_html
from .spreadsheets import front_csv, reversals_csv

__all__ = ["FILES", "Export", "Handover"]


class Export(NamedTuple):
    mime: str
    write: Callable[[Handover], bytes]


FILES = {
    "report.html": Export("text/html", report_html),
    "scenario.json": Export("application/json", lambda handover: handover.scenario_file),
    "plan.geojson": Export("application/geo+json", plan_geojson),
    "reversals.csv": Export("text/csv", reversals_csv),
    "front.csv": Export("text/csv", front_csv),
}
