"""Extraction against the truth, on 20 virtual plots. Needs Open3D.

The method was developed on seeds 0 to 39, not on those here.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import shapely
from harness import report

from midstory.core.metrics.expected_cover import density_for_cover
from midstory.core.model.observations import Mosaic
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot
from midstory.core.model.window import Window
from midstory.core.scan.extract import extract_shrubs
from midstory.core.scan.settings import ScanSettings
from midstory.core.scan.virtual.scanner import NINE_STATIONS, scan_scene, write_las
from midstory.core.scan.virtual.scene import Scene

FIRST_SEED = 7000
PLOTS = 20
PLOT = Window(30, 30)
# The default plot, named because a virtual scan reaches past its truth and a LAS file does not say where.
SETTINGS = ScanSettings(center=PLOT.center)


def make_scene(number: int, first_seed: int = FIRST_SEED) -> tuple[Scene, bool]:
    """Cover rises from 10 to 50% with `number`. Up to 30%, every other plot has no overlapping shrubs."""
    rng = np.random.default_rng(first_seed + number)
    cover = 0.1 + 0.4 * number / (PLOTS - 1)
    apart = cover < 0.32 and number % 2 == 0
    radius = rng.uniform(0.6, 1.3)
    shape = {
        "radius": radius,
        "radius_sd": 0.2 * radius,
        "amplitude": 1.0 if apart else 2.5,
        "spacing": 1.0 if apart else 0.4,
        "height": rng.uniform(1.1, 2.0),
        "height_sd": 0.25,
    }
    density = density_for_cover(Parameters(0.01, **shape), cover)
    shrubs = generate_plot(Parameters(density, **shape), PLOT, seed=first_seed + number)
    slope = 35 * (7 * number % PLOTS) / (PLOTS - 1)
    grass = rng.choice([0, 0.15, 0.25, 0.35])
    return Scene(shrubs, slope, rng.integers(5, 20), grass, rng.uniform(1, 4), first_seed + number), apart


def compare(found: Mosaic, truth: Mosaic) -> tuple[float, float, float, float]:
    """IoU and the error in cover, by GEOS, and the relative errors in count and mean radius."""
    first, second = (
        shapely.union_all(shapely.buffer(shapely.points(m.x, m.y), m.r, quad_segs=16))
        & shapely.box(*PLOT.bounds)
        for m in (found, truth)
    )
    iou = (first & second).area / (first | second).area
    return (
        iou,
        (first.area - second.area) / PLOT.area,
        found.count / truth.count - 1,
        found.r.mean() / truth.r.mean() - 1,
    )


def main(first_seed: int) -> None:
    results: dict[int, list[tuple[float, ...]]] = {9: [], 5: [], 1: []}
    apart, hidden = [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plot.las"
        for number in range(PLOTS):
            scene, is_apart = make_scene(number, first_seed)
            scans = scan_scene(scene, NINE_STATIONS, step=0.2)
            apart.append(is_apart)
            for positions, found in results.items():
                write_las(scans[:positions], path)
                extraction = extract_shrubs(path, SETTINGS)
                found.append(compare(extraction.mosaic, scene.shrubs))
            hidden.append(extraction.quality.hidden)
    for positions, found in results.items():
        iou, cover, count, radius = np.array(found).T
        overlap = f"mean {iou.mean():.2f}, worst {iou.min():.2f}; {(iou >= 0.8).sum()} of {PLOTS} reach 0.8"
        rows = [
            ("IoU with the truth", overlap, "≥ 0.8", iou.min() >= 0.8),
            ("error in cover", *_errors(cover, "+.3f", 0.03, "0.03")),
            ("error in count, shrubs apart", *_errors(count[apart], "+.0%", 0.15, "15%")),
            ("error in mean radius, shrubs apart", *_errors(radius[apart], "+.0%", 0.15, "15%")),
        ]
        for what, figure, target, met in rows:
            judged = (f"{target} in every plot", met) if positions > 1 else ()
            report(f"Virtual plots, {positions} position{'s' * (positions > 1)}: {what}", figure, *judged)
    shares = [share for share in hidden if share is not None]
    report(
        "Single scans recognised as such",
        f"{len(shares)} of {PLOTS}, {min(shares):.0%} to {max(shares):.0%} in shadow",
    )


def _errors(errors: np.ndarray, form: str, limit: float, target: str) -> tuple[str, str, bool]:
    worst = errors[np.abs(errors).argmax()]
    within = f"{(np.abs(errors) <= limit).sum()} of {len(errors)} within {target}"
    return (
        f"mean {errors.mean():{form}}, worst {worst:{form}}; {within}",
        f"within {target}",
        abs(worst) <= limit,
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else FIRST_SEED)
