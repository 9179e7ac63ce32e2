"""SVG elements as markup. Text and attribute values are escaped unless they are markup already."""

import re

from markupsafe import Markup, escape

from ...model.arrays import Floats

FONT = "system-ui, 'Segoe UI', Roboto, 'Noto Sans', 'Liberation Sans', Arial, sans-serif"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def element(tag: str, *children: str, **attributes: object) -> Markup:
    """`stroke_width=2.0` becomes `stroke-width="2"`."""
    pairs = "".join(
        f' {name.replace("_", "-")}="{format(value, ".5g") if isinstance(value, float) else escape(value)}"'
        for name, value in attributes.items()
    )
    return Markup(f"<{tag}{pairs}>{''.join(map(escape, children))}</{tag}>")


def picture(label: str, width: float, height: float, *children: str) -> Markup:
    box = f"0 0 {width:g} {height:g}"
    style = {"font_family": FONT, "font_size": 12, "stroke_linejoin": "round"}
    return element(
        "svg",
        *children,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=box,
        role="img",
        aria_label=label,
        **style,
    )


def outline(*lines: Floats) -> str:
    """The `d` of a path along these lines."""
    return "".join("M" + " ".join(f"{value:g}" for value in line.round(1).ravel().tolist()) for line in lines)


def stroke(d: str, colour: str, width: float, **attributes: object) -> Markup:
    return element("path", d=d, fill="none", stroke=colour, stroke_width=width, **attributes)


def dots(spots: Floats, colour: str, size: float, **attributes: object) -> Markup:
    d = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in spots.tolist())
    return stroke(d, colour, size, stroke_linecap="round", **attributes)


def text(words: str, x: float, y: float, colour: str, anchor: str = "middle", **attributes: object) -> Markup:
    """Centred on `y`."""
    words = _NOT_IN_XML.sub(" ", words)
    return element("text", words, x=x, y=y, dy="0.35em", fill=colour, text_anchor=anchor, **attributes)
