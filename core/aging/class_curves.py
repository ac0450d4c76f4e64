"""The curve that each aging class is about, and the two values of it that a witness compares."""

import numpy as np

from ..checks import FloatArray, InputError, in_words
from ..models.lifetime import Lifetime
from ..models.weights import WeightLike
from .classes import ALL_CLASSES
from .functions import (
    aging_intensity,
    mean_inactivity_time,
    mean_residual_life,
    reversed_hazard,
)
from .means import weighted_mean
from .profile import Witness

MEAN_OF_CLASS = {"w-AFR": "arithmetic", "w-GFR": "geometric", "w-HFR": "harmonic"}


def require_class(name: object) -> None:
    if name not in ALL_CLASSES:
        known = in_words(ALL_CLASSES, most=len(ALL_CLASSES), joined="or")
        raise InputError(f"There is no class {name!r}. Choose {known}.")


def direction_of(name: str) -> int:
    """Return 1 if the class says that the second compared value is not below the first, or -1."""
    return 1 if name[0] == "I" or name in ("NWU", "NWUE") else -1


def average_hazard(model: Lifetime, t: FloatArray) -> FloatArray:
    return np.asarray(model.cumulative_hazard(t) / (t - model.support[0]))


def used_survival(model: Lifetime, age: float, t: FloatArray) -> FloatArray:
    """Return the chance that a unit of some age lasts as much longer as a new one does to t."""
    return np.exp(
        model.cumulative_hazard([age]) - model.cumulative_hazard(t + age - model.support[0])
    )


def compared_values(
    model: Lifetime, name: str, witness: Witness, weight: WeightLike = None
) -> FloatArray:
    """Return the class's curve at two ages.

    For NBU and NWU these are the chances of a new unit and of one of the first age, on a mission as
    long as the second.
    """
    ages = np.array(witness)
    if name in ("NBU", "NWU"):
        return np.append(model.survival(ages[1:]), used_survival(model, ages[0], ages[1:]))
    if name in ("NBUE", "NWUE"):
        return mean_residual_life(model, ages)
    if name[1:] in MEAN_OF_CLASS:
        return weighted_mean(model, ages, weight, mean=MEAN_OF_CLASS[name[1:]])
    curves = {
        "FR": Lifetime.hazard,
        "FRA": average_hazard,
        "AI": aging_intensity,
        "FRR": Lifetime.elasticity,
        "MRL": mean_residual_life,
        "RHR": reversed_hazard,
        "MIT": mean_inactivity_time,
    }
    return curves[name[1:]](model, ages)
