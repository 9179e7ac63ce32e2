"""Nominatim and Overpass, through osmnx.

This calls the two request functions below osmnx's `geocode_to_gdf` and `graph_from_polygon`, because those
hide what is needed here: the other matches, a reply's remark and the ways' own tags. They are private, so
osmnx's minor version is pinned.
"""

import contextlib
import math
import os
import re
import socket
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from importlib import metadata
from typing import Any
from urllib.parse import urlsplit

import requests

from ...model import ServiceError
from ..unpack import MAX_UNPACKED_BYTES, MEGABYTE
from .job import OTHER_WAYS, Job, Result, Service, deadline_seconds
from .query import Query

NOMINATIM = Service("Nominatim", "OpenStreetMap's place search (Nominatim)")
OVERPASS = Service("Overpass", "OpenStreetMap's road server (Overpass)")
DEFAULT_URLS = {
    "CONTRAFLOW_NOMINATIM_URL": "https://nominatim.openstreetmap.org",
    "CONTRAFLOW_OVERPASS_URL": "https://overpass-api.de/api",
}
MATCHES = 10
OUTLINE_DETAIL_DEGREES = 0.0005
CONNECT_SECONDS, STATUS_SECONDS = 5, 10
# How long to stay away after each kind of refusal. Overpass asks for 30 s after a 429.
REST_SECONDS = {429: 30.0, 504: 5.0}
STATUS_POLL_SECONDS = 5.0
STATUS_POLLS = 7

_worker = threading.local()


class Refused(ServiceError):
    """The service is there, but asks to be left alone for a while."""


class Down(ServiceError):
    """Nothing works at this address, though it may at another of the same server."""


class Repeated(ServiceError):
    """Overpass has had the very same query too often."""


def search(job: Job, query: str, language: str) -> list[Any]:
    """Call in the job's turn: osmnx waits a second before each request, which then holds for all users."""
    wanted = {"format": "json", "q": query, "limit": MATCHES, "dedupe": 1, "accept-language": language}
    outlines = {"polygon_geojson": 1, "polygon_threshold": OUTLINE_DETAIL_DEGREES}

    def request(ox: Any) -> list[Any]:
        ox.settings.http_accept_language = language
        return ox._nominatim._nominatim_request(OrderedDict(wanted | outlines))

    job.wait_until_rested()
    return _ask(job, "Looking up the place", request)


def overpass(job: Job, query: Query) -> dict[str, Any]:
    """Call in the job's turn. Each address is a machine with its own slots, so both requests go to one."""
    host = urlsplit(_url("CONTRAFLOW_OVERPASS_URL")).hostname
    *others, last = job.run("Finding Overpass", lambda: _addresses(host))
    for address in others:
        with contextlib.suppress(Down), _pinned(host, address):
            return _ask_overpass(job, query, needs_status=True)
    with _pinned(host, last):
        return _ask_overpass(job, query, needs_status=False)


def _addresses(host: str | None) -> list[Any]:
    try:
        return list(
            dict.fromkeys(each[4][0] for each in socket.getaddrinfo(host, 0, type=socket.SOCK_STREAM))
        )
    except (OSError, UnicodeError):  # a proxy may still know the name
        return [host]


@contextlib.contextmanager
def _pinned(host: str | None, address: str) -> Iterator[None]:
    resolve = socket.getaddrinfo

    def pinned(*arguments: Any, **options: Any) -> Any:
        if arguments and arguments[0] == host:
            return resolve(address, *arguments[1:], **options)
        return resolve(*arguments, **options)

    socket.getaddrinfo = pinned
    try:
        yield
    finally:
        socket.getaddrinfo = resolve


def _ask_overpass(job: Job, query: Query, *, needs_status: bool) -> dict[str, Any]:
    def request(ox: Any) -> dict[str, Any]:
        return ox._overpass._overpass_request(OrderedDict(data=query.text))

    try:
        _wait_for_slot(job, needs_status)
        with contextlib.suppress(Refused):
            return _ask(job, "Waiting for Overpass to collect the roads", request)
        _wait_for_slot(job, needs_status)
        return _ask(job, "Asking Overpass again", request)
    except Repeated:
        raise ServiceError(
            f"{OVERPASS.title} has just been asked for this same area several times, and refuses it for now. "
            f"Wait {query.seconds} s and try again, or change the area a little."
        ) from None


def _wait_for_slot(job: Job, needs_status: bool) -> None:
    """osmnx's own wait has no end, and sleeps for a minute on any status that it does not know."""
    for _ in range(STATUS_POLLS):
        job.wait_until_rested()
        status = _ask(job, "Asking Overpass for a free slot", _status)
        if status is None:
            if needs_status:
                raise Down
            return
        if re.search(r"(?m)^[1-9]\d* slots?\b|Rate limit: 0\b", status):
            return
        if waits := re.findall(r"Slot available after.*in (-?\d{1,9}) seconds", status):
            OVERPASS.rest(min(max(1, min(map(int, waits))), deadline_seconds() + 1))
        elif "Currently running" in status:
            OVERPASS.rest(STATUS_POLL_SECONDS)
        else:
            return
    raise ServiceError(f"{OVERPASS.title} stays busy and has no free slot. {OTHER_WAYS}")


