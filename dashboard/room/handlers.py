"""The addresses under /room/. They need no password, and a link's token reaches one expert's answers only."""

import asyncio
import logging
import re
import time
from collections import Counter, defaultdict, deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from pathlib import PurePosixPath
from typing import Any, TypeVar

from tornado.web import RequestHandler, stream_request_body

from ...core import limits
from ...core.elicitation.room import Room, RoundClosedError
from ...core.elicitation.update import read_update
from ...core.elicitation.workshop import Expert
from ...core.errors import FileError, MidstoryError
from ..shell.units import Units
from .store import ROOMS

Result = TypeVar("Result")

ASSETS = {each.name: each for each in (files("midstory.assets") / "room").iterdir()} | {
    "range_bars.css": files("midstory.assets") / "components" / "range_bars.css"
}
ASSET_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; "
    "frame-ancestors 'none'",
}
NO_SUCH_LINK = "This link is mistyped or withdrawn, or its room has closed. Ask the facilitator."
# One thread draws for every expert, so that a full room can never take more than one core.
DRAWER = ThreadPoolExecutor(1, thread_name_prefix="room")
# A page waits for at most its feedback, its pictures, the reveal and one pick.
MOST_WAITING = 4
WAITING: Counter[str] = Counter()
RECENT: defaultdict[tuple[str, bool], deque[float]] = defaultdict(deque)


class Refusal(Exception):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


class AssetHandler(RequestHandler):
    def set_default_headers(self) -> None:
        for name, value in HEADERS.items():
            self.set_header(name, value)

    def get(self, name: str) -> Any:
        self.send_asset(name)

    def send_asset(self, name: str) -> None:
        self.set_header("Content-Type", f"{ASSET_TYPES[PurePosixPath(name).suffix]}; charset=utf-8")
        self.finish(ASSETS[name].read_bytes())


@stream_request_body
class LinkHandler(AssetHandler):
    def prepare(self) -> None:
        """Refuse what can be refused before any of the body is read."""
        self.token, self.part = self.path_args[0].lower(), self.path_args[1]
        self.body = b""
        connection: Any = self.request.connection
        connection.set_max_body_size(limits.MAX_ROOM_MESSAGE_BYTES)
        self.seated()
        self._count_request()
        length = self.request.headers.get("Content-Length", "0")
        if not length.isdecimal() or float(length) > limits.MAX_ROOM_MESSAGE_BYTES:
            raise Refusal(413, f"An answer may be up to {limits.MAX_ROOM_MESSAGE_BYTES:,} bytes. Shorten it.")

    def data_received(self, chunk: bytes) -> None:
        self.body += chunk

    def seated(self) -> tuple[Room, Expert]:
        """Asked again after each wait, in which the room may have changed or the link been withdrawn."""
        if found := ROOMS.find(self.token):
            return found
        raise Refusal(404, NO_SUCH_LINK)

    def _count_request(self) -> None:
        is_answer, now = self.request.method == "POST", time.monotonic()
        most = limits.MAX_ROOM_ANSWERS_A_MINUTE if is_answer else limits.MAX_ROOM_READS_A_MINUTE
        recent = RECENT[self.token, is_answer]
        while recent and now - recent[0] > 60:
            recent.popleft()
        if len(recent) >= most:
            what = "answers" if is_answer else "requests"
            raise Refusal(429, f"A link may send {most} {what} a minute. Yours will go in a moment.")
        recent.append(now)

    async def drawn(self, work: Callable[..., Result], *arguments: Any) -> Result:
        if WAITING[self.token] >= MOST_WAITING:
            raise Refusal(429, "Your pictures are still being drawn. The next will follow.")
        WAITING[self.token] += 1
        try:
            return await asyncio.wrap_future(DRAWER.submit(work, *arguments))
        finally:
            WAITING[self.token] -= 1

    async def get(self, *_: str) -> None:
        from . import views

        room, expert = self.seated()
        family = room.workshop.radius_family
        units: Units = "us" if self.get_query_argument("units", room.units) == "us" else "metric"
        match self.part:
            case None:
                self.send_asset("page.html")
            case "questions":
                ROOMS.keep(room.opened_by(expert))
                self.finish(views.questions())
            case "answers":
                self.finish(views.own_state(room, expert))
            case "feedback":
                self.finish(await self.drawn(views.feedback, expert.answers, family, units))
            case "pictures":
                self.finish(await self.drawn(views.pictures, expert.choices, family, units))
            case "reveal" if room.revealed:
                ROOMS.keep(room.shown_to(expert))
                self.finish(await self.drawn(views.revealed, room, expert, units))
            case _:
                raise Refusal(403, "The facilitator has not revealed the answers yet.")

    async def post(self, *_: str) -> None:
        from . import views

        if self.part != "answers":
            raise Refusal(405, "Only answers can be sent.")
        update = read_update(self.body)
        room, expert = self.seated()
        choices = expert.choices
        if update.picks is not None:
            choices = await self.drawn(update.choices_after, choices, room.workshop.radius_family)
            room, expert = self.seated()
        ROOMS.keep(room.updated(expert, update.applied_to(expert.answers, choices), update))
        self.finish(views.own_state(*self.seated()))

    def log_exception(self, kind: Any, error: BaseException | None, trace: Any) -> None:
        """Without the address, which holds the token."""
        if isinstance(error, FileError):
            logging.getLogger("midstory").error("An expert's answer cannot be saved yet. %s", error)
        elif not isinstance(error, Refusal | MidstoryError) and not hasattr(error, "status_code"):
            logging.getLogger("midstory").error("Unexpected error in a room", exc_info=error)

    def write_error(self, status_code: int, **details: Any) -> None:
        status, message = _explain(details.get("exc_info", [None, None])[1], status_code)
        self.set_status(status)
        if status == 404 and getattr(self, "part", None) is None:
            self.send_asset("gone.html")
        else:
            self.finish({"error": message})


def _explain(error: BaseException | None, status: int) -> tuple[int, str]:
    if isinstance(error, Refusal):
        return error.status, str(error)
    if isinstance(error, FileError):  # its own words name a folder on the facilitator's computer
        return 503, "The facilitator's computer cannot save just now. Tell them. Your answer is kept here."
    if isinstance(error, MidstoryError):
        return 409 if isinstance(error, RoundClosedError) else 400, str(error)
    return status, "That did not work. Tell the facilitator if it goes on."


def routes() -> list[tuple[str, type[RequestHandler]]]:
    # The facilitator's terminal may be on the projector, and Tornado prints each address that it refuses.
    logging.getLogger("tornado.access").addFilter(_names_no_link)
    assets = "|".join(map(re.escape, ASSETS))
    return [
        (rf"/room/assets/({assets})", AssetHandler),
        (r"/room/([A-Za-z0-9-]{0,80})(?:/(questions|answers|feedback|pictures|reveal))?/?", LinkHandler),
    ]


def _names_no_link(record: logging.LogRecord) -> bool:
    return "/room/" not in record.getMessage()
