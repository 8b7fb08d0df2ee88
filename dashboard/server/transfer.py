"""Uploads and downloads, streamed between the browser and the disk in chunks.

They go over plain HTTP because the websocket would hold each file in memory and stall the page meanwhile.
"""

import re
import secrets
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any
from urllib.parse import quote
from weakref import WeakValueDictionary

from bokeh.server.views.auth_request_handler import AuthRequestHandler
from tornado.iostream import StreamClosedError
from tornado.web import HTTPError, stream_request_body

from ...core import limits

CHUNK_BYTES = 1 << 20


@dataclass
class Ticket:
    """Leave to upload up to `room` bytes into the folder `path`, or to download the file `path`."""

    path: Path
    room: int = 0


# A ticket lasts as long as the widget that holds it.
TICKETS: WeakValueDictionary[str, Ticket] = WeakValueDictionary()


def issue(ticket: Ticket) -> str:
    """The relative address at which the browser can use the ticket."""
    token = secrets.token_urlsafe(24)
    TICKETS[token] = ticket
    return f"transfer/{token}"


def safe_name(name: str) -> str:
    """A user's text as a file name that is harmless on every system."""
    name = re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*]', "_", name).strip(" .")
    while len(name.encode("utf-8", "replace")) > 200:
        name = name[: len(name) // 2] + name[len(name) // 2 + 1 :]
    reserved = re.match(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", name, re.IGNORECASE)
    return f"_{name}" if reserved or not name else name


def too_large(size: int) -> str:
    return (
        f"{size / 1e6:,.0f} MB is over the upload limit of {limits.MAX_UPLOAD_BYTES / 1e6:,.0f} MB. "
        "Put large files in the data folder and choose them from there."
    )


@stream_request_body
class TransferHandler(AuthRequestHandler):
    _file: IO[bytes] | None = None

    async def prepare(self) -> None:
        await super().prepare()
        if not self.current_user:
            raise HTTPError(403)
        ticket = TICKETS.get(self.path_args[0])
        if ticket is None:
            raise HTTPError(404)
        self._ticket = ticket
        if self.request.method == "PUT":
            self._begin_upload()

    def _begin_upload(self) -> None:
        length = self.request.headers.get("Content-Length", "")
        if not length.isdecimal():
            raise HTTPError(411)
        if int(length) > self._ticket.room or not self._ticket.path.is_dir():
            raise HTTPError(413)
        self._ticket.room -= int(length)
        connection: Any = self.request.connection
        connection.set_max_body_size(int(length))
        self._target = self._ticket.path / safe_name(self.get_query_argument("name"))
        self._partial = self._ticket.path / f".{secrets.token_hex(6)}.partial"
        self._file = self._partial.open("wb")

    def data_received(self, chunk: bytes) -> None:
        if self._file:
            self._file.write(chunk)

    def put(self, token: str) -> None:
        assert self._file is not None
        self._file.close()
        self._partial.replace(self._target)

    async def get(self, token: str) -> None:
        path = self._ticket.path
        if not path.is_file():
            raise HTTPError(404)
        self.set_header("Content-Type", "application/octet-stream")
        self.set_header("Content-Length", path.stat().st_size)
        self.set_header("Content-Disposition", f"attachment; filename*=UTF-8''{quote(path.name)}")
        with path.open("rb") as file:
            while chunk := file.read(CHUNK_BYTES):
                self.write(chunk)
                try:
                    await self.flush()
                except StreamClosedError:
                    return

    def on_connection_close(self) -> None:
        super().on_connection_close()
        self.on_finish()

    def on_finish(self) -> None:
        if self._file:
            self._file.close()
            self._partial.unlink(missing_ok=True)
