"""The error of the quick cover formula against simulation, and the coefficients that would fit best now.

Name families of radii as arguments to measure only those.
"""

import sys
import time

import numpy as np
from harness import report, seconds

from midstory.core.metrics.cover_formula import (
    MAX_CROWNS,
    MAX_RESERVED,
    MAX_SIZE_SPREAD,
    Shape,
    formula_cover,
    formula_parts,
)
from midstory.core.metrics.expected_cover import expected_cover
from midstory.core.model.parameters import Parameters
from midstory.core.model.sizes import FAMILIES

SETTINGS = {"normal": 1500, "gamma": 600, "lognormal": 600}


def random_shapes(rng: np.random.Generator, family: str) -> Shape:
    count = SETTINGS[family]
    crowns = np.exp(rng.uniform(np.log(0.05), np.log(MAX_CROWNS), count))
    widest = np.minimum(1.2, np.sqrt(MAX_RESERVED / crowns))
    return Shape(
        crowns,
        clump_ratio=np.exp(rng.uniform(np.log(0.3), np.log(20), count)),
        size_spread=rng.uniform(0.05, MAX_SIZE_SPREAD[family], count),
        amplitude=rng.uniform(0, 10, count),
        spacing=rng.uniform(0, widest) * (rng.random(count) > 0.25),
    )


def simulated_cover(
    family: str, crowns: float, ratio: float, spread: float, amplitude: float, spacing: float
) -> float:
    area = Parameters(radius_sd=spread, radius_family=family).mean_crown_area
    return expected_cover(
        Parameters(
            crowns / area, ratio * (area / np.pi) ** 0.5, 1, spread, amplitude, spacing, radius_family=family
        )
    )


def measure(family: str) -> None:
    shapes = random_shapes(np.random.default_rng(1), family)
    start = time.perf_counter()
    truth = np.array([simulated_cover(family, *setting) for setting in zip(*shapes, strict=True)])
    speedup = (time.perf_counter() - start) / seconds(lambda: formula_cover(shapes, family))
    for name, cover in (
        ("formula", formula_cover(shapes, family)),
        ("Boolean formula", -np.expm1(-shapes.crowns)),
    ):
        errors = np.abs(cover - truth)
        report(
            f"{family} radii: cover by the {name}",
            f"rms error {np.mean(errors**2) ** 0.5:.4f}, largest {errors.max():.3f}",
        )
    report("the formula against simulation", f"{speedup:,.0f} times as fast")

    depth, terms = formula_parts(shapes)
    weights = depth * np.exp(-depth) + 0.05
    wanted = np.log(-np.log1p(-np.minimum(truth, 0.9999)) / depth)
    best = np.linalg.lstsq(terms * weights[:, None], wanted * weights, rcond=None)[0]
    print("Best coefficients:", best.round(3).tolist())


if __name__ == "__main__":
    for each in sys.argv[1:] or FAMILIES:
        measure(each)
