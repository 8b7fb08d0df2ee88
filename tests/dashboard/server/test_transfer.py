import asyncio
import gc
from concurrent.futures import ThreadPoolExecutor

import pytest
from bokeh.server.auth_provider import NullAuth
from tornado.httpclient import AsyncHTTPClient
from tornado.httpserver import HTTPServer
from tornado.testing import bind_unused_port
from tornado.web import Application

from midstory.core import limits
from midstory.dashboard.server.transfer import Ticket, TransferHandler, issue
from midstory.dashboard.shell.state import State
from midstory.dashboard.widgets.file_source import FileSource


def fetch(address, body=None):
    async def run():
        application = Application([(r"/transfer/([\w-]+)", TransferHandler)])
        application.auth_provider = NullAuth()
        socket, port = bind_unused_port()
        server = HTTPServer(application, max_body_size=1000)
        server.add_socket(socket)
        try:
            url, method = f"http://127.0.0.1:{port}/{address}", "PUT" if body else "GET"
            return await AsyncHTTPClient().fetch(url, method=method, body=body, raise_error=False)
        finally:
            server.stop()

    with ThreadPoolExecutor(1) as thread:  # Playwright may hold this thread's event loop
        return thread.submit(asyncio.run, run()).result()


@pytest.fixture
def content():
    return bytes(range(256)) * 10_000


def test_an_upload_lands_whole_inside_its_folder_whatever_its_name(tmp_path, content):
    ticket = Ticket(tmp_path, len(content))
    assert fetch(f"{issue(ticket)}?name=..%2Fscan.laz", content).code == 200
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"_scan.laz": content}


def test_the_server_takes_no_more_than_the_ticket_allows(tmp_path):
    ticket = Ticket(tmp_path, 15)
    assert [fetch(f"{issue(ticket)}?name={name}", b"0123456789").code for name in "ab"] == [200, 413]
    assert [path.name for path in tmp_path.iterdir()] == ["a"]


def test_no_ticket_is_given_past_the_limit():
    source = FileSource(State(), "Scan", [".laz"], pytest.fail)
    source._handle_msg({"action": "begin", "size": limits.MAX_UPLOAD_BYTES + 1})
    assert "over the upload limit" in source.error and source._ticket is None


def test_a_download_lasts_as_long_as_its_ticket(tmp_path, content):
    (tmp_path / "grid.dat").write_bytes(content)
    ticket = Ticket(tmp_path / "grid.dat")
    address = issue(ticket)
    assert fetch(address).body == content
    del ticket
    gc.collect()
    assert fetch(address).code == 404
