"""How long Cancel can take to stop the reading of large files: the longest stretch with no checkpoint."""

import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyogrio
import rasterio
import shapely
from harness import report

from midstory.core import (
    Landscape,
    Parameters,
    Window,
    generate_plot,
    load_covariate,
    load_exclusion,
    load_terrain,
    read_observations,
    write_disks,
)
from midstory.core.landscape.terrain import terrain_covariate
from midstory.core.progress import cancellable

SIDE = 10_000
UNIT = Window(SIDE, SIDE, 400_000, 3_950_000, "EPSG:32613")


def measure(what: str, work: Callable[[], object]) -> None:
    times = [time.perf_counter()]
    with cancellable(lambda: times.append(time.perf_counter())):
        work()
    times.append(time.perf_counter())
    longest = max(later - earlier for earlier, later in pairwise(times))
    report(what, f"stops within {longest:.1f} s (the whole of it takes {times[-1] - times[0]:.1f} s)")


def raster(path: Path, crs: str, west: float, north: float) -> Path:
    heights = np.add.outer(*[np.sin(np.arange(SIDE, dtype="float32") / 50)] * 2).round(2)
    transform = rasterio.Affine(1, 0, west, 0, -1, north)
    with rasterio.open(path, "w", "GTiff", SIDE, SIDE, 1, crs, transform, "float32", compress="lzw") as file:
        file.write(heights, 1)
    return path


def roads(path: Path, count: int) -> Path:
    rng = np.random.default_rng(0)
    starts = rng.uniform(UNIT.bounds[:2], UNIT.bounds[2:], (count, 1, 2))
    lines = shapely.to_wkb(shapely.linestrings(starts + rng.normal(0, 8, (count, 6, 2)).cumsum(axis=1)))
    pyogrio.raw.write(str(path), lines, [], [], geometry_type="LineString", crs=UNIT.crs)
    return path


def main(folder: Path) -> None:
    near = raster(folder / "near.tif", "EPSG:32613", UNIT.x0, UNIT.y1)
    measure("a raster of 100 million cells", lambda: load_covariate(near, UNIT))
    terrain, _ = load_terrain(near, UNIT)
    measure("slope from it", lambda: terrain_covariate(terrain, "slope", UNIT))
    far = raster(folder / "far.tif", "EPSG:32612", 943_000, 3_971_000)
    measure("the same from another map projection", lambda: load_terrain(far, UNIT))
    for name in ("roads.gpkg", "roads.geojson"):
        path = roads(folder / name, 300_000)
        measure(f"300,000 lines in {name}", lambda path=path: load_exclusion(path, UNIT, 2))
    exclusion, _ = load_exclusion(roads(folder / "some.gpkg", 50_000), UNIT, 2)
    measure("buffering 50,000 lines", lambda: Landscape(UNIT, exclusions=(exclusion,)).allowed)
    write_disks(generate_plot(Parameters(), Window(4000, 5000)), folder / "layout.csv")
    measure("a table of 5 million shrubs", lambda: read_observations(folder / "layout.csv"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
