"""Laying mapped covariates over the plots, so that their weights can be inferred."""

from collections.abc import Sequence

import numpy as np

from ..errors import ParameterError
from ..geo.frames import Frame, same_frame
from ..landscape.covariate import Covariate
from ..model.observations import Observation, Transect
from .observed.group import Covariates, covariate_grids


def plot_covariates(layers: Sequence[Covariate], observations: Sequence[Observation]) -> Covariates:
    """The layers by name. A plot that is off one, or on another map, would silently teach nothing."""
    if len({layer.name for layer in layers}) < len(layers):
        raise ParameterError("Two covariates have the same name. Rename one of the files.")
    for layer in layers:
        ground = layer.raster.window
        for plot in (each for each in observations if not isinstance(each, Transect)):
            if not same_frame(Frame(plot.window.crs), Frame(ground.crs)):
                raise ParameterError(
                    f"{layer.name} and the plot {plot.name} are in different coordinate systems. "
                    "Reproject the raster to that of the plots."
                )
            mapped = covariate_grids(
                plot.window, {"": lambda x, y, on=layer: np.isfinite(on.raster.sample(x, y))}
            )
            if mapped.mean() < 0.5:
                raise ParameterError(
                    f"{layer.name} has no data over most of the plot {plot.name}. "
                    "Give the plots in the raster's coordinates, or leave the covariate out."
                )
    return {layer.name: layer for layer in layers}
