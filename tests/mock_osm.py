"""Nominatim and Overpass on loopback, with a small town of their own."""

import json
import re
import threading
import time
from collections import Counter
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

import shapely

WEST, SOUTH, STEP, SIZE = 9.50, 47.10, 0.004, 6
FREE = "Connected as: 1\nCurrent time: now\nAnnounced endpoint: none\nRate limit: 2\n2 slots available now.\n"
BUSY = FREE.replace("2 slots available now.", "Currently running queries (pid, space limit, time limit):")
DUPLICATE = (
    "<?xml version='1.0'?><html><body><p><strong>Error</strong>: runtime error: open64: 0 Success "
    "/osm3s_osm_base Dispatcher_Client::request_read_and_idx::duplicate_query</p></body></html>"
)


def junction(column, row):
    """The id, longitude and latitude of a junction of Gridville."""
    return 100 + 10 * row + column, round(WEST + STEP * column, 6), round(SOUTH + STEP * row, 6)


def gridville():
    """A 6 × 6 grid with a primary road along its south side, which runs on east to a farm 1.5 km out."""
    spots = [junction(column, row) for row in range(SIZE) for column in range(SIZE)]
    spots += [(900, WEST + 0.035, SOUTH), (901, WEST + 0.040, SOUTH)]
    ways = [([junction(c, 0)[0] for c in range(SIZE)] + [900], {"highway": "primary", "name": "High Street"})]
    ways += [([900, 901], {"highway": "unclassified", "name": "Farm Lane"})]
    for at in range(SIZE):
        ways.append(
            ([junction(at, r)[0] for r in range(SIZE)], {"highway": "residential", "name": f"Lane {at}"})
        )
        if at:
            ways.append(([junction(c, at)[0] for c in range(SIZE)], {"highway": "residential", "lanes": "2"}))
    elements = [{"type": "node", "id": node, "lon": lon, "lat": lat} for node, lon, lat in spots]
    elements += [
        {"type": "way", "id": n, "nodes": nodes, "tags": tags} for n, (nodes, tags) in enumerate(ways)
    ]
    return {"version": 0.6, "elements": elements}


def surroundings():
    """What only a query for it gets: houses along Lane 0, the sea to the south, and a banned left turn."""

    def shore(*points):
        return [{"lon": lon, "lat": lat} for lon, lat in points]

    houses = [
        {"type": "way", "id": 5000 + n, "center": {"lon": WEST - 0.0002, "lat": SOUTH + 0.0004 * n}}
        for n in range(50)
    ]
    coast = {"type": "way", "id": 6000, "geometry": [None, *shore((9, 47.098), (10, 47.098)), None]}
    members = [("way", 0, "to"), ("node", 100, "via"), ("way", 2, "from")]
    turn = {"type": "relation", "id": 1, "members": [{"type": t, "ref": n, "role": r} for t, n, r in members]}
    return {
        '["building"]': [house | {"tags": {"building": "house"}} for house in houses],
        '"coastline"': [coast | {"tags": {"natural": "coastline"}}],
        "restriction": [turn | {"tags": {"type": "restriction", "restriction": "no_left_turn"}}],
    }


def match(name, shape):
    """One of Nominatim's results."""
    return {
        "name": name,
        "display_name": f"{name}, Testland",
        "lon": str(shape.centroid.x),
        "lat": str(shape.centroid.y),
        "geojson": shapely.geometry.mapping(shape),
    }


PLACES = {
    "gridville": [match("Gridville", shapely.box(WEST - 0.001, SOUTH - 0.001, WEST + 0.021, SOUTH + 0.021))],
    "town hall": [match("Town hall", shapely.box(9.5100, 47.1100, 9.5103, 47.1102))],
    "open sea": [match("Open sea", shapely.box(-30, 40, -29.95, 40.05))],
    "high street": [match("High Street", shapely.Point(WEST + STEP * piece, SOUTH)) for piece in range(5)],
    "testland": [match("Testland", shapely.box(9, 46.6, 10, 47.6))],
}


class Request(NamedTuple):
    path: str
    query: str
    agent: str
    time: float
    options: dict


