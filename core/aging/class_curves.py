"""The curve that each aging class is about, and the two values of it that a witness compares."""

from collections.abc import Callable

import numpy as np

from ..checks import FloatArray, InputError, in_words
from ..models.lifetime import Lifetime
from ..models.weights import WeightLike
from .classes import ALL_CLASSES, CURVE_OF
from .functions import (
    aging_intensity,
    mean_inactivity_time,
    mean_residual_life,
    reversed_hazard,
)
from .means import MEANS, weighted_mean
from .profile import Witness


def require_class(name: object) -> None:
    if name not in ALL_CLASSES:
        known = in_words(ALL_CLASSES, most=len(ALL_CLASSES), joined="or")
        raise InputError(f"There is no class {name!r}. Choose {known}.")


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
    ages, curve = np.array(witness), CURVE_OF[name]
    if curve == "used against new":
        return np.append(model.survival(ages[1:]), used_survival(model, ages[0], ages[1:]))
    if curve in MEANS:
        return weighted_mean(model, ages, weight, curve)
    functions: dict[str, Callable[[Lifetime, FloatArray], FloatArray]] = {
        "hazard": Lifetime.hazard,
        "average": average_hazard,
        "intensity": aging_intensity,
        "elasticity": Lifetime.elasticity,
        "residual life": mean_residual_life,
        "residual life against new": mean_residual_life,
        "reversed hazard": reversed_hazard,
        "inactivity": mean_inactivity_time,
    }
    return functions[curve](model, ages)
