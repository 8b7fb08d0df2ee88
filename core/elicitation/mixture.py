"""Summarising draws as a mixture of Gaussians."""

import numpy as np
from scipy.special import softmax

from ..arrays import Floats

STEPS = 40


def fit_mixture(points: Floats, components: int) -> tuple[Floats, Floats, Floats]:
    """The weights, means and covariances that EM finds for `points`, one to a row."""
    count, dimensions = points.shape
    scaled = (points - points.mean(axis=0)) / np.maximum(points.std(axis=0), 1e-9)
    starts = scaled[np.random.default_rng(0).choice(count, components, replace=False)]
    shares = softmax(-((scaled[None] - starts[:, None]) ** 2).sum(axis=2) / 2, axis=0)
    # Cover ties the parameters to a thin sheet, which a larger floor would thicken.
    floor = 1e-5 * np.eye(dimensions)
    for _ in range(STEPS):
        shares = shares[shares.sum(axis=1) > 4 * dimensions]
        totals = shares.sum(axis=1)
        means = shares @ points / totals[:, None]
        offsets = points[None] - means[:, None]
        covariances = (offsets * shares[..., None]).transpose(0, 2, 1) @ offsets / totals[
            :, None, None
        ] + floor
        roots = np.linalg.cholesky(covariances)
        whitened = offsets @ np.linalg.inv(roots).transpose(0, 2, 1)
        log_scale = np.log(totals) - np.log(np.diagonal(roots, axis1=1, axis2=2)).sum(axis=1)
        shares = softmax(log_scale[:, None] - np.einsum("knd,knd->kn", whitened, whitened) / 2, axis=0)
    return totals / totals.sum(), means, covariances
