"""How near the hidden-plant estimate comes to the truth, on random stands hidden by the paper's rule."""

import numpy as np
from harness import report

from midstory.core.model.window import Window
from midstory.core.stand.boolean_stand import detected, pooled_cover, simulate_stand
from midstory.core.stand.crown_sizes import CrownSizes
from midstory.core.stand.hidden import DetectedCrowns, estimate_hidden

SIZES = {
    "one Weibull": CrownSizes((1,), (1.6,), (3,)),
    "two Weibulls": CrownSizes((0.6, 0.4), (2.5, 3.5), (1.3, 7)),
}
WINDOW = Window(60, 60)
STANDS = 10


def main() -> None:
    rng = np.random.default_rng(0)
    held, rejected = [], []
    for name, sizes in SIZES.items():
        for cover in (0.3, 0.55, 0.8):
            density, errors = sizes.density(cover), []
            for seed in range(STANDS):
                stand = simulate_stand(sizes, density, WINDOW, rng)
                crowns = DetectedCrowns((detected(stand),))
                results = [
                    estimate_hidden(crowns, given, 39, seed) for given in (pooled_cover([stand]), None)
                ]
                estimates = [result.best.density for result in results]
                errors.append([results[0].detected_density, *(each.estimate for each in estimates)])
                held += [each.lower <= density <= each.upper for each in estimates]
                rejected += [result.randomness.pattern != "random" for result in results]
            raw, measured, inferred = np.mean(errors, axis=0) / density - 1
            report(
                f"mean error at {cover:.0%} cover, {name}",
                f"{measured:+.1%} with the cover given, {inferred:+.1%} without; raw count {raw:+.1%}",
                "within 5%",
                max(abs(measured), abs(inferred)) <= 0.05,
            )
    report("95% intervals that hold the true density", f"{np.mean(held):.0%} of {len(held)}")
    report("random stands called not random at the 5% level", f"{np.mean(rejected):.0%} of {len(rejected)}")


if __name__ == "__main__":
    main()
