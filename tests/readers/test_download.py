import json
import math
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest
import shapely

from contraflow.model import NetworkError, ServiceError
from contraflow.readers.osm import services
from contraflow.readers.osm.download import download_network, find_places
from contraflow.readers.osm.places import Place, place_at, view_region
from contraflow.storage import downloads as cache
from tests.mock_osm import BUSY, FREE, PLACES, match, running_osm
from tests.support import shared

GRID = view_region((9.499, 47.099, 9.521, 47.121))


@pytest.fixture(autouse=True)
def osm(monkeypatch, tmp_path):
    import osmnx  # noqa: F401  (slow to import, which must not count against the short deadlines)

    monkeypatch.setenv("CONTRAFLOW_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    for service in (services.NOMINATIM, services.OVERPASS):
        monkeypatch.setattr(service, "not_before", -math.inf)
    with running_osm() as mock:
        for name, value in mock.environment.items():
            monkeypatch.setenv(name, value)
        yield mock


def go_offline(monkeypatch):
    with running_osm() as closed:
        pass
    for name, value in closed.environment.items():
        monkeypatch.setenv(name, value)


def test_a_town_by_name_reopens_offline(osm, monkeypatch, tmp_path):
    stages, resolve = [], socket.getaddrinfo
    (place,) = find_places("Gridville")
    network = download_network(place.with_margin(0), on_progress=lambda stage, _: stages.append(stage))
    assert place.description == "Gridville, Testland"
    assert network.name == "Gridville" and "High Street" in network.street and network.geographic
    assert stages[-1] == "Building the network" and len(set(stages)) > 1
    assert all(request.agent.startswith("Contraflow/") for request in osm.requests)
    assert socket.getaddrinfo is resolve
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]

    go_offline(monkeypatch)
    assert download_network(find_places("  gridville ")[0].with_margin(0)) == network
    (saved,) = cache.saved_networks()
    assert saved.label.startswith("Gridville") and cache.load_network(saved.key) == network
    with pytest.raises(ServiceError, match=r"cannot be reached.*a file or a demo"):
        download_network(place.with_margin(0), refresh=True)
    with pytest.raises(ServiceError, match="cannot be reached"):
        find_places("Elsewhere")


def test_margin_and_main_roads():
    place = Place("Gridville", "", (9.51, 47.11), GRID.outline)
    assert "Farm Lane" not in download_network(place.with_margin(0)).street
    assert "Farm Lane" in download_network(place.with_margin(2)).street
    assert set(download_network(place.with_margin(2), main_roads=True).road_class) == {"primary"}


def test_recorded_town(osm):
    osm.places["piedmont"] = json.loads(shared("data/osm/piedmont.nominatim.json").read_text())
    osm.surroundings = {}
    osm.roads = json.loads(shared("data/osm/piedmont.overpass.json").read_text())
    place = find_places("Piedmont")[0]
    assert place.description.startswith("Piedmont, Alameda County")
    assert 1900 < download_network(place.with_margin(2)).arc_count < 2300


def test_recorded_match_without_geometry(osm):
    osm.places["sf"] = json.loads(shared("data/osm/san-francisco-no-geometry.nominatim.json").read_text())
    assert find_places("SF")[0].boundary is None


def test_a_building_takes_a_radius():
    (place,) = find_places("Town hall")
    with pytest.raises(NetworkError, match="Choose a radius"):
        place.with_margin(2)
    assert place.with_radius(2).km2 == pytest.approx(4 * math.pi, rel=0.03)
    assert download_network(place.with_radius(2)).name == "2 km around Town hall"


def test_a_boundary_comes_before_the_point_of_the_same_name(osm):
    osm.places["twice"] = [match("Gridville", shapely.Point(9.51, 47.11)), *PLACES["gridville"]]
    assert [place.boundary is None for place in find_places("twice")] == [False, True]


@pytest.mark.parametrize(
    "text", ["-29.95, -71.34", "29.95 S 71.34 W", "(−29.95; −71.34)", "29.95°S, 71.34°W"]
)
def test_coordinates_need_no_search(osm, text):
    assert find_places(text)[0].centre == (-71.34, -29.95)
    assert not osm.requests


