"""Running integrals for many rows at once, each over its own times, by a fixed rule.

The adaptive quadrature shares its nodes between rows, so one wild row would make all of them slow.
Here the cost is known beforehand, and a row that the rule cannot serve gets a large error.
"""

import numpy as np
from numpy.polynomial import laguerre

from ..checks import FloatArray
from .logs import Curve
from .panels import NODES, panels_from_nodes

_BEFORE = np.exp(-np.array([40, 28, 18, 11, 6.5, 3.5, 1.5, 0.5]))
_AFTER = np.exp([0.01, 0.04, 0.1, 0.2, 0.4, 0.7, 1.2, 2, 3.2, 5, 8, 12, 18, 28, 40])


def log_areas_before(
    log_integrand: Curve, times: FloatArray, *, rough: bool
) -> tuple[FloatArray, FloatArray]:
    """Return ln of the integral from 0 to each time, and its relative error."""
    edges = np.concatenate([times[..., :1] * _BEFORE, times], axis=-1)
    areas, errors = _running(*_cells(log_integrand, edges, rough)[:2])
    return areas[..., _BEFORE.size :], errors[..., _BEFORE.size :]


def log_areas_around(log_integrand: Curve, times: FloatArray, *, rough: bool) -> list[FloatArray]:
    """Return ln of the integrals before and after each time, and then their relative errors."""
    edges = np.concatenate([times[..., :1] * _BEFORE, times, times[..., -1:] * _AFTER], axis=-1)
    cells, errors, tail = _cells(log_integrand, edges, rough)
    before, before_error = _running(cells, errors)
    after, after_error = _running(
        np.concatenate([tail, cells[..., :0:-1]], axis=-1),
        np.concatenate([errors[..., :1], errors[..., :0:-1]], axis=-1),
    )
    found = before, after[..., ::-1], before_error, after_error[..., ::-1]
    return [each[..., _BEFORE.size : -_AFTER.size] for each in found]


def log_steep_tails(log_integrand: Curve, times: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return ln of the integral after each time, and its error, by Gauss and Laguerre's rule.

    The times are rows. It serves where the integrand falls almost as an exponential.
    """
    logs = log_integrand(times)
    decay = (logs - log_integrand(times * (1 + 1e-7))) / (1e-7 * times)
    decay, areas = np.where(decay > 0, decay, np.nan), []
    for nodes, weights in (laguerre.laggauss(8), laguerre.laggauss(12)):
        later = (times[..., None] + nodes / decay[..., None]).reshape(len(times), -1)
        falls = log_integrand(later).reshape(*times.shape, -1) - logs[..., None]
        areas.append(logs + np.log(np.exp(falls + nodes) @ weights / decay))
    return areas[1], np.abs(areas[1] - areas[0])


def log_linear_areas(logs: FloatArray, steps: FloatArray) -> FloatArray:
    """Return ln of the area between neighbours, where the logarithm is a straight line."""
    top, fall = np.maximum(logs[..., 1:], logs[..., :-1]), np.abs(np.diff(logs))
    fall = np.nan_to_num(fall, nan=1, posinf=2).clip(1e-12)
    return np.asarray(top + np.log(steps * -np.expm1(-fall) / fall))


def _cells(
    log_integrand: Curve, edges: FloatArray, rough: bool
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return ln of the area that ends at each edge and of its error, and ln of the area beyond."""
    log_edges = np.log(edges)
    steps = np.diff(log_edges)
    if rough:
        logs = log_integrand(edges) + log_edges
        areas = log_linear_areas(logs, steps)
        errors = np.full_like(areas, -np.inf)
    else:
        places = log_edges[..., None, :-1] + NODES[:, None] * steps[..., None, :]
        nodes = log_integrand(np.exp(places).reshape(*edges.shape[:-1], -1))
        nodes = nodes.reshape(*nodes.shape[:-1], *places.shape[-2:]) + places
        logs = np.concatenate([nodes[..., 0, :], nodes[..., -1, -1:]], axis=-1)
        areas, errors = panels_from_nodes(nodes, edges[..., :-1], edges[..., 1:])
        # The estimate is the size of the last coefficients. A smooth integrand does far better.
        errors = errors + np.fmin(errors - areas + np.log(1e3), 0)
    head = _power_law_area(logs[..., :1], logs[..., 1:2], steps[..., :1])
    tail = _power_law_area(logs[..., -1:], logs[..., -2:-1], steps[..., -1:])
    exact = np.full_like(head, -np.inf)
    return np.concatenate([head, areas], axis=-1), np.concatenate([exact, errors], axis=-1), tail


def _power_law_area(outer: FloatArray, inner: FloatArray, step: FloatArray) -> FloatArray:
    decay = (inner - outer) / step
    areas = np.where(decay > 1e-6, outer - np.log(decay), np.inf)
    return np.where(outer > -600, areas, outer)


def _running(cells: FloatArray, errors: FloatArray) -> tuple[FloatArray, FloatArray]:
    areas = np.logaddexp.accumulate(cells, axis=-1)
    largest_error = np.maximum.accumulate(errors, axis=-1)
    return areas, np.fmax(3 * np.exp(largest_error - areas), 1e-14)
