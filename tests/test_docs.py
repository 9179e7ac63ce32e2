"""The README's example runs, and the docs' links lead somewhere."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_python_example_prints_a_proven_trade_off(capsys):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    exec(example, {})
    headline, *plans = capsys.readouterr().out.splitlines()
    figures = [tuple(map(int, re.findall(r"\d+", line))) for line in plans]
    assert len(example.splitlines()) == 10
    assert float(re.search(r"Proven gap: ([\d.]+)%", headline)[1]) <= 2
    assert figures[0][0] < figures[-1][0] and figures[0][1] > figures[-1][1]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_between_pages_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
