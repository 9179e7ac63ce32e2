"""Places that are given as GIS files."""

import argparse
import sys
from pathlib import Path

from ..model import ContraflowError, Network, ScenarioError
from ..readers.gis.files import open_gis
from ..readers.gis.layer import Layer
from ..readers.gis.places import ROLE_KINDS, PickedPlaces, pick_places
from ..readers.options import parse_filter, setting
from .terminal import printable

_ROLES = {"source": "danger", "sink": "safe", "depot": "safe", "shelter": "shelter", "close": "closed"}


def read_places(
    network: Network,
    path: str,
    flag: str,
    options: argparse.Namespace | None,
    places: float | str | None = None,
) -> PickedPlaces:
    """The features that the flag's -layer and -where choose. What was taken is said on standard error."""
    layer_name, filters, crs = (
        getattr(options, f"{flag}_{each}", None) for each in ("layer", "where", "crs")
    )
    try:
        gis = open_gis(Path(path), encoding=getattr(options, "encoding", None))
        layer = gis.read(layer_name, ROLE_KINDS[_ROLES[flag]])
        for text in filters or ():
            layer = layer.where(*parse_filter(text))
        picked = pick_places(layer.on(network, crs), network, _ROLES[flag], places)
    except ContraflowError as error:
        raise ScenarioError(_with_own_flags(str(error), flag)) from None
    hint = _hint(layer) if flag == "source" and not filters else ""
    for line in (f"--{flag}: {picked.summary}{hint}", *picked.notes):
        print(printable(_with_own_flags(line, flag)), file=sys.stderr)
    return picked


def _hint(layer: Layer) -> str:
    """A file of zones is seldom meant whole."""
    attribute = layer.telling_attribute()
    if attribute is None:
        return ""
    return f" To take only some, add --source-where '{attribute}={next(iter(layer.values(attribute)))}'."


def _with_own_flags(message: str, flag: str) -> str:
    for option in ("layer", "where", "crs"):
        message = message.replace(setting(option), f"--{flag}-{option}")
    return message
