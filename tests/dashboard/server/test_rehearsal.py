import numba
import pytest

from midstory.core.errors import Cancelled
from midstory.dashboard.server import rehearsal
from midstory.dashboard.server.compiling import COMPILER
from midstory.dashboard.shell.page import PAGES


def test_a_rehearsal_compiles_nothing_and_spoils_no_kernel_for_later():
    doubled = numba.njit(lambda x: 2 * x)
    with COMPILER.declined(), pytest.raises(Cancelled):
        doubled(2)
    assert doubled.signatures == []
    assert doubled(2) == 4


def test_every_page_but_those_visited_is_built_even_after_one_fails(monkeypatch):
    built = []
    monkeypatch.setattr(rehearsal, "IDLE_SECONDS", 0)
    monkeypatch.setattr(rehearsal, "page_class", lambda title: 1 / 0)
    monkeypatch.setattr(rehearsal, "_build", built.append)
    own = rehearsal.Rehearsal()
    own.note("Tune")
    own._thread.join()
    assert (built[0], set(built)) == ("Calibrate", set(PAGES) - {"Tune"})
