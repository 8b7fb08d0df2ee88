"""Made-up data for the hidden-plant, fire spread and post-fire tools. The places on the map are arbitrary."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..core.geo.raster import cell_centres
from ..core.geo.raster_writer import write_raster
from ..core.model.field import field_grid
from ..core.model.observations import Mosaic
from ..core.model.window import Window
from ..core.plots.disk_table import write_disks
from ..core.stand.boolean_stand import detected, simulate_stand
from ..core.stand.crown_sizes import CrownSizes
from ..core.tables.writer import write_csv

NOTE = "Synthetic demo data. Not a measurement."
CROWN_SIZES = CrownSizes((0.6, 0.4), (2.5, 3.5), (1.3, 7.0))
CROWN_DENSITY = 0.3
CORNER = np.array([500_000, 4_900_000])
REGIONS = {
    "West": [(0, 0), (70, 0), (82, 40), (68, 75), (76, 120), (0, 120)],
    "East": [(70, 0), (150, 0), (150, 120), (76, 120), (68, 75), (82, 40)],
}


def make(folder: Path) -> None:
    seen = detected(simulate_stand(CROWN_SIZES, CROWN_DENSITY, Window(50, 50), np.random.default_rng(6)))
    write_disks(
        Mosaic(seen.x, seen.y, seen.r, seen.window, name="synthetic"), folder / "synthetic_crowns.csv"
    )
    _spread_maps(folder)
    _inventory(folder)


def _spread_maps(folder: Path) -> None:
    window = Window(200, 200, 400_000, 3_950_000, "EPSG:32613")
    xs, ys = cell_centres(window, 100, 100)
    fuel = 1.6 / (1 + np.exp(-2.5 * field_grid(4, 12, xs, ys) - 0.3))
    radius = 5 + 0.8 * np.tanh(field_grid(2, 60, xs, ys)) + (xs - window.center[0]) / 100
    write_raster(folder / "synthetic_fuel.tif", fuel.round(2), window, f"Fuel in kg/m2. {NOTE}")
    write_raster(
        folder / "synthetic_spread_radius.tif", radius.round(2), window, f"Spread radius in m. {NOTE}"
    )


def _inventory(folder: Path) -> None:
    """Plots on a grid, a tenth measured each year. Seedlings build up after fire, faster in the west."""
    rng = np.random.default_rng(5)
    years = np.repeat(np.arange(1990, 2016), 2)
    burns = [_blob(rng) for _ in years]
    grid = np.stack(np.meshgrid(np.arange(2, 150, 3.5), np.arange(2, 120, 3.5)), -1).reshape(-1, 2)
    rows = []
    for number, (x, y) in enumerate(grid + rng.uniform(-1.2, 1.2, grid.shape), 1):
        burnt = years[shapely.contains_xy(burns, x, y)]
        site = rng.gamma(4, 0.25) * (2600 - 11 * x)
        for year in range(2001 + rng.integers(10), 2021, 10):
            if len(past := burnt[burnt <= year]):
                trees = rng.poisson(0.02 * site * (1 - np.exp(-(year - past.max()) / 8))) / 0.02
                rows.append(
                    [f"synthetic-{number}", *(CORNER + 1000 * np.array([x, y])).astype(int), year, int(trees)]
                )
    write_csv(folder / "synthetic_inventory.csv", ["plot", "x", "y", "year", "density (trees/ha)"], rows)
    _write_polygons(folder / "synthetic_burns.geojson", "year", list(zip(years.tolist(), burns, strict=True)))
    regions = [(name, shapely.Polygon(corners)) for name, corners in REGIONS.items()]
    _write_polygons(folder / "synthetic_regions.geojson", "name", regions)


def _blob(rng: np.random.Generator) -> shapely.Polygon:
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    wobble = sum(
        rng.normal(0, 0.3 / wave) * np.cos(wave * angles + rng.uniform(0, 7)) for wave in range(2, 7)
    )
    reach = rng.uniform(5, 13) * np.exp(wobble)
    return shapely.Polygon(
        rng.uniform(12, (138, 108)) + (reach * np.array([np.cos(angles), np.sin(angles)])).T
    )


def _write_polygons(path: Path, field: str, polygons: list[tuple[Any, shapely.Polygon]]) -> None:
    features = [
        {
            "type": "Feature",
            "properties": {field: label, "note": NOTE},
            "geometry": {
                "type": "Polygon",
                "coordinates": [(CORNER + 1000 * shapely.get_coordinates(polygon)).astype(int).tolist()],
            },
        }
        for label, polygon in polygons
    ]
    crs = {"type": "name", "properties": {"name": "EPSG:32612"}}
    text = json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})
    path.write_text(text + "\n", encoding="utf-8", newline="\n")
