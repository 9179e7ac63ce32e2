"""A town from OpenStreetMap: find it by name, then fetch its roads. Both are remembered for offline use."""

from dataclasses import replace
from datetime import date
from typing import Any

import shapely

from ...model import Network, NetworkError, ServiceError
from ...storage import downloads as cache
from ..defaults import CLASS_DEFAULTS, MAIN_CLASSES
from . import services
from .files import is_partial, read_overpass
from .job import OTHER_WAYS, Job, Progress, deadline_seconds
from .places import Place, Region, place_at, place_of

NOMINATIM_POLICY = "https://operations.osmfoundation.org/policies/nominatim/"
SEARCH_SECONDS = 30.0
MAX_QUERY_LENGTH = 250


def find_places(query: str, *, on_progress: Progress | None = None) -> list[Place]:
    """The matches for a name, an address or coordinates, best first. There is at least one."""
    query = " ".join(query.split())
    if not 0 < len(query) <= MAX_QUERY_LENGTH:
        raise NetworkError("Type the name of a town, an address, or a latitude and longitude.")
    if place := place_at(query):
        return [place]
    key = cache.key_of(query.casefold())
    if places := _places(cache.load_search(key)):
        return places
    job = Job(services.NOMINATIM, min(SEARCH_SECONDS, deadline_seconds()), on_progress)
    with job.turn():
        # Whoever had the turn before may have asked the same.
        results = cache.load_search(key)
        if not _places(results):
            results = services.search(job, query)
        if not results:
            raise NetworkError(
                f"No place called '{query}' was found. Check the spelling, or add the country."
            )
        if not (places := _places(results)):
            raise ServiceError(f"{job.service.title} sent an answer that cannot be read. {OTHER_WAYS}")
        cache.save_search(key, results)
    return places


def _places(results: Any) -> list[Place]:
    try:
        places = [place_of(result) for result in results]
    except (LookupError, TypeError, ValueError, AttributeError, shapely.errors.ShapelyError):
        return []
    # A town is often listed twice, as a point and as a boundary; the boundary is the more useful.
    outlined = {place.name for place in places if place.boundary}
    places.sort(key=lambda place: place.boundary is None and place.name in outlined)
    return places


def download_network(
    region: Region, *, main_roads: bool = False, refresh: bool = False, on_progress: Progress | None = None
) -> Network:
    """Every road that touches the region. `refresh` asks again for a region that is in the cache."""
    region.check_size(main_roads=main_roads)
    key = cache.key_of(region.outline.wkt, main_roads)
    if not refresh and (network := cache.load_network(key)):
        return network
    job = Job(services.OVERPASS, deadline_seconds(), on_progress)
    with job.turn():
        if not refresh and (network := cache.load_network(key)):
            return network
        reply = services.ways_in(job, region.outline, MAIN_CLASSES if main_roads else CLASS_DEFAULTS)
        if "elements" not in reply or is_partial(str(reply.get("remark", ""))):
            raise ServiceError(
                f"{job.service.title} ran out of time or memory and sent only part of the roads, so none "
                f"were used. Choose a smaller area or main roads only. {OTHER_WAYS}"
            )
        job.stage = "Building the network"
        job.report()
        network = read_overpass(reply, region.name, main_roads=main_roads)
        today = date.today().isoformat()
        network = replace(network, notes=(*network.notes, f"Downloaded from OpenStreetMap on {today}."))
        label = f"{region.name}{', main roads' * main_roads} ({region.km2:,.0f} km², {today})"
        cache.save_network(key, network, label)
    return network
