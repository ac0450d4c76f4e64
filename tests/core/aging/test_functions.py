import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import core
from tests.support import REFERENCE


@pytest.mark.parametrize(
    "row", list(pd.read_csv(REFERENCE / "aging_functions.csv").itertuples(index=False))
)
def test_aging_functions_match_mpmath(row):
    model, t = eval(row.model, vars(core).copy()), row.t
    ours = [
        model.hazard(t),
        model.cumulative_hazard(t),
        core.aging_intensity(model, t),
        core.hazard_elasticity(model, t),
        core.failure_rate_ratio(model, t, 0.5),
        core.mean_residual_life(model, t),
        core.reversed_hazard(model, t),
    ]
    assert_allclose(ours, row[2:], rtol=1e-8)


@pytest.mark.parametrize(
    ("model", "t", "expected"),
    [
        (core.Lomax(1.01, 2), [0, 5], [200, 700]),
        (core.Lomax(1, 2), [0, 5], [np.inf, np.inf]),
        (core.Pareto(3, 2), [0, 1, 4], [3, 2, 2]),
        (core.Uniform(1, 3), [0, 2, 3, 4], [2, 0.5, 0, 0]),
        (core.Exponential(1e9), [0, 1], [1e-9, 1e-9]),
        (core.Gompertz(1, 1), [40], [np.exp(-40)]),
        (core.Weibull(0.2, 1), [0], [120]),
    ],
)
def test_mean_residual_life_matches_closed_forms(model, t, expected):
    assert_allclose(core.mean_residual_life(model, t), expected, rtol=1e-8)


def test_functions_take_their_limits_at_zero():
    model = core.Weibull(2.5, 3)
    ours = [core.aging_intensity(model, 0), core.hazard_elasticity(model, 0)]
    assert_allclose([*ours, core.failure_rate_ratio(model, 0, 0.5)], [2.5, 1.5, 2**1.5])


def test_ratio_is_undefined_where_the_earlier_time_is_outside_the_support():
    assert_allclose(core.failure_rate_ratio(core.Pareto(2, 1), [1.5, 3], 0.5), [np.nan, 0.5])


@pytest.mark.parametrize("alpha", [0, 1, 2, np.nan])
def test_alpha_outside_the_unit_interval_is_named(alpha):
    with pytest.raises(core.InputError, match="alpha"):
        core.failure_rate_ratio(core.Exponential(1), 1, alpha)