def test_what_is_not_coordinates():
    assert place_at("114 55") is None
    with pytest.raises(NetworkError, match="latitude first"):
        place_at("151.2, -33.8")


def test_a_view_dragged_round_the_world():
    assert view_region((369.499, 47.099, 369.521, 47.121)).outline.equals(GRID.outline)


def test_nothing_found():
    with pytest.raises(NetworkError, match="No place called 'Atlantis'"):
        find_places("Atlantis")
    with pytest.raises(NetworkError, match="no roads"):
        download_network(view_region((-30, 40, -29.95, 40.05)))


def test_an_oversized_area_is_refused_before_any_request(osm):
    region = view_region((9, 46.6, 10, 47.6))
    with pytest.raises(NetworkError, match=r"too large: 8,4.*or main roads only"):
        download_network(region)
    with pytest.raises(NetworkError, match="too large"):
        download_network(view_region((-180, -85, 180, 85)), main_roads=True)
    assert not osm.requests
    assert download_network(region, main_roads=True).arc_count == 2


def test_all_users_share_one_search_a_second_and_one_download(osm):
    with ThreadPoolExecutor(4) as users:
        list(users.map(find_places, ["Gridville", "Town hall", "Gridville", "Open sea"]))
        list(users.map(download_network, [GRID] * 4))
    times = [request.time for request in osm.asked("/search")]
    assert len(times) == 3 and all(later - earlier >= 1 for earlier, later in pairwise(times))
    assert len(osm.asked("/api/interpreter")) == 1


def test_a_partial_reply_is_neither_used_nor_cached(osm):
    osm.roads["remark"] = 'runtime error: Query timed out in "query" at line 1 after 181 seconds.'
    with pytest.raises(ServiceError, match="only part of the roads"):
        download_network(GRID)
    assert not cache.saved_networks()


def test_after_a_429_nobody_asks_for_30_seconds(osm, monkeypatch):
    monkeypatch.setenv("CONTRAFLOW_DOWNLOAD_SECONDS", "20")
    osm.failures = [(429, "slow down")]
    for _ in range(2):
        with pytest.raises(ServiceError, match=r"is busy.*a file or a demo"):
            download_network(GRID)
    assert len(osm.asked("/api/interpreter")) == 1


def test_a_504_is_tried_once_more(osm, monkeypatch):
    monkeypatch.setitem(services.REST_SECONDS, 504, 0.05)
    osm.failures = [(504, "")] * 3
    with pytest.raises(ServiceError, match=r"too busy to answer \(HTTP 504\)"):
        download_network(GRID)
    assert download_network(GRID).arc_count > 100


@pytest.mark.parametrize(
    "status", [BUSY, FREE.replace("2 slots available now.", "Slot available after: 2099, in 9999 seconds.")]
)
def test_a_server_without_a_free_slot_gets_no_query(osm, monkeypatch, status):
    monkeypatch.setattr(services, "STATUS_POLL_SECONDS", 0.01)
    osm.status = status
    with pytest.raises(ServiceError, match=r"busy.*a file or a demo"):
        download_network(GRID)
    assert not osm.asked("/api/interpreter")


def test_a_mirror_without_a_status_page(osm):
    osm.status = "<html>Not here</html>"
    assert download_network(GRID).arc_count > 100


def test_a_silent_server_is_given_up(osm, monkeypatch):
    monkeypatch.setenv("CONTRAFLOW_DOWNLOAD_SECONDS", "0.5")
    osm.stall = True
    with pytest.raises(ServiceError, match=r"within 0\.5 s"):
        download_network(GRID)
    assert not services.OVERPASS.lock.locked()


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ((200, "<html>"), "cannot be read"),
        ((200, '{"elements": [{"ty'), "cannot be read"),
        ((403, ""), "403"),
        ((500, ""), "500"),
    ],
)
def test_wrong_replies(osm, reply, message):
    osm.failures = [reply]
    with pytest.raises(ServiceError, match=message):
        download_network(GRID)


def test_a_damaged_or_unwritable_cache_is_an_empty_one(osm, tmp_path, monkeypatch):
    network = download_network(GRID)
    for path in tmp_path.glob("cache/downloads/v1/networks/*"):
        path.write_bytes(path.read_bytes()[:50])
    assert download_network(GRID) == network
    (tmp_path / "file").touch()
    monkeypatch.setenv("CONTRAFLOW_CACHE_DIR", str(tmp_path / "file"))
    assert download_network(GRID) == network
    assert len(osm.asked("/api/interpreter")) == 3


