"""`contraflow app`."""

import argparse
import contextlib
import ctypes
import errno
import ipaddress
import os
import socket
import sys
import threading
import time
import webbrowser

from ..model import ContraflowError
from ..paths import APP_DIR

USUAL_PORTS = range(8501, 8601)
_M_ARENA_MAX = -8


def run(options: argparse.Namespace) -> int:
    _limit_heaps()
    host = options.host
    port = choose_port(host, options.port)
    if warning := exposure(host, port):
        print(warning, file=sys.stderr)
    threading.Thread(target=_announce, args=(host, port, not options.no_browser), daemon=True).start()

    from streamlit.web.cli import main as streamlit

    # Flags outrank the user's own Streamlit settings. The theme comes from .streamlit/ beside the script.
    # Headless and unwelcoming, Streamlit asks for no e-mail address and does not look up our public address.
    settings = {
        "server.address": host,
        "server.port": port,
        "server.baseUrlPath": "",
        "server.headless": "true",
        "browser.gatherUsageStats": "false",
        "logger.hideWelcomeMessage": "true",
        "logger.level": "warning",
        "global.developmentMode": "false",
    }
    flags = [f"--{name}={value}" for name, value in settings.items()]
    streamlit.main(["run", str(APP_DIR / "app.py"), *flags], prog_name="streamlit", standalone_mode=False)
    return 0


def _limit_heaps() -> None:
    """glibc gives each thread a heap of its own and keeps them all, which doubles a classroom's memory."""
    if sys.platform == "linux":
        with contextlib.suppress(AttributeError):  # another C library
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)


def choose_port(host: str, wanted: int | None) -> int:
    for port in [wanted] if wanted else USUAL_PORTS:
        try:
            with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
                # A port that a stopped server has just left is free. On Windows the option takes a busy one.
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name != "nt")
                probe.bind((host, port))
            return port
        except (OSError, TypeError) as error:
            if getattr(error, "errno", None) not in (errno.EADDRINUSE, errno.EACCES):
                raise ContraflowError(
                    f"'{host}' is not an address of this computer. Use localhost, or 0.0.0.0 for a class."
                ) from None
    problem = f"Port {wanted} is" if wanted else f"Ports {USUAL_PORTS[0]} to {USUAL_PORTS[-1]} are"
    raise ContraflowError(
        f"{problem} in use or reserved. Is Contraflow running already? Choose another with --port."
    )


def exposure(host: str, port: int) -> str | None:
    """What serving on this address lays open, unless it is loopback."""
    address = _address(host)
    if host == "localhost" or (address and address.is_loopback):
        return None
    name = socket.gethostname() if _is_everywhere(host) else host
    return (
        f"Serving other computers, at {_url(name, port)} or this computer's IP address.\n"
        "There is no password and no encryption. Anyone who can reach this port can use this computer's "
        "processor and memory, upload files, and download maps from its address. Use a network you trust."
    )


def _announce(host: str, port: int, open_browser: bool) -> None:
    local = ("::1" if ":" in host else "localhost") if _is_everywhere(host) else host
    while True:
        try:
            socket.create_connection((local, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    print(f"Contraflow is at {_url(local, port)} (Ctrl-C stops it)", flush=True)
    # Without a display, `webbrowser` would start a text browser in this terminal.
    has_display = sys.platform != "linux" or any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))
    )
    if open_browser and has_display:
        webbrowser.open(_url(local, port))


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def _is_everywhere(host: str) -> bool:
    address = _address(host)
    return not host or (address is not None and address.is_unspecified)


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
