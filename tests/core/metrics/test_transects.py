import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from midstory.core.metrics.measure import measure
from midstory.core.metrics.transects import LAGS, chords
from midstory.core.model.observations import Transect


@given(st.lists(st.tuples(st.integers(0, 79), st.integers(1, 12)), max_size=10))
def test_metrics_match_a_tape_read_every_quarter_metre(spans):
    start = np.array([a for a, _ in spans], dtype=int)
    end = np.minimum(start + [b for _, b in spans], 80).astype(int)
    tape = np.zeros(80, bool)
    for a, b in zip(start, end, strict=True):
        tape[a:b] = True
    found = measure(Transect(start / 4, end / 4, 20))
    assert found["cover"] == pytest.approx(tape.mean())
    assert found["intercepts"] == (np.diff(tape, prepend=0) == 1).sum()
    assert found["longest_gap"] == max(map(len, "".join(".x"[int(t)] for t in tape).split("x"))) / 4
    for lag in LAGS:
        steps = int(4 * lag)
        assert found[f"change_{lag:g}m"] == pytest.approx((tape[steps:] != tape[:-steps]).mean())


def test_chords_match_geos():
    x, y, r = np.random.default_rng(0).uniform((-2, -2, 0.2), (32, 2, 1.5), (25, 3)).T.copy()
    disks = shapely.union_all(shapely.buffer(shapely.points(x, y), r, quad_segs=256))
    covered = disks.intersection(shapely.LineString([(0, 0), (30, 0)])).length
    assert measure(Transect(*chords(x, y, r, 30.0), 30))["cover"] == pytest.approx(covered / 30, abs=1e-4)
