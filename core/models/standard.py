"""The hazards of the standard variables behind the families of a location and a scale."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..checks import FloatArray


class StandardHazard(NamedTuple):
    cumulative: FloatArray
    log: FloatArray
    slope: FloatArray | float
    bend: FloatArray | float
    """The first and second derivatives of the hazard's logarithm."""


def extreme_value(z: FloatArray) -> StandardHazard:
    z = np.minimum(z, 300)  # The square of its hazard stays a number.
    return StandardHazard(np.exp(z), z, 1.0, 0.0)


def logistic(z: FloatArray) -> StandardHazard:
    cumulative, lasting = np.logaddexp(0, z), special.expit(-z)
    return StandardHazard(cumulative, z - cumulative, lasting, lasting * (lasting - 1))


def normal(z: FloatArray) -> StandardHazard:
    cumulative = -special.log_ndtr(-z)
    log = cumulative - z**2 / 2 - np.log(2 * np.pi) / 2
    hazard = np.exp(log)
    return StandardHazard(cumulative, log, hazard - z, hazard * (hazard - z) - 1)
