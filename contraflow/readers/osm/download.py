"""A town from OpenStreetMap: find it by name, then fetch its roads. Both are remembered for offline use."""

import re
from dataclasses import replace
from datetime import date
from typing import Any

import shapely

from ...model import Network, NetworkError, ServiceError
from ...storage import downloads as cache
from . import services
from .files import is_partial, read_overpass
from .job import OTHER_WAYS, Job, Progress, deadline_seconds
from .places import Place, Region, place_at, place_of
from .query import MAX_KM2_BUILDINGS, Query

NOMINATIM_POLICY = "https://operations.osmfoundation.org/policies/nominatim/"
SEARCH_SECONDS = 30.0
MAX_QUERY_LENGTH = 250
OLD_DOWNLOAD_NOTE = (
    "An earlier Contraflow downloaded this without barriers, bus lanes, islands, town speeds, buildings or "
    "water. Choose 'Download afresh' to get them."
)


def find_places(
    query: str, *, language: str | None = None, on_progress: Progress | None = None
) -> list[Place]:
    """The matches for a name, an address or coordinates, best first. There is at least one.

    `language` is a tag such as de-CH. Without it, names are in English.
    """
    query = " ".join(query.split())
    if not 0 < len(query) <= MAX_QUERY_LENGTH:
        raise NetworkError("Type the name of a town, an address, or a latitude and longitude.")
    if place := place_at(query):
        return [place]
    english = cache.key_of(query.casefold())
    if not language or not re.fullmatch(r"(?!en\b)[a-z]{2,3}(-[A-Za-z0-9]{1,8}){0,3}", language):
        return _search(query, "en", english, on_progress)
    try:
        return _search(query, language, cache.key_of(query.casefold(), language), on_progress)
    except ServiceError:
        if places := _places(cache.load_search(english)):
            return places
        raise


def _search(query: str, language: str, key: str, on_progress: Progress | None) -> list[Place]:
    if places := _places(cache.load_search(key)):
        return places
    job = Job(services.NOMINATIM, min(SEARCH_SECONDS, deadline_seconds()), on_progress)
    with job.turn():
        # Whoever had the turn before may have asked the same.
        results = cache.load_search(key)
        if not _places(results):
            results = services.search(job, query, language)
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
    distinct: dict[tuple[str, bool], Place] = {}
    for place in places:
        distinct.setdefault((place.description, place.boundary is None), place)
    return list(distinct.values())


def saved_network(key: str) -> Network | None:
    network = cache.load_network(key)
    # The first release dropped islands, and always noted what it had dropped "as unreachable".
    if network and any("as unreachable" in note for note in network.notes):
        return replace(network, notes=(*network.notes, OLD_DOWNLOAD_NOTE))
    return network


def download_network(
    region: Region, *, main_roads: bool = False, refresh: bool = False, on_progress: Progress | None = None
) -> Network:
    """Every road that touches the region. `refresh` asks again for a region that is in the cache."""
    region.check_size(main_roads=main_roads)
    key = cache.key_of(region.outline.wkt, main_roads)
    if not refresh and (network := saved_network(key)):
        return network
    job = Job(services.OVERPASS, deadline_seconds(), on_progress)
    with job.turn():
        if not refresh and (network := saved_network(key)):
            return network
        query = Query.sized_for(region, main_roads=main_roads)
        reply = services.overpass(job, query)
        if larger := query.enlarged(str(reply.get("remark", ""))):
            reply = services.overpass(job, larger)
        if "elements" not in reply or is_partial(str(reply.get("remark", ""))):
            raise ServiceError(
                f"{job.service.title} ran out of time or memory and sent only part of the roads, so none "
                f"were used. Choose a smaller area or main roads only. {OTHER_WAYS}"
            )
        job.stage = "Building the network"
        job.report()
        network = read_overpass(reply, region.name, main_roads=main_roads, water_within=query.water_within)
        today = date.today().isoformat()
        note = f"Downloaded from OpenStreetMap on {today}."
        if not query.has_buildings:
            note += f" Buildings come only with all roads of an area of up to {MAX_KM2_BUILDINGS} km²."
        network = replace(network, notes=(*network.notes, note))
        label = f"{region.name}{', main roads' * main_roads} ({region.km2:,.0f} km², {today})"
        cache.save_network(key, network, label)
    return network
