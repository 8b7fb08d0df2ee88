"""The error of the quick cover formula against simulation, and the coefficients that would fit best now."""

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

SETTINGS = 1500


def random_shapes(rng: np.random.Generator) -> Shape:
    crowns = np.exp(rng.uniform(np.log(0.05), np.log(MAX_CROWNS), SETTINGS))
    widest = np.minimum(1.2, np.sqrt(MAX_RESERVED / crowns))
    return Shape(
        crowns,
        clump_ratio=np.exp(rng.uniform(np.log(0.3), np.log(20), SETTINGS)),
        size_spread=rng.uniform(0.05, MAX_SIZE_SPREAD, SETTINGS),
        amplitude=rng.uniform(0, 10, SETTINGS),
        spacing=rng.uniform(0, widest) * (rng.random(SETTINGS) > 0.25),
    )


def simulated_cover(crowns: float, ratio: float, spread: float, amplitude: float, spacing: float) -> float:
    area = Parameters(radius_sd=spread).mean_crown_area
    return expected_cover(
        Parameters(crowns / area, ratio * (area / np.pi) ** 0.5, 1, spread, amplitude, spacing)
    )


def main() -> None:
    shapes = random_shapes(np.random.default_rng(1))
    start = time.perf_counter()
    truth = np.array([simulated_cover(*setting) for setting in zip(*shapes, strict=True)])
    speedup = (time.perf_counter() - start) / seconds(lambda: formula_cover(shapes))
    for name, cover in (("formula", formula_cover(shapes)), ("Boolean formula", -np.expm1(-shapes.crowns))):
        errors = np.abs(cover - truth)
        report(
            f"cover by the {name}", f"rms error {np.mean(errors**2) ** 0.5:.4f}, largest {errors.max():.3f}"
        )
    report("the formula against simulation", f"{speedup:,.0f} times as fast")

    depth, terms = formula_parts(shapes)
    weights = depth * np.exp(-depth) + 0.05
    wanted = np.log(-np.log1p(-np.minimum(truth, 0.9999)) / depth)
    best = np.linalg.lstsq(terms * weights[:, None], wanted * weights, rcond=None)[0]
    print("Best coefficients:", best.round(3).tolist())


if __name__ == "__main__":
    main()
