"""Weighted, mixed, series and transformed lifetimes. Numbers refer to Bhattacharjee et al."""

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy import special, stats

import core
from core.models.transformed import log_transformation, power_transformation
from core.models.weighted import kies_weighted_form, proportional_hazards, size_biased_form
from tests.support import between, lifetimes

T = np.array([0.05, 0.9, 2.5])


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_example_4_5_has_a_closed_form_and_a_share_that_never_fails(unit):
    model = core.weighted(core.Weibull(1.5, unit), lambda t: np.exp(-t / unit))
    total = 1.5 * special.gamma(1.5)
    assert_allclose(model.cumulative_hazard(T * unit), total * special.gammainc(1.5, T), rtol=1e-9)
    assert model.never_fails == pytest.approx(np.exp(-total), rel=1e-9)
    assert model.quantile(0.9) == core.mean_life(model) == np.inf


def test_a_weight_like_one_over_t_just_keeps_the_lifetime_proper():
    assert core.weighted(core.Exponential(0.01), lambda t: 1 / (1 + t)).never_fails == 0


@pytest.mark.parametrize(
    "model", [core.Weibull(0.5, 2), core.Exponential(3), core.AdditiveWeibull(1, 0.5, 2, 0.8)]
)
def test_size_bias_keeps_the_form_and_can_turn_dfr_into_ifr(model):
    result, form = core.weighted(model, core.power_weight(0.7)), size_biased_form(model, 0.7)
    assert_allclose(form.hazard(T), T**0.7 * model.hazard(T))
    assert_allclose(result.survival(T), form.survival(T), rtol=1e-9)
    assert core.classify(model)["DFR"].holds
    assert core.classify(result)["IFR"].holds


def test_kies_weight_turns_a_bathtub_into_an_ifr_kies():
    model = core.Kies(0.01, 3, 1, 0.5)
    result = core.weighted(model, core.kies_weight(0.01, 3))
    assert_allclose(result.cumulative_hazard(T), ((T - 0.01) / (3 - T)) ** 1.5 / 3, rtol=1e-8)
    assert_allclose(result.hazard(T), kies_weighted_form(model, 0.01, 3).hazard(T))
    assert (core.classify(model).shape, core.classify(result).shape) == ("bathtub", "increasing")
    assert result.never_fails == 0


@pytest.mark.parametrize("lam", [1, 2.5])
def test_tilt_gives_the_marshall_olkin_and_modified_proportional_hazards_survival(lam):
    model = core.Weibull(2, 1.5)
    alive = model.survival(T) ** lam
    result = core.weighted(model, core.tilt_weight(model, 0.3, lam))
    assert_allclose(result.survival(T), 0.3 * alive / (1 - 0.7 * alive), rtol=1e-9)


def test_raos_length_biased_gamma_is_a_gamma():
    result = core.rao_weighted(core.Gamma(1.5, 2), lambda t: t)
    assert_allclose(result.density(T), stats.gamma(2.5, scale=2).pdf(T), rtol=1e-9)
    assert_allclose(result.survival(T), stats.gamma(2.5, scale=2).sf(T), rtol=1e-9)
    assert_allclose(result.hazard(T) * result.survival(T), result.density(T), rtol=1e-9)
    assert result.density(0) == 0
    with pytest.raises(core.InputError, match="no finite"):
        core.rao_weighted(core.Lomax(0.9, 1), lambda t: t)


@pytest.mark.parametrize(
    ("weight", "words"),
    [
        (lambda t: 1 - t, "negative"),
        (lambda t: 1 / t, "not integrable"),
        (lambda t: 0 * t, "is 0"),
        (lambda t: [1, 2], "function"),
        (3, "function"),
    ],
)
def test_bad_weights_are_refused_by_name(weight, words):
    model = core.Exponential(1)
    for call in (core.weighted, core.classify, lambda m, w: core.weighted_means(m, T, w)):
        with pytest.raises(core.InputError, match=f"weight.*{words}"):
            call(model, weight)


@given(lifetimes, lifetimes, between(0.05, 0.95))
def test_a_mixture_is_the_series_system_weighted_by_its_shares(first, second, share):
    mixed = core.mixture([first, second], [share, 1 - share])
    t = mixed.quantile([0.013, 0.417, 0.903])
    survival = share * first.survival(t) + (1 - share) * second.survival(t)
    density = share * first.density(t) + (1 - share) * second.density(t)
    assert_allclose(
        mixed.shares(t)[0], share * first.survival(t) / survival, rtol=1e-9, atol=1e-300
    )
    for model in (mixed, mixed.as_series()):
        assert_allclose(model.hazard(t), density / survival, rtol=1e-9)
        assert_allclose(model.survival(t), survival, rtol=1e-6)


def test_a_mixtures_far_tail_is_its_strongest_component():
    mixed = core.mixture([core.Exponential(1), core.Exponential(5)], [0.01, 0.99])
    assert mixed.hazard(1e6) == pytest.approx(1)


def test_series_multiplies_survivals_and_ends_with_its_first_part():
    parts = [core.Uniform(0.5, 3), core.Weibull(2, 4)]
    system = core.series(parts)
    assert_allclose(system.survival(T), parts[0].survival(T) * parts[1].survival(T))
    assert system.support == (0, 3)


@pytest.mark.parametrize(
    ("shares", "words"), [([0.5], "length"), ([0.5, 0.6], "sum"), ([-1, 2], "-1")]
)
def test_bad_mixing_probabilities_are_named(shares, words):
    with pytest.raises(core.InputError, match=words):
        core.mixture([core.Exponential(1)] * 2, shares)


@pytest.mark.parametrize(
    ("model", "transformation", "expected"),
    [
        (core.Exponential(1), power_transformation(1 / 1.9), core.Weibull(1.9, 1)),
        (core.Exponential(1), power_transformation(3), core.Weibull(1 / 3, 1)),
        (core.Lomax(3, 2), log_transformation(2), core.Exponential(3)),
    ],
)
def test_theorem_6_3_on_transformations_with_known_results(model, transformation, expected):
    ours = core.quantile_means(core.transformed(model, transformation), [0.1, 0.8])
    for name, values in vars(core.quantile_means(expected, [0.1, 0.8])).items():
        assert_allclose(getattr(ours, name), values, rtol=1e-7)


def test_proportional_hazards_shift_the_quantile_means():
    model, u = core.Gompertz(1, 2), np.array([0.2, 0.7])
    ours = core.quantile_means(proportional_hazards(model, 3), u)
    for name, values in vars(core.quantile_means(model, 1 - (1 - u) ** (1 / 3))).items():
        assert_allclose(getattr(ours, name), 3 * values, rtol=1e-9)


def test_a_system_of_one_part_keeps_its_share_below_zero():
    part = core.Normal(1, 1)
    for same in (core.series([part]), core.order_statistic(part, 1, 1)):
        assert same.failed_at_start == pytest.approx(0.158655, rel=1e-5)
        assert core.aging_intensity(same, 0.01) == pytest.approx(core.aging_intensity(part, 0.01))


def test_a_narrow_spike_in_a_typed_weight_counts_in_a_proportional_model():
    weight = core.weight_from_formula("1 + 1000 exp(-((t - 1.37)/0.001)^2)")
    model = core.proportional_mean_model(weight, "arithmetic", 0.5)
    assert model.hazard(3) == pytest.approx(3 + np.sqrt(np.pi))
