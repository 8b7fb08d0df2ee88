"""From virtual scenes, through scans and a fit, to a layout: does it hold the site's fuel?

The 45 sites take 35 minutes on two cores and 11 GB of disk. Scans and results are kept in --folder, so a
run that is stopped goes on from where it was. Fits to single scans were developed on seeds under
6,000, and fits to merged scans on seeds under FIRST_SEED.
"""

import argparse
import json
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from harness import peak_gigabytes, report
from scipy.stats import sem
from virtual_sites import KINDS, PLOTS, Site

from midstory.core import (
    Parameters,
    ShrubTemplate,
    Window,
    calibrate,
    extract_shrubs,
    generate_plot,
    site_figures,
)
from midstory.core.metrics.measure import mosaic_cover

FIRST_SEED, SITES = 6138, 45
UNIT = Window(300, 300)
# The true disks, then scans from one position and from five.
POSITIONS = (0, 1, 5)


def layout_figures(parameters: Parameters) -> dict[str, float]:
    """Of a whole unit. The fixed rule keeps chance in its stands out of the comparison."""
    layout = generate_plot(Parameters(**vars(parameters) | {"count_rule": "fixed"}), UNIT, 1)
    load = ShrubTemplate().masses(layout.r, layout.h).sum() / UNIT.area
    return {
        "load": load,
        "cover": mosaic_cover(layout),
        "density": parameters.density,
        "height": layout.h.mean(),
    }


def plots_of(site: Site, folder: Path, positions: int) -> list:
    if positions == 0:
        return [site.true_plot(plot) for plot in range(PLOTS)]
    return [extract_shrubs(path).mosaic for path in site.scans(folder, positions)]


def outcome(folder: Path, positions: int, seed: int) -> dict:
    """For each figure its true value, the layout's and the interval."""
    kept, site = folder / f"{seed}_{positions}.json", Site(seed)
    if not kept.exists():
        fit = calibrate(plots_of(site, folder, positions), workers=1)
        truth = layout_figures(site.truth) | {"λ": site.truth.density, "κ": site.truth.spacing}
        made, parameters = layout_figures(fit.median_parameters()), fit.summary()
        intervals = site_figures(fit).summary() | {"λ": parameters["density"], "κ": parameters["spacing"]}
        found = {
            k: [truth[k], made.get(k, each.median), each.lower, each.upper] for k, each in intervals.items()
        }
        blank = any("did not inform" in words and "κ" in words for words in fit.verdict.warnings)
        kept.write_text(json.dumps({"figures": found, "κ not informed": blank, "grade": fit.verdict.grade}))
    return json.loads(kept.read_text()) | {"kind": site.kind}


def width(sites: list[dict]) -> np.ndarray:
    return np.array(
        [(upper - lower) / true for true, _, lower, upper in (s["figures"]["load"] for s in sites)]
    )


def summarise(results: dict[int, list[dict]]) -> None:
    for positions, sites in results.items():
        name = f"{positions} positions" if positions else "true disks"
        for kind in KINDS:
            own = [site["figures"] for site in sites if site["kind"] == kind]
            errors = {
                k: np.array([each[k][1] / each[k][0] - 1 for each in own])
                for k in ("load", "cover", "density")
            }
            figures = ", ".join(f"{k} {error.mean():+.1%} ± {sem(error):.1%}" for k, error in errors.items())
            report(
                f"{name}, {len(own)} {kind}",
                figures,
                "±10%",
                max(abs(errors[k].mean()) for k in ("load", "cover")) <= 0.1,
            )
        for figure in sites[0]["figures"]:
            held = [low <= true <= high for true, _, low, high in (site["figures"][figure] for site in sites)]
            held = np.logical_or(held, [figure == "κ" and site["κ not informed"] for site in sites])
            report(f"{name}: {figure} held", f"{held.mean():.0%}", "≥ 88%", held.mean() >= 0.88)
        report(f"{name}: κ not informed", f"{np.mean([site['κ not informed'] for site in sites]):.0%}")
        report(
            f"{name}: grades", str({g: sum(s["grade"] == g for s in sites) for g in ("good", "fair", "poor")})
        )
        if positions and 0 in results:
            wider = width(sites) / width(results[0])
            figures = f"{wider.mean():.2f} times the true disks' on average, {wider.max():.2f} at most"
            report(f"{name}: width of load's interval", figures, "≤ 2 times", wider.mean() <= 2)


def timing(folder: Path, first_seed: int) -> None:
    for seed in range(first_seed, first_seed + len(KINDS)):
        times = []
        for positions in POSITIONS:
            plots = plots_of(Site(seed), folder, positions)
            start = time.perf_counter()
            calibrate(plots)
            times.append(time.perf_counter() - start)
        figures = f"{times[1]:.1f} s, and {times[2]:.1f} s from five positions, against {times[0]:.1f} s"
        report(f"six scans, {Site(seed).kind}", figures, "≤ 5 times", max(times) <= 5 * times[0])
    report("peak memory, with extraction", f"{peak_gigabytes():.2f} GB", "≤ 1.5 GB", peak_gigabytes() <= 1.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=Path("build/sites"))
    parser.add_argument(
        "--seeds", type=int, nargs="+", default=[FIRST_SEED, FIRST_SEED + SITES], help="a range"
    )
    parser.add_argument("--positions", type=int, nargs="+", default=POSITIONS)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--timing", action="store_true", help="time the fits instead, on both cores")
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    if given.timing:
        timing(given.folder, given.seeds[0])
        return
    with ProcessPoolExecutor(given.workers) as pool:
        seeds = range(*given.seeds)
        summarise({n: list(pool.map(partial(outcome, given.folder, n), seeds)) for n in given.positions})


if __name__ == "__main__":
    main()
