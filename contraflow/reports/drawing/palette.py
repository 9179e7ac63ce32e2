"""The colours of maps and charts, after Okabe and Ito's set for colour-blind readers.

The three kinds of road also differ in lightness, so that they survive a projector and a grey print.
"""

from dataclasses import dataclass, replace

from ..curves import FULL_CONTRAFLOW, NO_CONTRAFLOW, READY, THIS_PLAN

DASHES = {THIS_PLAN: [1, 0], NO_CONTRAFLOW: [7, 4], FULL_CONTRAFLOW: [2, 3], READY: [9, 3, 2, 3]}

# As on the live map, after Paul Tol's schemes. Each neighbourhood also carries its number.
NEIGHBOURHOOD_TINTS = (
    "#332288",
    "#cc6677",
    "#117733",
    "#999933",
    "#0077bb",
    "#882255",
    "#2f9484",
    "#aa4499",
    "#7a4b12",
    "#4d5663",
    "#5b8c00",
    "#6f5bd0",
)


@dataclass(frozen=True, kw_only=True)
class Palette:
    background: str
    text: str
    muted: str
    grid: str

    water: str
    road: str
    flow: str
    reversed: str
    saved_path: str
    casing: str
    """Drawn under the saved path, whose yellow needs a dark edge."""
    closed: str
    danger: str
    safe: str
    depot: str

    plan: str
    chosen: str
    no_contraflow: str
    full_contraflow: str


LIGHT = Palette(
    background="#ffffff",
    text="#1b2430",
    muted="#566170",
    grid="#e4e8ed",
    water="#d3e7f5",
    road="#b9c0c9",
    flow="#0072b2",
    reversed="#d55e00",
    saved_path="#ffd21f",
    casing="#1b2430",
    closed="#1b2430",
    danger="#b5306e",
    safe="#008662",
    depot="#ffd21f",
    plan="#0072b2",
    chosen="#0072b2",
    no_contraflow="#566170",
    full_contraflow="#b85000",
)

DARK = replace(
    LIGHT,
    background="#0e1117",
    text="#eef1f5",
    muted="#a9b3c0",
    grid="#2a303a",
    water="#14283a",
    road="#4d5663",
    flow="#56b4e9",
    reversed="#f5741a",
    saved_path="#ffe45c",
    casing="#000000",
    closed="#eef1f5",
    danger="#e87fb4",
    safe="#2fc79b",
    depot="#ffe45c",
    plan="#56b4e9",
    chosen="#56b4e9",
    no_contraflow="#a9b3c0",
    full_contraflow="#f5944f",
)


def palette(dark: bool = False) -> Palette:
    return DARK if dark else LIGHT


def curve_colours(colours: Palette) -> dict[str, str]:
    return {
        THIS_PLAN: colours.chosen,
        NO_CONTRAFLOW: colours.no_contraflow,
        FULL_CONTRAFLOW: colours.full_contraflow,
        READY: colours.safe,
    }
