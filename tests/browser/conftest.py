"""Fixtures for the browser tests. `tests.browser.dashboard` has the helpers that work the map."""

from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.harness import new_page, running_browser, running_server

# The first start of all compiles the solver.
expect.set_options(timeout=60_000)


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)
            # On an overloaded machine a test can still fail, for no known cause. Reruns are listed.
            item.add_marker(pytest.mark.flaky(reruns=1))


@pytest.fixture(scope="package")
def browser():
    with running_browser() as browser:
        yield browser


@pytest.fixture(scope="package")
def server():
    """One server for all tests that need nothing special. Its address is `server.url`."""
    with running_server() as server:
        yield server


@pytest.fixture
def start_server():
    """`start_server(NAME=value)` gives a fresh server with those environment variables."""
    with ExitStack() as servers:
        yield lambda **environment: servers.enter_context(running_server(**environment))


@pytest.fixture
def open_page(browser):
    """`open_page(width=…, height=…, color_scheme=…)` gives another user's blank page."""
    pages = []

    def open_page(**options):
        pages.append(new_page(browser, **options))
        return pages[-1]

    yield open_page
    for page in pages:
        page.context.close()


@pytest.fixture
def page(open_page):
    """A blank page at 1366 × 768, with every outside request blocked."""
    return open_page()
