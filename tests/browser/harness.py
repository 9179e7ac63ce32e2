"""A real server and a real Chromium, for the browser tests and the page benchmark."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
LOOPBACK = ("localhost", "127.0.0.1")
# Nothing listens here, so a service that a test has not mocked is simply unreachable.
NOWHERE = "http://127.0.0.1:9"


@dataclass(frozen=True)
class Server:
    url: str
    pid: int
    log: Path


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running_server(port=None, **environment):
    """The dashboard on loopback, with these environment variables added."""
    port = port or free_port()
    command = [
        sys.executable,
        "-m",
        "contraflow",
        "app",
        "--no-browser",
        "--host=127.0.0.1",
        f"--port={port}",
    ]
    offline = {"CONTRAFLOW_NOMINATIM_URL": NOWHERE, "CONTRAFLOW_OVERPASS_URL": NOWHERE}
    variables = {**os.environ, **offline, **{name: str(value) for name, value in environment.items()}}
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "server.log"
        with log.open("wb") as output:
            process = subprocess.Popen(command, cwd=ROOT, env=variables, stdout=output, stderr=output)
        try:
            _wait_until_listening(process, port, log)
            yield Server(f"http://127.0.0.1:{port}", process.pid, log)
        finally:
            process.kill()
            process.wait()


def _wait_until_listening(process, port, log):
    deadline = time.monotonic() + 90
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise RuntimeError(f"The server did not start:\n{log.read_text()}")


@contextmanager
def running_browser():
    """$CONTRAFLOW_CHROMIUM, else a Chromium on the PATH, else Playwright's own."""
    installed = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    executable = os.environ.get("CONTRAFLOW_CHROMIUM") or next(installed, None)
    # Also stops the requests that Chromium makes on its own account.
    rules = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=[rules])
        try:
            yield browser
        finally:
            browser.close()


def new_page(browser, width=1366, height=768, **options):
    """A page with its own cookies. It lists its blocked `outside_requests` and its `script_errors`."""
    context = browser.new_context(viewport={"width": width, "height": height}, **options)
    context.set_default_timeout(60_000)
    page = context.new_page()
    page.outside_requests, page.script_errors = [], []

    def block(route):
        page.outside_requests.append(route.request.url)
        route.abort()

    context.route(lambda url: urlsplit(url).hostname not in (*LOOPBACK, None), block)
    page.on("pageerror", lambda error: page.script_errors.append(str(error)))
    return page
