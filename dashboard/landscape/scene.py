"""What the Landscape page draws. All of it is worked out off the event loop."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.geo.frames import overlaps
from ...core.geo.raster import cell_centres
from ...core.landscape.overview import grid_shape, omega_in_view, shrub_shade, shrubs_in_view
from ...core.landscape.preview import Preview
from ...core.landscape.tiles import Placement
from ...core.model.observations import Mosaic
from ...core.model.window import Bounds

OMEGA, TERRAIN, NOTHING = "omega", "terrain", "nothing"
MOST_DISKS = 10_000
LAYER_PIXELS = 160_000


@dataclass(frozen=True)
class Scene:
    """The part of a preview that is in view: the layer named by `backdrop`, under `disks` or `shade`."""

    preview: Preview
    bounds: Bounds
    backdrop: str
    image: Floats | None
    disks: Mosaic | None
    shade: Floats | None


def make_scene(preview: Preview, view: Bounds | None, backdrop: str, with_shrubs: bool) -> Scene:
    """`backdrop` is OMEGA, TERRAIN, NOTHING or a covariate's `layer_key`."""
    bounds = preview.placement.landscape.window.bounds
    if view and view[0] < view[2] and view[1] < view[3] and overlaps(view, bounds):
        bounds = (
            max(view[0], bounds[0]),
            max(view[1], bounds[1]),
            min(view[2], bounds[2]),
            min(view[3], bounds[3]),
        )
    disks = shade = None
    if with_shrubs:
        shrubs, share = shrubs_in_view(preview.placement, bounds, preview.layout)
        if share == 1 and shrubs.count <= MOST_DISKS:
            disks = shrubs
        else:
            shade = shrub_shade(shrubs, share)
    return Scene(preview, bounds, backdrop, _image(preview.placement, bounds, backdrop), disks, shade)


def _image(placement: Placement, bounds: Bounds, backdrop: str) -> Floats | None:
    if backdrop == OMEGA:
        return omega_in_view(placement, bounds)
    landscape, view = placement.landscape, placement.landscape.part(bounds)
    x, y = np.meshgrid(*cell_centres(view, *grid_shape(view.width, view.height, LAYER_PIXELS)))
    covariate = next((each for each in landscape.covariates if layer_key(each.name) == backdrop), None)
    layer = landscape.terrain if backdrop == TERRAIN else covariate
    if layer is None:
        return None
    values = layer.raster.sample(x, y)
    if inside := landscape.inside:
        values[~inside.cells(view, values.shape)] = np.nan
    return np.where(np.isnan(values), np.nan, covariate.scale(values)) if covariate else values


def layer_key(name: str) -> str:
    return f"layer:{name}"
