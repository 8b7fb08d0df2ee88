"""A chart is made in a thread, so it must not depend on what the event loop is doing meanwhile."""

import gc
import re
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from bokeh.core.json_encoder import serialize_json
from bokeh.core.properties import Color
from bokeh.core.property.validation import validate
from bokeh.core.serialization import Serializer
from bokeh.document import Document
from bokeh.io.doc import patch_curdoc

from midstory.dashboard.charts.draws import Layers
from midstory.dashboard.charts.palette import POSTERIOR, PRIOR
from midstory.dashboard.charts.posterior import PairGrid, marginal_chart
from midstory.dashboard.charts.rendering import BokehChart
from midstory.dashboard.server.validation import switch_validation_by_thread

DRAWS = dict(zip(("density", "radius"), np.random.default_rng(0).uniform(0.2, 1, (2, 500)), strict=True))
PRIOR_ALONE = marginal_chart("density", Layers(DRAWS, {}, {}), "metric")
WITH_POSTERIOR = marginal_chart("density", Layers(DRAWS, DRAWS, {}), "metric")
PAIRS = PairGrid(Layers({}, DRAWS, {})).chart("metric")


def colours(drawn):
    [marks] = drawn.figure.renderers
    sent = marks.glyph.lookup("fill_color").get_value(marks.glyph)
    return set(marks.data_source.data[sent.field]) if hasattr(sent, "field") else {sent.value}


def as_sent(chart):
    """What the browser gets, apart from the models' numbers."""
    text = serialize_json(Serializer(deferred=False).encode(BokehChart(chart).figure))
    return re.sub(r'"p\d+"', "", text)


@pytest.mark.parametrize("chart", [PRIOR_ALONE, WITH_POSTERIOR, PAIRS], ids=["prior", "posterior", "pairs"])
def test_a_chart_made_during_another_ones_redraw_is_the_same(chart):
    switch_validation_by_thread()
    with validate(False), ThreadPoolExecutor(1) as worker:
        meanwhile = worker.submit(as_sent, chart).result()
        assert Color().is_valid("no colour")
    assert not Color().is_valid("no colour")
    assert meanwhile == as_sent(chart)


def test_a_chart_outlives_the_tab_that_was_being_served_when_it_was_made():
    other_tab = Document()
    theme = other_tab.theme
    with patch_curdoc(other_tab):
        drawn = BokehChart(PRIOR_ALONE)
    for closed in list(other_tab.session_destroyed_callbacks):
        closed(None)
    assert colours(drawn) == {PRIOR}
    drawn.show(WITH_POSTERIOR)
    assert colours(drawn) == {PRIOR, POSTERIOR}
    assert other_tab.theme is theme


def test_a_dropped_chart_is_freed():
    figure = weakref.ref(BokehChart(WITH_POSTERIOR).figure)
    gc.collect()
    assert figure() is None
