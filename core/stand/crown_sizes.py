"""Crown areas as a Weibull or a mixture of two, fitted to the crowns that could be seen."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from scipy import special

from ..arrays import Floats

SHAPE_RANGE = (0.5, 50.0)
# A mixture's likelihood has no upper bound where a narrow part sits on a few equal sizes.
MIXTURE_SHAPE_RANGE = (0.7, 15.0)

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(32)
_HAZARDS = -np.log((1 - _NODES) / 2)


@dataclass(frozen=True)
class CrownSizes:
    """The distribution f(z) of all crown areas, hidden ones too, in m²: Weibulls with these weights."""

    weights: tuple[float, ...]
    shapes: tuple[float, ...]
    scales: tuple[float, ...]

    def moment(self, power: float) -> float:
        parts = zip(self.weights, self.shapes, self.scales, strict=True)
        return sum(weight * scale**power * math.gamma(1 + power / shape) for weight, shape, scale in parts)

    @property
    def mean_area(self) -> float:
        return self.moment(1)

    @property
    def mean_radius(self) -> float:
        return self.moment(0.5) / math.sqrt(math.pi)

    @property
    def radius_sd(self) -> float:
        return math.sqrt(self.mean_area / math.pi - self.mean_radius**2)

    def density(self, cover: float) -> float:
        """λ = −ln(1 − cover) / E(Z), per m²."""
        return -math.log1p(-cover) / self.mean_area

    def pdf(self, areas: Floats) -> Floats:
        return np.exp(_log_pdf(self._batch(), areas)[0])

    def detectability(self, areas: Floats, cover: float) -> Floats:
        """π(z) = exp(−λ ∫ t f(t) dt from z up): the chance that no larger crown covers a plant's centre."""
        return (1 - cover) ** _share_in_larger(self._batch(), areas[None])[0]

    def detected_share(self, cover: float) -> float:
        """E π(Z)."""
        return float(_detected_share(self._batch(), cover)[0])

    def log_likelihood(self, areas: Floats, cover: float) -> float:
        """Of detected `areas`, whose density is π(z) f(z) / E π(Z)."""
        return len(areas) * float(_mean_log_likelihood(self._batch(), areas, areas, cover)[0])

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        part = np.searchsorted(np.cumsum(self.weights)[:-1], rng.random(count))
        return np.take(self.scales, part) * rng.weibull(np.take(self.shapes, part))

    def _batch(self) -> Floats:
        return np.array([self.weights, self.shapes, self.scales])[:, None, :, None]


# A batch is weights, shapes and scales, each indexed [setting, part, 1], so that one call gives a gradient.


def _log_pdf(batch: Floats, areas: Floats) -> Floats:
    weights, shapes, scales = batch
    log_hazard = np.minimum(shapes * np.log(areas / scales), 300)
    return np.logaddexp.reduce(np.log(weights * shapes / areas) + log_hazard - np.exp(log_hazard), axis=1)


def _share_in_larger(batch: Floats, areas: Floats) -> Floats:
    """∫ t f(t) dt from z up, over E(Z), for `areas` indexed [setting, point]."""
    weights, shapes, scales = batch
    means = weights * scales * special.gamma(1 + 1 / shapes)
    hazard = np.exp(np.minimum(shapes * np.log(areas[:, None] / scales), 300))
    return (means * special.gammaincc(1 + 1 / shapes, hazard)).sum(axis=1) / means.sum(axis=1)


def _detected_share(batch: Floats, cover: float) -> Floats:
    weights, shapes, scales = batch
    quantiles = (scales * _HAZARDS ** (1 / shapes)).reshape(len(scales), -1)
    seen = (1 - cover) ** _share_in_larger(batch, quantiles)
    return (seen * (weights * _NODE_WEIGHTS / 2).reshape(seen.shape)).sum(axis=1)


def _mean_log_likelihood(batch: Floats, areas: Floats, coarse: Floats, cover: float) -> Floats:
    log_seen = math.log1p(-cover) * _share_in_larger(batch, coarse[None]).mean(axis=1)
    return _log_pdf(batch, areas).mean(axis=1) + log_seen - np.log(_detected_share(batch, cover))


def fit_crown_sizes(
    areas: Floats, cover: float, parts: int = 1, start: CrownSizes | None = None
) -> CrownSizes:
    """The maximum-likelihood f(z), of one Weibull or two, from the detected `areas` and the cover."""
    logs = np.sort(np.log(areas))
    # ln π is smooth, bounded and costly, so it is averaged over groups of like sizes.
    fine, coarse = _group_means(logs, 4000), _group_means(logs, 48)
    shape_range = np.log(SHAPE_RANGE if parts == 1 else MIXTURE_SHAPE_RANGE)
    bounds = np.array([shape_range] * parts + [(logs[0] - 1, logs[-1] + 1)] * parts + [(-4, 4)] * (parts - 1))
    steps = np.vstack([np.zeros(len(bounds)), 1e-7 * np.eye(len(bounds))])

    def loss(point: Floats) -> tuple[float, Floats]:
        values = -_mean_log_likelihood(_unpack(point + steps, parts), fine, coarse, cover)
        return values[0], (values[1:] - values[0]) / 1e-7

    starts = [_pack(start)] if start else _starts(logs, parts)
    fits = [
        scipy.optimize.minimize(
            loss, np.clip(point, *bounds.T), jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-7
        )
        for point in starts
    ]
    best = _unpack(min(fits, key=lambda fit: fit.fun).x[None], parts)[:, 0, :, 0]
    return CrownSizes(*(tuple(row) for row in best[:, np.argsort(best[2])].tolist()))


def _group_means(logs: Floats, most: int) -> Floats:
    """Geometric means of at most `most` groups of exactly equal weight."""
    if len(logs) <= most:
        return np.exp(logs)
    totals = np.interp(
        np.linspace(0, len(logs), most + 1), np.arange(len(logs) + 1), np.r_[0, np.cumsum(logs)]
    )
    return np.exp(np.diff(totals) * most / len(logs))


def _unpack(points: Floats, parts: int) -> Floats:
    first = special.expit(points[:, -1])
    weights = np.ones((len(points), 1)) if parts == 1 else np.column_stack([first, 1 - first])
    return np.array([weights, np.exp(points[:, :parts]), np.exp(points[:, parts : 2 * parts])])[..., None]


def _pack(sizes: CrownSizes) -> Floats:
    return np.r_[np.log(sizes.shapes), np.log(sizes.scales), special.logit(sizes.weights[:-1])]


def _starts(logs: Floats, parts: int) -> list[Floats]:
    """From the moments of ln z, for the whole sample or for its two sides of a few cuts."""

    def weibull(values: Floats) -> tuple[float, float]:
        shape = math.pi / math.sqrt(6) / max(float(values.std()), 0.01)
        return math.log(shape), float(values.mean()) + np.euler_gamma / shape

    if parts == 1:
        return [np.array(weibull(logs))]
    starts = []
    for share in (0.15, 0.35, 0.6, 0.85):
        small, large = map(weibull, np.split(logs, [max(round(share * len(logs)), 1)]))
        starts.append(np.array([small[0], large[0], small[1], large[1], special.logit(share)]))
    shape, scale = weibull(logs)
    return [*starts, np.array([shape, shape, scale - 0.1, scale + 0.1, 0])]
