"""The standard to score bands against: a Poisson P-spline in log time, as R's mgcv would fit."""

import numpy as np
from scipy import interpolate, special

import core
from core.checks import FloatArray

_CELLS, _KNOTS = 60, 10
_PENALTIES = np.geomspace(1e4, 1e-3, 22)


def log_limits(sample: core.Sample, t: FloatArray, earlier: FloatArray | None) -> FloatArray:
    """95% limits for ln h(t), or for ln h(t) - ln h(earlier), averaged over the penalty."""
    failed = np.sort(sample.time[sample.event])
    inner = np.quantile(failed, np.linspace(0, 1, _CELLS)[:-1])
    edges = np.unique([0, failed[0] / 2, *inner, sample.last_time])
    counts = np.diff(np.searchsorted(failed, edges, side="right"))
    exposure = np.diff(np.minimum(sample.time[:, None], edges).sum(axis=0))
    ages = np.log((edges[:-1] + edges[1:]) / 2)
    knots = np.quantile(ages, np.linspace(0, 1, _KNOTS))
    basis = interpolate.CubicSpline(knots, np.eye(_KNOTS), bc_type="natural")
    design, bends = basis(ages), basis(np.linspace(ages[0], ages[-1], 200), 2)
    roughness = bends.T @ bends * ages.std() ** 4 / len(bends)
    contrast = basis(np.log(t)) - (0 if earlier is None else basis(np.log(earlier)))
    coefficients = np.full(_KNOTS, np.log(counts.sum() / exposure.sum()))
    evidence, means, variances = [], [], []
    for penalty in _PENALTIES:
        for _ in range(30):
            expected = exposure * np.exp(design @ coefficients)
            information = (design.T * expected) @ design + penalty * roughness
            pull = penalty * roughness @ coefficients
            step = np.linalg.solve(information, design.T @ (counts - expected) - pull)
            coefficients = coefficients + step / max(1, np.abs(step).max())
        height = counts @ design @ coefficients - expected.sum() - coefficients @ pull / 2
        volume = (_KNOTS - 2) * np.log(penalty) - np.linalg.slogdet(information)[1]
        evidence.append(height + volume / 2)
        means.append(contrast @ coefficients)
        variances.append(np.diag(contrast @ np.linalg.solve(information, contrast.T)))
    weights = special.softmax(evidence)
    centre = weights @ means
    margin = 1.96 * np.sqrt(weights @ (variances + (means - centre) ** 2))
    return np.array([centre - margin, centre + margin])
