"""The landscape: its layers, and the layout that the project's settings give on it."""

import numpy as np
from markupsafe import Markup
from PIL import ImageColor

from ...core.calibration.ensemble import ORIGINS
from ...core.geo.raster import cell_centres
from ...core.landscape.landscape import Landscape
from ...core.landscape.overview import shrub_shade, shrubs_in_view
from ...core.landscape.preview import Preview, make_preview
from ...core.metrics.cell_cover import cell_cover
from ...core.progress import Progress
from ...core.project import Project, project_source
from ..charts.palette import ALERT, GENERATED
from ..charts.svg_chart import figure
from ..shell.markup import figures, join, legend, table
from ..shell.units import BULK_DENSITY, FINE_LENGTH, LAND_AREA, LENGTH, LOAD, PERCENT, Units, number
from .blocks import block, image, paragraph, parameter_facts, short_facts

PIXELS = 900
GROUND = "#F1F1EC"


def landscape_section(project: Project, progress: Progress) -> Markup:
    landscape, units, shrub = project.landscape, project.units, project.export.template
    if landscape is None:
        return Markup()
    progress(0, "Generating the landscape")
    parameters = project_source(project).draw(project.seed)
    preview = make_preview(landscape, parameters, project.seed, shrub, None)
    progress(0.6, "Drawing the landscape")
    summary, window = preview.summary, landscape.window
    headline = {
        "Ground for shrubs": LAND_AREA.text(summary.area, units),
        "Shrubs": f"{'about ' * summary.estimated}{summary.count:,}",
        "Cover": PERCENT.text(summary.cover, units),
        "Fuel load": LOAD.text(summary.load, units),
    }
    size = " × ".join(LENGTH.text(side, units) for side in (window.width, window.height))
    key = legend({"Shrubs": GENERATED} | ({"Excluded": ALERT} if landscape.hard_exclusions else {}))
    settings = {
        "Parameters from": ORIGINS[project.landscape_uses],
        **parameter_facts(parameters, units),
        "Crown shape": shrub.shape,
        "Crown base": LENGTH.text(shrub.crown_base, units),
        "Bulk density": BULK_DENSITY.text(shrub.bulk_density, units),
        "Moisture": PERCENT.text(shrub.moisture, units),
        "Size scale": FINE_LENGTH.text(shrub.size_scale, units),
    }
    return join(
        [
            figures(headline),
            figure(
                image(_map(preview), "The layout from above"), Markup("{} {}, north up.").format(key, size)
            ),
            *(paragraph(note, "warning") for note in preview.notes),
            _layers(landscape, units),
            block("This layout's settings", short_facts(settings)),
        ]
    )


def _map(preview: Preview) -> np.ndarray:
    landscape = preview.placement.landscape
    window = landscape.window
    if preview.layout is not None:
        shade = cell_cover(preview.layout, max(window.width, window.height) / PIXELS)
    else:
        shade = shrub_shade(*shrubs_in_view(preview.placement, window.bounds, None))
    x, y = np.meshgrid(*cell_centres(window, *shade.shape[::-1]))
    ground, shrubs, alert = (
        np.array(ImageColor.getrgb(colour), float) for colour in (GROUND, GENERATED, ALERT)
    )
    inside = landscape.inside.holds(x, y) if landscape.inside else np.ones(shade.shape, bool)
    under = np.where(landscape.allows(x, y)[..., None], ground, (ground + alert) / 2)
    under[~inside] = 255
    return (under + np.clip(shade, 0, 1)[..., None] * (shrubs - under)).round().astype(np.uint8)


def _layers(landscape: Landscape, units: Units) -> Markup:
    rows = []
    for layer in landscape.covariates:
        low, high = (layer.high, layer.low) if layer.invert else (layer.low, layer.high)
        scale = f"β = {layer.weight:g}; X is −1 at {number(low)} and 1 at {number(high)}"
        source = (
            f"{layer.source.file}, SHA-256 of values {layer.source.digest[:12]}"
            if layer.source
            else layer.derived
        )
        rows.append([layer.name, "covariate", scale, source])
    for zone in landscape.exclusions:
        weight = "" if zone.weight is None else f"β = {zone.weight:g}; "
        kind = "exclusion" if zone.weight is None else "avoided"
        rows.append([zone.name, kind, f"{weight}buffer {LENGTH.text(zone.buffer, units)}", ""])
    if landscape.terrain:
        rows.append(
            ["Terrain", "elevation", "", landscape.terrain.source.file if landscape.terrain.source else ""]
        )
    return block("Layers", table(["Layer", "Role", "Setting", "Source"], rows)) if rows else Markup()
