"""The posterior predictive check: do data sets simulated from the fit look like the observed one?"""

import numpy as np

from ..arrays import Floats
from ..progress import Progress, silent, stage
from .fit import Interval, MetricCheck
from .observed.group import PlotGroup
from .problem import Problem
from .working_scale import Values

FEWEST_FOR_SPREAD = 5
# Data sets are simulated for about this many microseconds, but enough for a 2.5% point and no more than
# needed.
CHECK_COST = 6e5
FEWEST_REPLICATES, MOST_REPLICATES = 160, 1000


def check_fit(
    problem: Problem,
    draws: Values,
    rng: np.random.Generator,
    workers: int | None = None,
    progress: Progress = silent,
) -> tuple[dict[str, MetricCheck], float]:
    """Each metric against its band, and the share of simulated data sets that stray as far as the observed.

    Among thirty metrics one or two fall outside a 95% band by chance, so the verdict rests on that share.
    """
    groups = problem.groups
    cost = sum(group.cost * group.size for group in groups)
    replicates = int(np.clip(CHECK_COST / cost, FEWEST_REPLICATES, MOST_REPLICATES))
    picks = rng.choice(len(draws["density"]), replicates)
    chosen = {name: values[picks] for name, values in draws.items()}
    series: dict[str, Floats] = {}  # the observed value, then the simulated ones
    excused: dict[str, float] = {}
    for k, group in enumerate(groups):
        values = {name: np.repeat(column, group.size) for name, column in chosen.items()}
        plots = np.tile(np.arange(group.size), replicates)
        report = stage(progress, k / len(groups), (k + 1) / len(groups), "Checking the fit")
        rows = group.simulate(values, plots, rng, workers=workers, progress=report)
        simulated = rows[:, : len(group.metric_names)].reshape(replicates, group.size, -1)
        prefix = group.prefix if len(groups) > 1 else ""
        data_sets = np.concatenate([group.observed[None], simulated])
        series |= {prefix + name: column for name, column in _over_plots(group, data_sets).items()}
        series |= group.further_checks(chosen, simulated, rng)
        excused |= {prefix + name: excess for name, excess in group.excused.items()}

    checks, strays = {}, []
    for name, column in series.items():
        defined = np.isfinite(column)
        if not defined[0] or defined.mean() < 0.5:
            continue
        checks[name] = MetricCheck(float(column[0]), *Interval.of(column[1:][defined[1:]]))
        strays.append(_strays(column, excused.get(name, 0.0)))
    shares = [np.mean(score >= score[0]) for score in (np.max(strays, axis=0), np.square(strays).sum(axis=0))]
    return checks, float(min(shares))


def _strays(column: Floats, least_half: float) -> Floats:
    """Each value's distance from the simulated median in half-bands, each side on its own scale.

    The upper half is taken as `least_half` at least.
    """
    if np.nanmin(column) >= 0 and not least_half:  # amounts are skewed, and squeezed against 0
        column = np.log(column + 0.05 * np.nanmean(column) + 1e-12)
    band = Interval.of(column[1:][np.isfinite(column[1:])])
    half = np.where(column > band.median, max(band.upper - band.median, least_half), band.median - band.lower)
    return np.nan_to_num(np.abs(column - band.median) / np.maximum(half, np.nanstd(column) + 1e-9))


def _over_plots(group: PlotGroup, data_sets: Floats) -> dict[str, Floats]:
    """Each metric's mean over the plots on which it is defined, for each data set."""
    defined = np.isfinite(data_sets).sum(axis=1)
    means = np.where(defined > 0, np.nansum(data_sets, axis=1) / np.maximum(defined, 1), np.nan)
    series = dict(zip(group.metric_names, means.T, strict=True))
    if group.size >= FEWEST_FOR_SPREAD:
        series["cover_between_plots"] = data_sets[:, :, group.metric_names.index("cover")].std(axis=1, ddof=1)
    return series
