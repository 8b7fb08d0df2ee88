"""Virtual sites of six plots, scanned from one position and from five. `site_from_scans.py` fits them."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from midstory.core import Mosaic, Parameters, Window, generate_plot
from midstory.core.metrics.expected_cover import density_for_cover
from midstory.core.model.outline import Outline
from midstory.core.scan.virtual.scanner import FIVE_STATIONS, scan_scene, tripod_position, write_las
from midstory.core.scan.virtual.scene import Scene

PLOTS = 6
CLIP = 15.0
# Shrubs stand on all sides of the plot, wherever its tripod finds an opening.
GROUND = Window(38, 38, -19, -19)
# For each kind, the ranges of cover, radius and height.
KINDS = {
    "open": ((0.10, 0.25), (0.6, 1.1), (1.1, 1.6)),
    "thicket": ((0.30, 0.50), (0.7, 1.1), (1.4, 2.0)),
    "low": ((0.15, 0.35), (0.4, 0.55), (0.6, 0.9)),
}
CROWNS = ("egg", "dome", "vase")
ORIGIN = np.array([500_000, 4_000_000, 1500])
THIN, DENSE = 1.2, 3.5


@dataclass(frozen=True)
class Site:
    """Seeds run through the kinds, then the crowns, then thin and dense foliage."""

    seed: int

    @property
    def kind(self) -> str:
        return list(KINDS)[self.seed % 3]

    @property
    def crown(self) -> str:
        return CROWNS[self.seed // 3 % 3]

    @property
    def dense(self) -> bool:
        return bool(self.seed // 9 % 2)

    @cached_property
    def truth(self) -> Parameters:
        rng = np.random.default_rng([self.seed, 0])
        cover, radius, height = (rng.uniform(*limits) for limits in KINDS[self.kind])
        shape = Parameters(
            density=0.01,
            lengthscale=rng.uniform(2, 5),
            radius=radius,
            radius_sd=radius * rng.uniform(0.1, 0.3),
            amplitude=rng.uniform(1, 4.6),
            spacing=rng.uniform(0.1, 0.75),
            height=height,
            height_sd=height * rng.uniform(0.1, 0.2),
            count_rule="thinned",
        )
        return replace(shape, density=density_for_cover(shape, cover))

    def scene(self, plot: int) -> Scene:
        site, rng = np.random.default_rng([self.seed, 1]), np.random.default_rng([self.seed, 2, plot])
        grass = site.choice([0, 0.12, 0.2] if self.kind == "low" else [0, 0.2, 0.35])
        # A small crown needs more leaf in each m³ to look as solid as a large one.
        leaves = (DENSE if self.dense else THIN) / self.truth.radius
        seed = self.seed * PLOTS + plot
        shrubs = generate_plot(self.truth, GROUND, seed)
        return Scene(shrubs, rng.uniform(0, 25), int(rng.integers(0, 25)), grass, leaves, seed, self.crown)

    def true_plot(self, plot: int) -> Mosaic:
        """The shrubs centred within the circle, as a crew with a tape would list them."""
        shrubs, circle = self.scene(plot).shrubs, Outline.circle((0, 0), CLIP)
        return replace(
            shrubs.select(circle.contains(shrubs.x, shrubs.y)), window=circle.window(), outline=circle
        )

    def scans(self, folder: Path, positions: int) -> list[Path]:
        """LAS files that do not say where the scanner stood. Those already in `folder` are kept."""
        paths = {n: [folder / f"{self.seed}_{n}_{plot}.las" for plot in range(PLOTS)] for n in (1, positions)}
        step = np.random.default_rng([self.seed, 3]).uniform(0.2, 0.3)
        for plot in (plot for plot in range(PLOTS) if not paths[positions][plot].exists()):
            scene = self.scene(plot)
            x, y, _ = tripod_position(scene, FIVE_STATIONS[0])
            scans = scan_scene(scene, FIVE_STATIONS[:positions], step, highest=45)
            clipped = [each[:, np.hypot(each[0] - x, each[1] - y) <= CLIP] for each in scans]
            for count, files in paths.items():
                write_las([each + ORIGIN[:, None] for each in clipped[:count]], files[plot], ORIGIN)
        return paths[positions]
