"""Putting a calibration to use."""

from ...core.landscape.ensemble import ParameterSource
from .shared import State


def use_fit(state: State) -> None:
    """Put the fit's medians on the sliders, and its weights on the landscape's covariates."""
    if weights := state.fit.weights():
        from .landscape import LandscapeState  # slow to import, and most fits have no weights

        ground = state.part(LandscapeState)
        ground.landscape = ground.landscape.with_weights(weights)
    state.parameters = ParameterSource(state.parameters, "median", state.fit).draw(state.seed)
