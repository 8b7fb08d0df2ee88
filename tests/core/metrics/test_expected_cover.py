from dataclasses import replace

import numpy as np
import pytest

from midstory.core.errors import ParameterError
from midstory.core.metrics.expected_cover import density_for_cover, expected_cover
from midstory.core.metrics.measure import mosaic_cover
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot
from midstory.core.model.window import Window


def test_an_even_scatter_has_the_boolean_cover():
    assert expected_cover(Parameters(amplitude=0)) == pytest.approx(
        1 - np.exp(-0.25 * np.pi * 1.01), abs=0.01
    )


@pytest.mark.parametrize("changes", [{}, {"spacing": 0.6}, {"lengthscale": 12, "radius": 0.5}])
@pytest.mark.parametrize("cover", [0.1, 0.4])
def test_the_solved_density_gives_the_cover(changes, cover):
    parameters = Parameters(**changes)
    solved = replace(parameters, density=density_for_cover(parameters, cover))
    assert mosaic_cover(generate_plot(solved, Window(500, 500), 77)) == pytest.approx(cover, abs=0.015)


def test_a_cover_out_of_reach_is_refused():
    with pytest.raises(ParameterError, match="at most"):
        density_for_cover(Parameters(0.01, spacing=1), 0.8)
