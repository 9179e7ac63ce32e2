"""A Streamlit session over its websocket: what a browser tab is to the server, without the drawing."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

ANSWER_SECONDS = 120
# The server holds a poll open. One that outlasted a user's pause would ease the load.
LONGEST_POLL_SECONDS = 1.8


class Session:
    def __init__(self, socket: ClientConnection, page: str) -> None:
        self._socket, self._page = socket, page
        self._elements: dict[tuple[int, ...], Any] = {}
        self._drawing: dict[tuple[int, ...], Any] = {}
        self._values: dict[str, WidgetState] = {}
        self._query = ""
        self._poll: Any = None
        self._next_poll: Any = None
        self.received = bytearray()
        """Everything that the server has sent since the last action."""

    def all(self, kind: str) -> list[Any]:
        elements = (self._elements[path] for path in sorted(self._elements))
        return [getattr(each, kind) for each in elements if each.WhichOneof("type") == kind]

    def find(self, kind: str, **wanted: str) -> Any:
        for element in self.all(kind):
            if all(text in getattr(element, name) for name, text in wanted.items()):
                return element
        alerts = [alert.body for alert in self.all("alert")]
        raise AssertionError(f"The page has no {kind} with {wanted}. Its messages: {alerts}")

    def html(self) -> str:
        return "".join(element.body for element in self.all("html"))

    async def act(
        self, widget: Any = None, *, until: Callable[[], bool] = lambda: True, **value: Any
    ) -> None:
        """Give a widget a value, and wait for the page, polling as a browser would, `until` it is final."""
        self.received.clear()
        if widget is not None:
            self._values[widget.id] = WidgetState(id=widget.id, **value)
        async with asyncio.timeout(ANSWER_SECONDS):
            await self._run()
            if "trigger_value" in value:
                del self._values[widget.id]
        await self.wait(until)

    async def wait(self, until: Callable[[], bool]) -> None:
        async with asyncio.timeout(ANSWER_SECONDS):
            while not until() and self._poll is not None:
                await asyncio.sleep(self._poll.interval)
                await self._run(self._poll.fragment_id)
        errors = [alert.body for alert in self.all("alert") if alert.format == alert.ERROR]
        assert not errors and not self.all("exception"), f"The page shows an error: {errors}"
        assert until(), "The page stopped before it had an answer."

    async def idle(self, seconds: float) -> None:
        """A page that is still refining its plan goes on polling while its user thinks."""
        end = time.monotonic() + seconds
        while self._poll is not None and time.monotonic() + LONGEST_POLL_SECONDS < end:
            await asyncio.sleep(self._poll.interval)
            await self._run(self._poll.fragment_id)
        await asyncio.sleep(end - time.monotonic())

    async def _run(self, fragment: str = "") -> None:
        request = BackMsg()
        state = request.rerun_script
        state.page_name, state.query_string = self._page, self._query
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment)
        state.widget_states.widgets.extend(self._values.values())
        await self._socket.send(request.SerializeToString())
        while not self._take(await self._socket.recv(decode=False)):
            pass
        # Like a browser, forget the values of widgets that have left the page.
        parts = (getattr(each, each.WhichOneof("type")) for each in self._elements.values())
        shown = {getattr(part, "id", None) for part in parts}
        self._values = {key: value for key, value in self._values.items() if key in shown}

    def _take(self, data: bytes) -> bool:
        """Whether this message ends the run."""
        self.received += data
        message = ForwardMsg.FromString(data)
        match message.WhichOneof("type"):
            case "new_session":
                self._drawing, self._next_poll = {}, None
            case "delta" if message.delta.HasField("new_element"):
                self._drawing[tuple(message.metadata.delta_path)] = message.delta.new_element
            case "page_info_changed":
                self._query = message.page_info_changed.query_string
            case "auto_rerun":
                self._next_poll = message.auto_rerun
            case "script_finished":
                # The only fragment that is run alone draws nothing.
                if message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                    self._elements, self._poll = self._drawing, self._next_poll
                return message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
        return False


@asynccontextmanager
async def open_session(url: str, page: str = "") -> AsyncIterator[Session]:
    address = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
    options: dict[str, Any] = {"subprotocols": ["streamlit"], "max_size": None, "ping_interval": None}
    async with connect(address, proxy=None, open_timeout=ANSWER_SECONDS, **options) as socket:
        yield Session(socket, page)
