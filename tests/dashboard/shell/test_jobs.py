import itertools
import queue
import threading
import time

import pytest

from midstory.core.errors import ParameterError
from midstory.core.progress import checked
from midstory.dashboard.server.queue import Queue
from midstory.dashboard.shell import jobs
from midstory.dashboard.shell.jobs import Job, Live
from midstory.dashboard.shell.state import State


class ThreadedState(State):
    """Work runs in real threads, and the test plays the event loop."""

    def __init__(self):
        super().__init__()
        self.inbox = queue.Queue()

    def in_background(self, work):
        self.thread = threading.Thread(target=work, daemon=True)
        self.thread.start()

    def on_loop(self, callback):
        self.inbox.put(callback)

    def run_until(self, condition):
        while not condition():
            self.inbox.get(timeout=20)()


@pytest.fixture
def state(monkeypatch):
    monkeypatch.setattr(jobs, "HEAVY_JOBS", Queue(1))
    state = ThreadedState()
    yield state
    state.close()


def endless(progress):
    while True:
        progress(0.5, "Halfway")
        time.sleep(0.002)


def test_partial_results_and_the_result_arrive_in_order_on_the_loop(state):
    job, heard = Job(state), []

    def hear(value):
        heard.append((value, threading.current_thread()))

    job.start(lambda _: job.post(lambda: hear("part")) or "whole", hear)
    state.run_until(lambda: not job.running)
    assert heard == [("part", threading.current_thread()), ("whole", threading.current_thread())]


@pytest.mark.parametrize("stop", [lambda job, _: job.cancel(), lambda _, state: state.close()])
def test_cancelling_or_closing_the_tab_ends_the_thread(state, stop):
    job = Job(state)
    job.start(endless, pytest.fail)
    state.run_until(lambda: job.message == "Halfway")
    stop(job, state)
    state.thread.join(20)
    assert not state.thread.is_alive()


def test_a_replaced_job_is_never_heard_from(state):
    job, results = Job(state), []
    job.start(lambda _: "old", results.append)
    state.thread.join(20)
    job.start(lambda _: "new", results.append)
    state.run_until(lambda: not job.running)
    assert results == ["new"]


@pytest.mark.parametrize(
    ("error", "shown"),
    [(ParameterError("Too dense."), "Too dense."), (KeyError("x"), "Something went wrong")],
)
def test_a_failure_is_shown_and_the_job_can_run_again(state, error, shown):
    def fail(_):
        raise error

    job, results = Job(state, heavy=True), []
    job.start(fail, results.append)
    state.run_until(lambda: not job.running)
    assert job.error.startswith(shown)
    job.start(lambda _: 1, results.append)
    state.run_until(lambda: not job.running)
    assert (results, job.error) == ([1], "")


def test_heavy_jobs_queue_show_their_place_and_move_up(state):
    first, second, third = (Job(state, heavy=True) for _ in range(3))
    first.start(endless, pytest.fail)
    state.run_until(lambda: first.message == "Halfway")
    second.start(pytest.fail, pytest.fail)
    state.run_until(lambda: "number 1 in the queue" in second.message)
    results = []
    third.start(lambda _: "done", results.append)
    state.run_until(lambda: "number 2 in the queue" in third.message)
    second.cancel()
    state.run_until(lambda: "number 1 in the queue" in third.message)
    assert results == []
    first.cancel()
    state.run_until(lambda: results == ["done"])


def test_a_live_runner_skips_to_the_newest_request(state):
    live, shown = Live(state), []
    for value in range(50):
        live.request(lambda value=value: value, shown.append)
    state.run_until(lambda: not live.running)
    assert shown == [0, 49]


def test_cancel_stops_work_that_only_passes_checkpoints(state):
    job, reading = Job(state), threading.Event()

    def read_for_ever(_):
        for _ in checked(itertools.count()):
            reading.set()

    job.start(read_for_ever, pytest.fail)
    assert reading.wait(20)
    job.cancel()
    state.thread.join(20)
    assert not state.thread.is_alive()