class MockOsm:
    """Change its attributes to make it answer otherwise."""

    def __init__(self):
        self.places, self.roads, self.status = dict(PLACES), gridville(), FREE
        self.failures = []
        """(HTTP status, body) replies that come before any real one."""
        self.surroundings = surroundings()
        self.stall = False
        self.free = (10_000, 2**34)
        """Seconds and bytes. A query is admitted only if it asks for at most half of each."""
        self.needs = (0, 0)
        """The seconds and bytes without which a query is cut short."""
        self.needs_contact = False
        self.seen = Counter()
        self.requests = []
        self.closed = threading.Event()
        self.environment = {}

    def asked(self, path):
        return [request for request in self.requests if request.path == path]

    def answer(self, request):
        if self.needs_contact and "@" not in request.agent:
            return 406, "<html>Not Acceptable</html>"
        if request.path == "/api/status":
            return 200, self.status
        if self.stall:
            self.closed.wait()
        if self.failures:
            return self.failures.pop(0)
        if request.path == "/search":
            return 200, json.dumps(self._found(request.query, request.options))
        return self._interpreted(request.query)

    def _found(self, query, options):
        found = self.places.get(query.lower(), [])
        if options.get("dedupe") != "0":
            found = list(
                {(each["display_name"], each.get("geojson", {}).get("type")): each for each in found}.values()
            )
        if options.get("accept-language", "en").startswith("de"):
            found = [
                each | {"display_name": each["display_name"].replace("Testland", "Prüfland")}
                for each in found
            ]
        return found

    def _interpreted(self, query):
        seconds = int(re.search(r"\[timeout:(\d+)", query)[1])
        size = int(found[1]) if (found := re.search(r"\[maxsize:(\d+)", query)) else 2**29
        if 2 * seconds > self.free[0] or 2 * size > self.free[1]:
            return 504, "The server is probably too busy to handle your request."
        self.seen[query] += 1
        if self.seen[query] > 3:
            return 200, DUPLICATE
        reply = self._selected(query)
        reply["elements"] += [
            each for sign, more in self.surroundings.items() if sign in query for each in more
        ]
        if seconds < self.needs[0]:
            reply["remark"] = (
                f'runtime error: Query timed out in "query" at line 1 after {seconds + 1} seconds.'
            )
        elif size < self.needs[1]:
            reply["remark"] = f"runtime error: Query run out of memory using about {size // 2**20} MB of RAM."
        return 200, json.dumps(reply)

    def _selected(self, query):
        """The ways of the classes asked for that touch the polygon, and their nodes."""
        numbers = [float(each) for each in re.search(r"poly:'([^']*)'", query)[1].split()]
        area = shapely.Polygon(zip(numbers[1::2], numbers[0::2], strict=True))
        classes = re.search(r'"highway"~"([^"]*)"', query)[1]
        nodes = {each["id"]: each for each in self.roads["elements"] if each["type"] == "node"}
        ways = [
            way
            for way in self.roads["elements"]
            if way["type"] == "way"
            and re.search(classes, way["tags"]["highway"])
            and area.intersects(
                shapely.LineString([(nodes[n]["lon"], nodes[n]["lat"]) for n in way["nodes"]])
            )
        ]
        used = sorted({node for way in ways for node in way["nodes"]})
        return self.roads | {"elements": [nodes[node] for node in used] + ways}


@contextmanager
def running_osm():
    mock = MockOsm()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url = urlsplit(self.path)
            options = {key: values[0] for key, values in parse_qs(url.query).items()}
            self._reply(url.path, options.get("q", ""), options)

        def do_POST(self):
            form = self.rfile.read(int(self.headers["Content-Length"])).decode()
            self._reply(self.path, parse_qs(form)["data"][0], {})

        def _reply(self, path, query, options):
            request = Request(path, query, self.headers["User-Agent"], time.monotonic(), options)
            mock.requests.append(request)
            code, text = mock.answer(request)
            with suppress(ConnectionError):
                self.send_response(code)
                self.send_header("Content-Length", str(len(text.encode())))
                self.end_headers()
                self.wfile.write(text.encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        url = f"http://127.0.0.1:{server.server_port}"
        mock.environment = {"CONTRAFLOW_NOMINATIM_URL": url, "CONTRAFLOW_OVERPASS_URL": f"{url}/api"}
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield mock
        finally:
            mock.closed.set()
            server.shutdown()
