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
from collections.abc import Callable, Collection
from importlib import metadata
from typing import Any

import requests
import shapely

from ...model import ServiceError
from ..unpack import MAX_UNPACKED_BYTES, MEGABYTE
from .job import OTHER_WAYS, Job, Result, Service, deadline_seconds

NOMINATIM = Service("Nominatim", "OpenStreetMap's place search (Nominatim)")
OVERPASS = Service("Overpass", "OpenStreetMap's road server (Overpass)")
DEFAULT_URLS = {
    "CONTRAFLOW_NOMINATIM_URL": "https://nominatim.openstreetmap.org",
    "CONTRAFLOW_OVERPASS_URL": "https://overpass-api.de/api",
}
MATCHES = 10
# How long to stay away after each kind of refusal. Overpass asks for 30 s after a 429.
REST_SECONDS = {429: 30.0, 504: 5.0}
STATUS_POLL_SECONDS = 5.0
STATUS_POLLS = 7

_worker = threading.local()


class Refused(ServiceError):
    """The service is there, but asks to be left alone for a while."""


def search(job: Job, query: str) -> list[Any]:
    """Call in the job's turn: osmnx waits a second before each request, which then holds for all users."""
    job.wait_until_rested()
    return _ask(
        job,
        "Looking up the place",
        lambda ox: ox._nominatim._download_nominatim_element(query, limit=MATCHES),
    )


def ways_in(job: Job, outline: shapely.Polygon, classes: Collection[str]) -> dict[str, Any]:
    """Overpass's reply with the ways of these classes and their nodes. Call in the job's turn."""
    way_filter = f'["highway"~"^({"|".join(classes)})$"]'

    def request(ox: Any) -> dict[str, Any]:
        (reply,) = ox._overpass._download_overpass_network(outline, "drive", way_filter)
        return reply

    resolve = socket.getaddrinfo
    try:
        _wait_for_slot(job)
        with contextlib.suppress(Refused):
            return _ask(job, "Waiting for Overpass to collect the roads", request)
        _wait_for_slot(job)
        return _ask(job, "Asking Overpass again", request)
    finally:
        socket.getaddrinfo = resolve  # osmnx replaces it for the whole process


def _wait_for_slot(job: Job) -> None:
    """osmnx's own wait has no end, and sleeps for a minute on any status that it does not know."""
    for _ in range(STATUS_POLLS):
        job.wait_until_rested()
        status = _ask(job, "Asking Overpass for a free slot", _status)
        if re.search(r"(?m)^[1-9]\d* slots?\b|Rate limit: 0\b", status):
            return
        if waits := re.findall(r"Slot available after.*in (-?\d{1,9}) seconds", status):
            OVERPASS.rest(min(max(1, min(map(int, waits))), deadline_seconds() + 1))
        elif "Currently running" in status:
            OVERPASS.rest(STATUS_POLL_SECONDS)
        else:
            return
    raise ServiceError(f"{OVERPASS.title} stays busy and has no free slot. {OTHER_WAYS}")


def _status(ox: Any) -> str:
    url = f"{ox.settings.overpass_url.rstrip('/')}/status"
    try:
        reply = requests.get(url, headers={"User-Agent": ox.settings.http_user_agent}, timeout=10)
    except requests.ReadTimeout:
        return ""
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
    except requests.Timeout:
        raise ServiceError(f"{name} did not answer in time. {OTHER_WAYS}") from None
    except requests.exceptions.ChunkedEncodingError:
        raise ServiceError(f"{name} broke off its answer. {OTHER_WAYS}") from None
    except requests.RequestException:
        raise ServiceError(
            f"{name} cannot be reached. Check the internet connection, or open a file or a demo."
        ) from None
    except ValueError:  # osmnx's errors for a reply that is not the JSON it expects
        raise ServiceError(f"{name} sent an answer that cannot be read. {OTHER_WAYS}") from None


def _configured_osmnx() -> Any:
    """Its settings are global, so they are the same for every user; the hook finds the job by its thread."""
    import osmnx as ox

    settings = ox.settings
    settings.nominatim_url, settings.overpass_url = (
        os.environ.get(variable) or default for variable, default in DEFAULT_URLS.items()
    )
    settings.http_user_agent = settings.http_referer = _user_agent()
    settings.use_cache = False  # it would keep partial replies, in the working folder
    settings.doh_url_template = None
    settings.overpass_rate_limit = False
    settings.max_query_area_size = 1e15  # the size was checked, and one request is the least load
    settings.requests_timeout = math.ceil(deadline_seconds())
    settings.requests_kwargs = {"hooks": {"response": _receive}}
    return ox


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
        name, code = job.service.title, response.status_code
        if code in REST_SECONDS:
            job.service.rest(REST_SECONDS[code])
            why = "has had too many requests from this address" if code == 429 else "is too busy to answer"
            raise Refused(f"{name} {why} (HTTP {code}). {OTHER_WAYS}")
        if not response.ok:
            raise ServiceError(f"{name} refused the request (HTTP {code}). {OTHER_WAYS}")
        content = bytearray()
        for chunk in response.iter_content(64 * 1024):
            content += chunk
            if job.abandoned or len(content) > MAX_UNPACKED_BYTES:
                raise ServiceError("The area has too many roads. Choose a smaller one, or main roads only.")
            job.stage = f"Downloading: {len(content) / MEGABYTE:.1f} MB so far"
        response._content = bytes(content)
