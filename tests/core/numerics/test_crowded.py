import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import core
from core.numerics.crowded import log_crowded_integral
from core.numerics.logs import quiet

TIMES = np.random.default_rng(0).permutation(np.repeat(np.geomspace(1e-3, 6, 1500), 2))
# The logarithm of an integrand, and its integral from 0.
CASES = {
    "singular": (lambda t: -0.9 * np.log(t), lambda t: 10 * t**0.1),
    "steep": (lambda t: 60 * np.log(t), lambda t: t**61 / 61),
    "bell": (lambda t: -(t**2), lambda t: np.sqrt(np.pi) / 2 * special.erf(t)),
    "swinging": (lambda t: np.log(2 + np.cos(40 * t)), lambda t: 2 * t + np.sin(40 * t) / 40),
    "jump": (lambda t: np.log(1 + 4 * (t > 1.3)), lambda t: t + 4 * (t - 1.3).clip(0)),
    "late start": (lambda t: np.log((t - 2).clip(0)), lambda t: (t - 2).clip(0) ** 2 / 2),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_many_times_match_the_closed_form_in_any_order_and_unit(name, unit):
    integrand, exact = CASES[name]
    result = log_crowded_integral(lambda t: integrand(t / unit), TIMES * unit)
    rough = name in ("jump", "late start")
    assert_allclose(np.exp(result) / unit, exact(TIMES), rtol=1e-7 if rough else 1e-11)


def test_several_integrands_share_the_panels_from_a_positive_start():
    powers = np.array([[-0.5], [0.0], [3.0]])
    result = log_crowded_integral(lambda t: powers * np.log(t - 2), 2 + TIMES, start=2)
    assert_allclose(np.exp(result), TIMES ** (powers + 1) / (powers + 1), rtol=1e-7)


def test_a_divergent_integral_is_infinite_at_every_time():
    assert (log_crowded_integral(quiet(lambda t: -np.log(t)), TIMES) == np.inf).all()


def test_many_times_take_less_work_than_a_panel_each():
    times = np.linspace(0.1, 5, 20_000)
    with core.work_limit(13 * times.size):
        assert_allclose(np.exp(log_crowded_integral(lambda t: -t, times)), -np.expm1(-times))
