import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from core.numerics.quadrature import log_integral, log_tail_integral

TIMES = np.array([3.0, 1e-4, 0.7, 3.0, 250.0])


@pytest.mark.parametrize("power", [-0.999, -0.5, 0, 1, 7.5, 400])
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_powers_match_their_closed_form_in_any_order_and_unit(power, unit):
    result = log_integral(lambda t: power * np.log(t), TIMES * unit)
    assert_allclose(
        result, (power + 1) * np.log(TIMES * unit) - np.log(power + 1), rtol=0, atol=1e-9
    )


@pytest.mark.parametrize("power", [-1, -1.01, -3])
def test_divergence_at_the_origin_is_infinite(power):
    assert (log_integral(lambda t: power * np.log(t), TIMES) == np.inf).all()


def test_singularity_at_a_positive_start():
    result = log_integral(lambda t: -0.7 * np.log(t - 2) - (t - 2), np.array([2.5, 9]), start=2)
    assert_allclose(np.exp(result), special.gamma(0.3) * special.gammainc(0.3, [0.5, 7]), rtol=1e-7)


@pytest.mark.parametrize("jump", [0.123456, 0.5, 0.9999])
def test_an_unannounced_jump_is_found(jump):
    result = log_integral(lambda t: np.where(t > jump, np.log(5), 0), np.array([1.0]))
    assert_allclose(np.exp(result), jump + 5 * (1 - jump), rtol=1e-7)


def test_an_inner_pole_diverges_but_an_integrable_spike_does_not():
    def integral(power):
        return np.exp(log_integral(lambda t: power * np.log(abs(t - 1)), np.array([0.5, 2])))

    assert_allclose(integral(-1), [np.log(2), np.inf])
    assert_allclose(integral(-0.3)[1], 2 / 0.7, rtol=1e-7)


def test_tails_light_heavy_and_divergent():
    assert_allclose(log_tail_integral(lambda t: -t, TIMES * 20), -TIMES * 20, rtol=1e-10)
    assert_allclose(
        np.exp(log_tail_integral(lambda t: -1.01 * np.log(t), TIMES)), 100 * TIMES**-0.01
    )
    assert (log_tail_integral(lambda t: -np.log1p(t), TIMES) == np.inf).all()
