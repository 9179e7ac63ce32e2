"""The templates of printed pages."""

from functools import cache

import jinja2
from markupsafe import Markup

from .. import words
from ..drawing.palette import LIGHT
from .handover import Handover


def render(template: str, handover: Handover, **values: object) -> Markup:
    """A file of `templates/`, filled in. Every template has the handover's parts, and escapes all text."""
    scenario = handover.scenario
    parts = {"setup": handover.setup, "front": handover.front, "plan": handover.plan, "scenario": scenario}
    page = _environment().get_template(template)
    return Markup(page.render(handover=handover, network=scenario.network, **parts, **values))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"words": words, "colours": LIGHT}
    return environment