def test_one_query_brings_buildings_the_sea_and_turn_restrictions(osm):
    network = download_network(GRID)
    (sea,) = network.water.areas
    assert sea.contains(shapely.Point(9.51, 47.09)) and not shapely.contains_xy(sea, *network.xy.T).any()
    assert network.buildings.sum() == 50 and set(network.xy[network.buildings > 0, 0]) == {9.5}
    assert [list(network.street[list(turn)]) for turn in network.banned_turns] == [["Lane 0", "High Street"]]
    assert download_network(GRID).water == network.water and len(osm.asked("/api/interpreter")) == 1


def test_a_large_area_comes_without_buildings():
    network = download_network(view_region((9.3, 47, 9.7, 47.2)))
    assert not network.buildings.any() and "up to 400 km²" in network.notes[-1]


def test_a_query_repeated_too_often_says_how_long_to_wait(osm):
    for _ in range(3):
        download_network(GRID, refresh=True)
    seconds = re.search(r"timeout:(\d+)", osm.requests[-1].query)[1]
    with pytest.raises(ServiceError, match=f"same area several times.*Wait {seconds} s"):
        download_network(GRID, refresh=True)


def test_a_village_fits_a_server_that_has_little_free(osm):
    osm.free = (60, 2**27)
    assert download_network(GRID).arc_count > 100


@pytest.mark.parametrize("needs", [(100, 0), (0, 2**28)])
def test_a_dense_area_is_asked_for_again_with_more(osm, needs):
    osm.needs = needs
    assert download_network(GRID).arc_count > 100 and len(osm.asked("/api/interpreter")) == 2
    osm.needs = (10 * needs[0], 10 * needs[1])
    with pytest.raises(ServiceError, match="only part of the roads"):
        download_network(GRID, refresh=True)


def test_the_second_address_is_used_when_the_first_is_down(osm, monkeypatch):
    resolve, tried = socket.getaddrinfo, []

    def two_addresses(host, port, *args, **kwargs):
        if host == "overpass.test":
            return [*resolve("::1", port, *args, **kwargs), *resolve("127.0.0.1", port, *args, **kwargs)]
        tried.append(host)
        return resolve(host, port, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", two_addresses)
    url = osm.environment["CONTRAFLOW_OVERPASS_URL"]
    monkeypatch.setenv("CONTRAFLOW_OVERPASS_URL", url.replace("127.0.0.1", "overpass.test"))
    assert download_network(GRID).arc_count > 100
    assert tried == ["::1", "127.0.0.1", "127.0.0.1"] and socket.getaddrinfo is two_addresses
    assert [request.path for request in osm.requests] == ["/api/status", "/api/interpreter"]


def test_a_refused_client_is_told_to_give_a_contact(osm, monkeypatch):
    osm.needs_contact = True
    with pytest.raises(ServiceError, match=r"HTTP 406.*CONTRAFLOW_CONTACT"):
        download_network(GRID)
    monkeypatch.setenv("CONTRAFLOW_CONTACT", "planning@example.org")
    assert download_network(GRID).arc_count > 100


def test_matches_are_distinct_simplified_and_in_the_users_language(osm, monkeypatch):
    assert [place.description for place in find_places("High Street")] == ["High Street, Testland"]
    assert (
        float(osm.requests[0].options["polygon_threshold"]) > 0 and osm.requests[0].options["dedupe"] == "1"
    )
    assert find_places("High Street", language="de-CH")[0].description == "High Street, Prüfland"
    go_offline(monkeypatch)
    assert find_places("High Street", language="fr")[0].description == "High Street, Testland"


def test_a_cancelled_download_frees_the_server_and_keeps_nothing(osm):
    def cancel_once_asked(*_):
        if osm.asked("/api/interpreter"):
            raise KeyboardInterrupt

    osm.stall = True
    with pytest.raises(KeyboardInterrupt):
        download_network(GRID, on_progress=cancel_once_asked)
    assert not services.OVERPASS.lock.locked() and not cache.saved_networks()
