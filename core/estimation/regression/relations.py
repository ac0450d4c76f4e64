"""The physical relations by which a stress acts on life. Log life is linear in their values."""

from collections.abc import Callable, Mapping

import numpy as np

from ...checks import CannotTell, FloatArray, InputError

_KELVIN_PER_ELECTRONVOLT = 11605  # as in Meeker and Escobar (1998), so that slopes match theirs
_ABSOLUTE_ZERO = -273.15
CURVED = "quadratic"
"""Log life is a parabola in log stress, as in Nelson (1984) and ISO 12107."""


def _arrhenius(kelvin: FloatArray, given: FloatArray, scale: str) -> FloatArray:
    if (kelvin <= 0).any():
        raise CannotTell(
            f"{given.min():g} {scale} is at or below absolute zero. Give temperatures in "
            f"{'kelvin' if scale == 'K' else scale}."
        )
    return _KELVIN_PER_ELECTRONVOLT / kelvin


def _power(values: FloatArray) -> FloatArray:
    if (values <= 0).any():
        raise CannotTell(f"The inverse power law needs stresses above 0, not {values.min():g}.")
    return np.log(values)


def _humidity(values: FloatArray) -> FloatArray:
    if (outside := values[(values <= 0) | (values > 100)]).size:
        raise CannotTell(f"A relative humidity lies above 0 and up to 100, not at {outside[0]:g}.")
    return np.log(values)


RELATIONS: Mapping[str, Callable[[FloatArray], FloatArray]] = {
    "arrhenius": lambda t: _arrhenius(t - _ABSOLUTE_ZERO, t, "°C"),
    "arrhenius_kelvin": lambda t: _arrhenius(t, t, "K"),
    "arrhenius_fahrenheit": lambda t: _arrhenius((t - 32) / 1.8 - _ABSOLUTE_ZERO, t, "°F"),
    "inverse_power": _power,
    "humidity": _humidity,
    "exponential": lambda values: values,
    CURVED: _power,
}


def require_relation(name: object) -> str:
    if not isinstance(name, str) or name not in RELATIONS:
        raise InputError(f"relation must be one of {', '.join(RELATIONS)}, not {name!r}.")
    return name


def transformed(relation: str, values: FloatArray) -> FloatArray:
    """Return stresses as the model takes them, with a column for each coefficient."""
    x = RELATIONS[relation](values)
    return np.column_stack([x, x**2]) if relation == CURVED else x[:, None]
