"""Three made-up kinds of stand on the demo's burn unit."""

import json
from pathlib import Path

import shapely
from shapely.affinity import scale, translate

from .make_landscape import BOUNDARY, WINDOW


def make(folder: Path) -> None:
    meadow = scale(shapely.Point(70, 125).buffer(1, quad_segs=6), 30, 18)
    ridge = shapely.Polygon([(120, 0), (105, 50), (135, 100), (190, 125), (240, 120), (240, 0)])
    unit = shapely.Polygon(BOUNDARY)
    zones = {"Ridge": unit & ridge, "Flat": unit - ridge - meadow, "Meadow": meadow}
    features = [
        {
            "type": "Feature",
            "properties": {"zone": name},
            "geometry": shapely.set_precision(
                translate(shape, WINDOW.x0, WINDOW.y0), 0.001
            ).__geo_interface__,
        }
        for name, shape in zones.items()
    ]
    collection = {
        "type": "FeatureCollection",
        "description": "Synthetic demo data. Not a measurement.",
        "crs": {"type": "name", "properties": {"name": WINDOW.crs}},
        "features": features,
    }
    (folder / "synthetic_zones.geojson").write_text(
        json.dumps(collection) + "\n", encoding="utf-8", newline="\n"
    )
