"""The theorems of Bhattacharjee, Sunoj and Anwar, as tests."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special

import core
from core.aging.bounds import star_form
from core.aging.characterisations import proportional_quantile_model
from tests.support import REFERENCE, between, lifetimes, weights

UNITS = pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
MEANS = ("arithmetic", "geometric", "harmonic")
T = np.array([0.2, 4.0, 1.0])


def rows(means):
    return np.array([getattr(means, name) for name in MEANS])


@pytest.mark.parametrize(
    "row", list(pd.read_csv(REFERENCE / "weighted_means.csv").itertuples(index=False))
)
def test_weighted_means_match_mpmath(row):
    model, weight = (
        eval(row.model, vars(core).copy()),
        eval(f"lambda t: {row.weight}", {"exp": np.exp}),
    )
    assert_allclose(rows(core.weighted_means(model, row.t, weight)), row[3:], rtol=1e-10)


@UNITS
def test_example_4_5_matches_its_closed_forms(unit):
    beta, mass = 1.5, -np.expm1(-T)
    expected = [
        beta * special.gamma(beta) * special.gammainc(beta, T) / mass,
        beta
        * T ** (beta - 1)
        * np.exp(-(beta - 1) * (special.exp1(T) + np.euler_gamma + np.log(T)) / mass),
        beta * mass / (special.gamma(2 - beta) * special.gammainc(2 - beta, T)),
    ]
    means = core.weighted_means(core.Weibull(beta, unit), T * unit, lambda t: np.exp(-t / unit))
    assert_allclose(rows(means) * unit, expected, rtol=1e-9)


def test_harmonic_mean_is_zero_when_reciprocal_hazard_diverges_behind_a_rounded_weight():
    def harmonic(shape, weight):
        return core.weighted_means(core.Weibull(shape, 1), 1, weight).harmonic

    assert harmonic(3, lambda t: 1 - np.exp(-t)) == harmonic(7, lambda t: t**5) == 0
    assert harmonic(2.9, lambda t: 1 - np.exp(-t)) == pytest.approx(
        harmonic(2.9, core.saturating_weight(-1)), rel=1e-6
    )
    assert harmonic(6.99, lambda t: t**5) == pytest.approx(6.99 * 0.01 / 6, rel=1e-7)


def test_a_step_weight_averages_only_over_its_step():
    means = core.weighted_means(core.Weibull(2, 1), [0.5, 3], lambda t: 1.0 * (t > 1))
    assert_allclose(means.arithmetic, [np.nan, 4], rtol=1e-7)
    assert_allclose(means.harmonic, [np.nan, 4 / np.log(3)], rtol=1e-7)


def test_means_at_the_start_are_the_hazard_there():
    assert_allclose(rows(core.weighted_means(core.Pareto(3, 2), [1, 2])), [[np.nan, 1.5]] * 3)


@given(lifetimes, weights)
def test_the_means_are_ordered_and_meet_only_for_the_exponential(model, weight):
    t = model.quantile([0.1, 0.5, 0.8])
    arithmetic, geometric, harmonic = rows(core.weighted_means(model, t, weight))
    if core.classify(model).shape == "constant":
        assert_allclose([arithmetic, geometric, harmonic], [model.hazard(t)] * 3, rtol=1e-9)
    else:
        assert (arithmetic > geometric).all()
        assert ((geometric > harmonic) | (geometric == 0)).all()


@given(weights, st.sampled_from(MEANS), between(0.3, 1.2))
def test_proposition_3_2_gives_a_proportional_mean_for_any_weight(weight, mean, ratio):
    model = core.proportional_mean_model(weight, mean, ratio, k=2)
    assert_allclose(
        getattr(core.weighted_means(model, T, weight), mean), ratio * model.hazard(T), rtol=1e-7
    )


def test_a_ratio_that_needs_a_non_integrable_hazard_is_refused():
    with pytest.raises(core.InputError, match="not integrable"):
        core.proportional_mean_model(core.power_weight(2), "arithmetic", 2)


@given(lifetimes, weights, st.sampled_from([1, 2, 3]))
def test_every_bound_holds_where_its_hypothesis_does(model, weight, k):
    bounds = core.mean_bounds(model, model.quantile([0.1, 0.5, 0.8]), weight, k)
    assert bounds.inequalities["3.7(ii)"].relation == ">="
    for name, bound in bounds.inequalities.items():
        if bound.relation in (">=", "="):
            assert not (bound.left < bound.right * (1 - 1e-7)).any(), name
        if bound.relation in ("<=", "="):
            assert not (bound.left > bound.right * (1 + 1e-7)).any(), name


def test_bounds_promise_nothing_for_a_hazard_that_turns():
    bounds = core.mean_bounds(core.Loglogistic(3, 1), [1, 5], core.power_weight(1))
    assert (bounds.hazard_direction, bounds.inequalities["3.5(i)"].relation) == (None, None)


def test_star_form_matches_closed_forms():
    form = star_form(core.Weibull(2, 1), T, core.power_weight(1))
    expected = [T**2 / 2, 2 * T**3 / 3, T**2 / 2 * (np.log(2 * T) - 0.5)]
    assert_allclose([form.weight, form.hazard, form.log_hazard], expected)


def test_example_6_1_in_both_conventions():
    u = np.array([0.1, 0.5, 0.9])
    model, root = core.Pareto(2, 2), np.sqrt(1 - u)
    printed = [-root * np.log(1 - u) / 2, np.exp(1 - root) * root, -2 * root / (root**2 - 1)]
    assert_allclose(rows(core.quantile_means(model, u, from_zero=True)), printed, rtol=1e-9)
    means = rows(core.quantile_means(model, u))
    assert_allclose(means[[0, 2]], [-np.log(1 - u) / (2 / root - 2), 2 / (1 + 1 / root)], rtol=1e-9)


@UNITS
def test_theorems_6_4_and_6_6(unit):
    u = np.array([0.1, 0.9])
    assert_allclose(rows(core.quantile_means(core.Exponential(3 / unit), u)), 3 / unit, rtol=1e-9)
    ages = (-np.log(1 - u)) ** (1 / 2.5)
    assert_allclose(
        core.quantile_means(core.Weibull(2.5, unit), u).arithmetic * unit, ages**1.5, rtol=1e-9
    )


@pytest.mark.parametrize("mean", MEANS)
def test_proposition_6_2_is_a_weibull(mean):
    model, u = proportional_quantile_model(mean, 0.6), [0.2, 0.7]
    assert_allclose(
        getattr(core.quantile_means(model, u), mean), 0.6 * core.hazard_quantile(model, u)
    )


@pytest.mark.parametrize(
    ("mean", "expected"), [("arithmetic", 4 / 3), ("geometric", 2 / np.sqrt(np.e)), ("harmonic", 1)]
)
def test_one_mean_of_the_hazard_2t_under_the_weight_t(mean, expected):
    found = core.weighted_mean(core.Weibull(2, 1), [1, 3], lambda t: t, mean)
    assert found == pytest.approx([expected, 3 * expected], rel=1e-10)
