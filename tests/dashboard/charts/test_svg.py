import re
from xml.etree import ElementTree

import numpy as np

from midstory.core.model.observations import Mask, Mosaic
from midstory.core.model.window import Window
from midstory.dashboard.charts.svg import plot_svg


def path_numbers(svg):
    return [
        float(text) for text in re.findall(r"[\d.]+", ElementTree.fromstring(svg).find(".//path").get("d"))
    ]


def test_a_disk_is_drawn_to_scale_with_north_up_and_its_name_as_text():
    svg = plot_svg(Mosaic([102], [208], [1], Window(20, 10, 100, 200), name='"><b>x</b>'))
    assert (
        ElementTree.fromstring(svg).attrib.items()
        >= {"viewBox": "0 0 1000 500", "aria-label": '"><b>x</b>'}.items()
    )
    assert path_numbers(svg)[:3] == [100, 50, 50]


def test_a_masks_first_row_is_at_the_bottom():
    assert path_numbers(plot_svg(Mask(np.array([[1, 0], [0, 0]]), Window(2, 2)))) == [0, 500, 500, 1000, 0]
