"""The addresses under /room/, asked over loopback as an expert's page would."""

import asyncio
import json
import os
import threading
from dataclasses import replace
from http.client import HTTPConnection
from types import SimpleNamespace

import pytest
from tornado.httpserver import HTTPServer
from tornado.testing import bind_unused_port
from tornado.web import Application

from midstory.core import limits
from midstory.core.elicitation.room import Room, open_room
from midstory.core.elicitation.workshop import Expert, Workshop
from midstory.dashboard.room import handlers
from midstory.dashboard.room.store import ROOMS, Rooms

PARTS = ("", "/questions", "/answers", "/feedback", "/pictures", "/reveal")


@pytest.fixture(scope="module")
def port():
    socket, port = bind_unused_port()
    loop = asyncio.new_event_loop()
    server = HTTPServer(Application(handlers.routes()))
    loop.call_soon(server.add_socket, socket)
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    yield port
    loop.call_soon_threadsafe(lambda: (server.stop(), loop.stop()))
    thread.join()


class Link:
    def __init__(self, port, token):
        self.port, self.token = port, token

    def ask(self, part, body=None, **headers):
        connection = HTTPConnection("127.0.0.1", self.port)
        connection.request("GET" if body is None else "POST", f"/room/{self.token}{part}", body, headers)
        with connection.getresponse() as response:
            return SimpleNamespace(status=response.status, text=response.read().decode())

    def send(self, **update):
        return self.ask("/answers", json.dumps(update))

    def judge(self, low, high, **more):
        return self.send(
            judgements=[{"quantity": "cover", "lowest": low, "highest": high, "method": "range"}], **more
        )

    def everything(self):
        return "".join(self.ask(part).text for part in PARTS)


@pytest.fixture
def room(port, tmp_path, monkeypatch):
    monkeypatch.setattr(ROOMS, "folder", tmp_path / "rooms")
    opened = open_room(Workshop([Expert("Ana"), Expert("Bo <b>x</b>")]))
    ROOMS.keep(opened)
    ana, bo = (Link(port, seat.token) for seat in opened.seats.values())
    return SimpleNamespace(
        ana=ana,
        bo=bo,
        key=opened.key,
        seats=list(opened.seats),
        change=lambda how: ROOMS.keep(how(ROOMS.get(opened.key))),
        on_disk=lambda: Rooms(ROOMS.folder).get(opened.key).workshop,
    )


def test_an_answer_is_on_disk_when_it_is_acknowledged(room):
    assert room.ana.judge(0.2, 0.4, reasons="Walked it").status == 200
    assert room.ana.send(picks=[2]).status == 200
    ana, bo = room.on_disk().experts
    assert (ana.judgement("cover").highest, ana.reasons, ana.choices[0].picked) == (0.4, "Walked it", 2)
    assert not bo.has_answered
    assert "20–40%" in json.loads(room.ana.ask("/feedback").text)["implied"]


def test_nothing_of_another_expert_is_sent_but_the_rounds_revealed(room):
    room.ana.judge(0.2, 0.4)
    room.bo.judge(0.51, 0.63, reasons="First <thoughts>")
    assert room.ana.ask("/reveal").status == 403
    before = room.ana.everything()
    assert [
        secret for secret in ("Bo ", "thoughts", "0.51", "51\\u201363", room.bo.token) if secret in before
    ] == []

    room.change(Room.reveal)
    room.change(lambda now: now.holding(now.workshop.next_round()))
    room.bo.judge(0.71, 0.83, reasons="Second look")
    after = room.ana.everything()
    assert all(text in after for text in ("Bo &lt;b&gt;", "First &lt;thoughts&gt;", "51\\u201363%"))
    assert [text for text in ("Second look", "71\\u201383", room.bo.token, room.key) if text in after] == []

    room.change(lambda now: now.holding(replace(now.workshop, hide_names=True)).reveal())
    hidden = room.ana.everything()
    assert ("Bo " in hidden, "Expert 2" in hidden, "71\\u201383%" in hidden) == (False, True, True)


def test_a_late_answer_counts_until_its_expert_has_seen_the_others(room):
    room.bo.judge(0.5, 0.6)
    room.change(Room.reveal)
    assert room.ana.judge(0.2, 0.4).status == 200
    room.ana.ask("/reveal")
    assert room.ana.judge(0.5, 0.6).status == 409
    room.change(lambda now: now.holding(now.workshop.next_round()))
    assert room.ana.judge(0.3, 0.5).status == 200
    rounds = [room.on_disk().of_round(number).experts[0].judgement("cover").lowest for number in (1, 2)]
    assert rounds == [0.2, 0.3]


def test_a_mistyped_withdrawn_or_closed_link_reaches_nothing(room, port):
    room.ana.judge(0.2, 0.4)
    assert Link(port, room.ana.token.upper()).ask("/answers").status == 200
    mistyped = [Link(port, token) for token in ("", room.bo.token[:-1], room.bo.token[:-1] + "0", room.key)]
    room.change(lambda now: now.withdrawn(room.seats[0]).reveal())
    for link in (room.ana, *mistyped):
        assert {link.ask(part).status for part in PARTS} | {link.judge(0.5, 0.6).status} == {404}
    assert "This link does not work" in room.ana.ask("").text

    room.change(lambda now: now.reissued(room.seats[0]))
    renewed = Link(port, ROOMS.get(room.key).seats[room.seats[0]].token)
    assert room.ana.ask("/answers").status == 404
    assert json.loads(renewed.ask("/answers").text)["answers"]["cover"]["lowest"] == 0.2
    ROOMS.close(room.key)
    assert renewed.ask("/answers").status == 404


def test_a_link_that_sends_too_fast_waits_and_holds_up_nobody_else(room, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(handlers, "time", SimpleNamespace(monotonic=lambda: now[0]))
    most = limits.MAX_ROOM_ANSWERS_A_MINUTE
    assert [room.ana.send().status for _ in range(most + 1)] == [200] * most + [429]
    assert (room.bo.send().status, room.ana.ask("/answers").status) == (200, 200)
    monkeypatch.setattr(limits, "MAX_ROOM_READS_A_MINUTE", 1)
    assert room.ana.ask("/feedback").status == 429
    now[0] = 61
    assert room.ana.send().status == 200


def test_a_bad_answer_is_refused_and_changes_nothing(room):
    room.ana.judge(0.2, 0.4)
    before = room.on_disk()
    too_long = {"Content-Length": str(limits.MAX_ROOM_MESSAGE_BYTES + 1)}
    assert room.ana.ask("/answers", "", **too_long).status == 413
    assert room.ana.send(reasons="New", weight=1000).status == 400
    assert room.ana.ask("/reveal", "{}").status == 405
    assert room.on_disk() == before


def test_an_answer_that_cannot_be_written_is_not_acknowledged(room, monkeypatch, tmp_path):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    refusal = room.ana.judge(0.2, 0.4)
    assert (refusal.status, tmp_path.name in refusal.text) == (503, False)
    assert not ROOMS.get(room.key).workshop.experts[0].has_answered


def test_a_damaged_room_shuts_no_other_and_an_old_one_goes(room):
    for key in ("0" * 16, "f" * 16):
        (ROOMS.folder / f"{key}.json").write_text("{")
    assert room.ana.ask("/answers").status == 200
    os.utime(ROOMS.folder / f"{room.key}.json", (0, 0))
    ROOMS.remove_old()
    assert room.ana.ask("/answers").status == 404
