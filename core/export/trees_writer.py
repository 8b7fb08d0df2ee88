"""The plant list that LANL Trees reads with `itrees=2`."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..landscape.template import FULLNESS, ShrubTemplate
from ..model.observations import Mosaic
from ..model.window import Window


def write_trees(parts: Iterable[Mosaic], window: Window, path: Path, template: ShrubTemplate) -> None:
    """Species, x, y, height, crown base, diameter, widest height, bulk density, moisture, size scale."""
    # Trees always builds paraboloids, so another shape keeps its mass through the bulk density.
    density = template.bulk_density * FULLNESS[template.shape] / FULLNESS["paraboloid"]
    line = "1" + " %.4f" * 6 + f" {density:.6g} {template.moisture:.6g} {template.size_scale:.6f}\n"
    with path.open("w", encoding="ascii", newline="\n") as file:
        for part in parts:
            base, widest, top = template.crowns(part.h)
            diameter = np.maximum(2 * part.r, 1e-4)
            rows = np.column_stack([part.x - window.x0, part.y - window.y0, top, base, diameter, widest])
            file.write(line * part.count % tuple(rows.ravel().tolist()))