def _status(ox: Any) -> str | None:
    """None if the machine is silent or broken."""
    url = f"{ox.settings.overpass_url.rstrip('/')}/status"
    headers = {"User-Agent": ox.settings.http_user_agent}
    try:
        reply = requests.get(url, headers=headers, timeout=(CONNECT_SECONDS, STATUS_SECONDS))
    except requests.ReadTimeout:
        return None
    if reply.status_code >= 500:
        return None
    return reply.text if reply.ok else ""  # not every mirror has a status page


def _ask(job: Job, stage: str, request: Callable[[Any], Result]) -> Result:
    def work() -> Result:
        _worker.job = job
        ox = _configured_osmnx()
        if job.abandoned:
            raise ServiceError("Nobody is waiting for this any more.")
        return request(ox)

    name = job.service.title
    try:
        return job.run(stage, work)
    except requests.ReadTimeout:
        raise ServiceError(f"{name} did not answer in time. {OTHER_WAYS}") from None
    except requests.exceptions.ChunkedEncodingError:
        raise ServiceError(f"{name} broke off its answer. {OTHER_WAYS}") from None
    except requests.RequestException:
        raise Down(
            f"{name} cannot be reached. Check the internet connection, or open a file or a demo."
        ) from None
    except ValueError:  # osmnx's errors for a reply that is not the JSON it expects
        raise ServiceError(f"{name} sent an answer that cannot be read. {OTHER_WAYS}") from None


def _configured_osmnx() -> Any:
    """Its settings are global, so they are the same for every user; the hook finds the job by its thread."""
    import osmnx as ox

    settings = ox.settings
    settings.nominatim_url, settings.overpass_url = map(_url, DEFAULT_URLS)
    ox._http._config_dns = lambda url: None  # it would pin the first address for good, even a dead one
    settings.http_user_agent = settings.http_referer = _user_agent()
    settings.use_cache = False  # it would keep partial replies, in the working folder
    settings.doh_url_template = None
    settings.overpass_rate_limit = False
    settings.max_query_area_size = 1e15  # the size was checked, and one request is the least load
    settings.requests_timeout = math.ceil(deadline_seconds())
    settings.requests_kwargs = {"hooks": {"response": _receive}}
    return ox


def _url(variable: str) -> str:
    return os.environ.get(variable) or DEFAULT_URLS[variable]


def _user_agent() -> str:
    try:
        release = metadata.version("contraflow")
    except metadata.PackageNotFoundError:  # run from a checkout that is not installed
        release = "dev"
    contact = " ".join(os.environ.get("CONTRAFLOW_CONTACT", "").encode("ascii", "ignore").decode().split())
    return f"Contraflow/{release} (evacuation planning{f'; {contact}' if contact else ''})"


def _receive(response: requests.Response, **_: Any) -> None:
    """Sees each reply before osmnx does. Raising here is what stops its endless retries."""
    job: Job | None = getattr(_worker, "job", None)
    if job is None or response.is_redirect:
        return
    with response:
        _check_status(job, response.status_code)
        content = bytearray()
        for chunk in response.iter_content(64 * 1024):
            content += chunk
            if job.abandoned or len(content) > MAX_UNPACKED_BYTES:
                raise ServiceError("The area has too many roads. Choose a smaller one, or main roads only.")
            job.stage = f"Downloading: {len(content) / MEGABYTE:.1f} MB so far"
        response._content = bytes(content)
    if job.service is OVERPASS and content[:1000].lstrip().startswith(b"<"):
        # Overpass also refuses with HTTP 200 and a page that names the reason.
        if b"duplicate_query" in content:
            raise Repeated
        for reason, code in ((b"rate_limited", 429), (b"too busy", 504)):
            if reason in content:
                _check_status(job, code)


def _check_status(job: Job, code: int) -> None:
    name = job.service.title
    if code in REST_SECONDS:
        job.service.rest(REST_SECONDS[code])
        why = "has had too many requests from this address" if code == 429 else "is too busy to answer"
        raise Refused(f"{name} {why} (HTTP {code}). {OTHER_WAYS}")
    if code in (403, 406):
        raise ServiceError(
            f"{name} does not accept this client (HTTP {code}). Set the environment variable "
            "CONTRAFLOW_CONTACT to an email address at which its operators can reach you, and start "
            "Contraflow again. Until then, open a file or a demo."
        )
    if code >= 400:
        raise (Down if code >= 500 else ServiceError)(
            f"{name} refused the request (HTTP {code}). {OTHER_WAYS}"
        )
