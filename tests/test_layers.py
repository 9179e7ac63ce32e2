"""Imports point one way, as docs/architecture.md draws them."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[1] / "contraflow"

_CORE = {"model", "storage", "readers", "solver", "reports", "simulation"}
MAY_IMPORT = {
    "paths": set(),
    "model": set(),
    "storage": {"model"},
    "readers": {"model", "storage"},
    "solver": {"model"},
    "reports": {"model"},
    "simulation": {"model"},
    "classroom": _CORE,
    "ui": {*_CORE, "classroom"},
    "commands": _CORE,
    "cli": {*_CORE, "commands"},
    "__main__": {"cli"},
    "__init__": _CORE,
}
# Within `ui`, neither page may lean on the other.
APART = [("ui.classroom", "ui.dashboard"), ("ui.dashboard", "ui.classroom")]
# A library that only these parts may import: Streamlit is slow to load, and UXsim may be missing.
KEPT_IN = {"streamlit": ("ui", "commands.app"), "uxsim": ("simulation",)}


def imports(module, source):
    """Every dotted name that `module` imports, even inside a function. `module` is within the package."""
    package = f"contraflow.{module}".rpartition(".")[0]
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{each.name}" for each in node.names)


def is_in(name, part):
    return f"{name}.".startswith(f"{part}.")


def is_allowed(module, name):
    library, _, target = name.partition(".")
    if library != "contraflow":
        return library not in KEPT_IN or any(is_in(module, part) for part in KEPT_IN[library])
    layer = module.partition(".")[0]
    if any(is_in(module, one) and is_in(target, other) for one, other in APART):
        return False
    return target.partition(".")[0] in {layer, "paths", *MAY_IMPORT[layer]}


def violations(module, source):
    return [f"{module} imports {name}" for name in imports(module, source) if not is_allowed(module, name)]


def test_no_import_points_the_wrong_way():
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        assert module.partition(".")[0] in MAY_IMPORT, f"Give {module} its place in MAY_IMPORT."
        found += violations(module, path.read_text("utf-8"))
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("model.plan", "from ..solver import solve"),
        ("model.__init__", "from .. import solver"),
        ("reports.drawing.svg", "def later():\n    import contraflow.solver.front"),
        ("simulation.run", "from contraflow import solve"),
        ("commands.solve", "from ..cli import main"),
        ("ui.classroom.page", "from ..dashboard.specs import show_chart"),
        ("classroom.plots", "import streamlit as st"),
    ],
)
def test_a_wrong_import_is_caught_however_it_is_written(module, source):
    assert len(violations(module, source)) == 1
