import numpy as np

from core.numerics.trends import clear_signs, largest_fall, sign_changes, turning_points


def test_a_slow_drift_is_a_fall_although_each_step_is_within_noise():
    assert largest_fall(-1e-3 * np.arange(100.0), noise=0.01) == (0, 99)


def test_noise_alone_is_no_fall_and_no_turn():
    values = 1e-3 * (-1.0) ** np.arange(50)
    assert largest_fall(values, noise=0.01) is None
    assert turning_points(values, np.full(50, 0.01)) == (0, [])


def test_turning_points_of_a_sine():
    values = np.sin(np.linspace(0, 2 * np.pi, 101))
    assert turning_points(values, np.full(101, 1e-9)) == (1, [25, 75])


def test_touching_zero_is_no_change_of_sign():
    signs = clear_signs(np.array([1, 1e-12, 1, -1e-12, np.nan, -1]), 1e-9)
    assert sign_changes(signs) == [(2, 5)]
