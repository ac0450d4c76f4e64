"""The tails of the gamma distribution on the log scale, where SciPy's functions underflow."""

from typing import Any

import numpy as np
from scipy import special

from ..checks import BoolArray, FloatArray


def log_gamma_density(shape: Any, x: FloatArray) -> FloatArray:
    return np.asarray(special.xlogy(shape - 1, x) - x - special.gammaln(shape))


def log_gamma_hazard(shape: Any, x: FloatArray) -> FloatArray:
    shapes, x = np.broadcast_arrays(shape, x)
    log_upper, far, far_hazard = _upper_tail(shapes, x)
    values = log_gamma_density(shape, x) - log_upper
    values[far] = far_hazard
    return np.asarray(values)


def log_gamma_tails(shape: Any, log_x: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return ln of the lower and the upper tail at x. Each keeps its digits near 0 and 1."""
    shape, log_x = np.broadcast_arrays(shape, log_x)
    x = np.exp(log_x)
    log_lower = np.log(special.gammainc(shape, x))
    tiny, late = (log_lower < -600) | (log_x < -600), ~(log_lower < -0.7)
    series = special.hyp1f1(1, shape[tiny] + 1, x[tiny])
    log_lower[tiny] = (
        shape[tiny] * log_x[tiny] - x[tiny] - special.gammaln(shape[tiny] + 1) + np.log(series)
    )
    log_upper = np.log1p(-np.exp(log_lower))
    log_upper[late] = _upper_tail(shape[late], x[late])[0]
    log_upper[x == np.inf] = -np.inf
    log_lower[late] = np.log1p(-np.exp(log_upper[late]))
    return log_lower, log_upper


def _upper_tail(shape: FloatArray, x: FloatArray) -> tuple[FloatArray, BoolArray, FloatArray]:
    """ln survival; where that is far out; and ln hazard there, by a continued fraction."""
    # Near 0, SciPy takes up to 40 times as long over the upper tail as over the lower.
    upper, near = np.zeros(x.shape), x <= 1
    upper[near] = 1 - special.gammainc(shape[near], x[near])
    direct = ~(upper > 0.001)
    upper[direct] = special.gammaincc(shape[direct], x[direct])
    log_upper = np.log(upper, out=upper)
    far = (log_upper < -30) & (x > shape + 5)
    shape, tail = shape[far], x[far]
    rest = np.zeros_like(tail)
    for term in range(40 if tail.size else 0, 0, -1):
        rest = term * (shape - term) / (tail + 2 * term + 1 - shape + rest)
    log_hazard = np.log1p((1 - shape + rest) / tail)
    log_upper[far] = log_gamma_density(shape, tail) - log_hazard
    return log_upper, far, log_hazard
