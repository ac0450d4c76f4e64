"""Fits of typed and SciPy families, with no starting values."""

import numpy as np
import pytest
from scipy import optimize, stats

import core
from tests.support import THEORY, rescaled

GLASS, FANS, AARSET = (core.load_dataset(n).pooled() for n in ("glass_fiber", "genfan", "aarset"))
typed = core.family_from_formula


@pytest.mark.parametrize("case", THEORY["fits"])
@pytest.mark.parametrize("unit", [1, pytest.param(1e9, marks=pytest.mark.slow)])
def test_the_reference_maximum_is_reached_in_any_unit(case, unit):
    sample = core.load_dataset(case["data"]).pooled()
    found = core.fit(rescaled(sample, unit), typed(case["text"]))
    assert found.loglik + sample.failures * np.log(unit) == pytest.approx(case["loglik"], abs=1e-5)
    if unit == 1:
        assert found.parameters == pytest.approx(case["parameters"], rel=1e-4)


@pytest.mark.parametrize(
    "family",
    [
        typed("h(t) = b/s * (t/s)^(b - 1)"),
        typed("f(t) = b/s * (t/s)^(b - 1) * exp(-(t/s)^b)"),
        typed("Q(u) = s * (-ln(1 - u))^(1/b)"),
        stats.weibull_min,
    ],
)
def test_each_way_to_write_a_weibull_gets_its_fit_and_its_likelihood_limits(family):
    found, weibull = core.fit(FANS, family), core.fit(FANS, core.Weibull)
    assert found.loglik == pytest.approx(weibull.loglik, abs=1e-7)
    for name in found.parameters:
        own = "shape" if name in "bc" else "scale"
        expected = weibull.interval(own, method="likelihood").to_tuple()
        assert found.interval(name).to_tuple() == pytest.approx(expected, rel=3e-3)


def test_limits_are_where_a_slow_profile_falls_by_the_chi_squared_quantile():
    found = core.fit(AARSET, typed("H(t) = a * t^b * exp(c*t)"))
    t = np.repeat(AARSET.time, AARSET.count.astype(int))

    def best_with(a):
        def minus_loglik(x):
            cumulative = a * t ** x[0] * np.exp(x[1] * t / 100)
            return -(np.log(cumulative * (x[0] / t + x[1] / 100)) - cumulative).sum()

        bounds = [(0.01, 3), (0.01, 9)]
        return -optimize.minimize(minus_loglik, [0.4, 2], method="Nelder-Mead", bounds=bounds).fun

    for limit in found.interval("a", level=0.9).to_tuple()[1:]:
        assert 2 * (found.loglik - best_with(limit)) == pytest.approx(
            stats.chi2.ppf(0.9, 1), abs=0.02
        )


def test_a_limit_that_the_data_do_not_set_is_open():
    # As b grows, this family tends to a power law, which fits these patients better still.
    found = core.fit(core.load_dataset("leukemia").pooled(), typed("F(t) = (1 - exp(-(t/s)^b))^c"))
    assert (found.interval("b").upper, found.interval("c").lower) == (np.inf, 0)
    assert "only a local maximum" in found.cautions()[0]


def test_a_maximum_on_a_bound_is_the_simpler_family_and_says_so():
    found = core.fit(GLASS, typed("h(t) = a + b*t"))
    assert found.parameters == pytest.approx({"a": 0, "b": 2 * 63 / (GLASS.time**2 @ GLASS.count)})
    assert found.interval("a").lower == 0 < found.interval("a").upper
    assert "a is its bound, 0" in found.cautions()[0]


@pytest.mark.parametrize(
    ("text", "sample", "words"),
    [
        ("H(t) = a*b*t^c", GLASS, '"a" and "b" cannot be told apart'),
        ("H(t) = t^b + 0*a", GLASS, '"a" has no effect'),
        ("h(t) = a*exp(exp(t))", FANS, "formula overflows"),
        ("f(t) = a*exp(-b*t)", GLASS, "area under the density"),
        ("S(t) = a / (exp((t/s)^b) - 1 + a)", FANS, r"reaches -135\.01.* a falls and s grows"),
        ("Q(u) = s * u^b", GLASS, "end of the distribution meets the data"),
    ],
)
def test_a_formula_with_no_fit_is_told_why(text, sample, words):
    with pytest.raises(core.CannotTell, match=words):
        core.fit(sample, typed(text))


def test_a_typed_fit_gives_lives_and_bands_and_takes_a_fixed_value():
    family = typed("H(t) = (t/s)^b")
    found, weibull = core.fit(GLASS, family), core.fit(GLASS, core.Weibull)
    assert found.b10.to_tuple() == pytest.approx(weibull.b10.to_tuple(), rel=0.01)
    own, named = (core.band(each, lambda m: m.hazard(1.5), draws=200) for each in (found, weibull))
    assert (own.lower, own.upper) == pytest.approx((named.lower, named.upper), rel=0.06)
    held = core.fit(GLASS, family, fixed={"b": 5})
    assert held.parameters["s"] == pytest.approx((GLASS.time**5 @ GLASS.count / 63) ** 0.2)


def test_the_measures_of_fit_are_scipys_also_with_ties():
    fit = core.fit(AARSET, core.Weibull)
    lives = np.repeat(AARSET.time, AARSET.count.astype(int))
    known = {"c": fit.model.shape, "scale": fit.model.scale, "loc": 0}
    distances = [
        stats.goodness_of_fit(
            stats.weibull_min, lives, known_params=known, statistic=name, n_mc_samples=1
        ).statistic
        for name in ("ks", "ad")
    ]
    found = core.fit_statistics(fit)
    assert [found.kolmogorov_smirnov, found.anderson_darling] == pytest.approx(distances)
    assert found.bic == pytest.approx(2 * np.log(50) - 2 * fit.loglik)
    assert np.isnan(core.fit_statistics(core.fit(FANS, core.Weibull)).kolmogorov_smirnov)


def test_the_confidence_region_is_that_of_a_profile_in_closed_form():
    family, t, counts = typed("H(t) = a * t^b * exp(c*t)"), AARSET.time, AARSET.count
    fit = core.fit(AARSET, family)
    grid = core.class_map(family, a=1, b=np.linspace(0.1, 1.2, 8), c=np.linspace(0.005, 0.04, 7))
    b, c = (each[:, None] for each in grid.points.values())
    shape = t**b * np.exp(c * t)
    logliks = np.log(50 * shape * (b / t + c) / (shape @ counts)[:, None]) @ counts - 50
    region = core.confidence_region(fit, grid)
    assert (
        region.inside.tolist() == (2 * (fit.loglik - logliks) <= stats.chi2.ppf(0.95, 2)).tolist()
    )
    assert (region.shapes, region.classes["IFR"], region.reaches_edge) == (
        ["bathtub"],
        False,
        False,
    )
    narrow = core.class_map(family, a=1, b=np.linspace(0.3, 0.4, 5), c=np.linspace(0.02, 0.03, 5))
    assert core.confidence_region(fit, narrow).reaches_edge


@pytest.mark.slow
def test_a_limit_stops_where_the_data_would_become_impossible():
    lives = 80 + 100 * np.random.default_rng(1).weibull(1.7, 60)
    start = core.fit(core.Sample(lives), typed("H(t) = (max(t - m, 0)/s)^b")).interval("m")
    assert start.upper == pytest.approx(lives.min(), rel=1e-3)
    shares = 3 * np.random.default_rng(2).beta(2, 2.5, 60)
    assert core.fit(core.Sample(shares), stats.beta).interval("scale").lower > 0.999 * shares.max()


@pytest.mark.parametrize(
    ("values", "beyond"),
    [({"b": 1.2, "s": np.linspace(20, 300, 40)}, False), ({"b": [2, 3], "s": [300, 400]}, True)],
)
def test_a_region_allows_for_what_lies_off_its_map(values, beyond):
    family = typed("H(t) = (t/s)^b")
    fit = core.fit(core.Sample(100 * np.random.default_rng(3).weibull(1.2, 25)), family)
    region = core.confidence_region(fit, core.class_map(family, **values))
    assert fit.interval("b").lower < 1 < fit.interval("b").upper
    assert ({*region.shapes}, region.classes["IFR"]) == ({"increasing", "decreasing"}, None)
    assert region.reaches_edge == beyond


@pytest.mark.slow
def test_a_scipy_family_on_a_long_ridge_and_in_a_mixture():
    sample = core.Sample(stats.gengamma(5, 0.75).rvs(80, random_state=np.random.default_rng(4)))
    same = core.fit(sample, typed("F(t) = gammainc(a, (t/s)^c)"))
    assert core.fit(sample, stats.gengamma).loglik == pytest.approx(same.loglik, abs=1e-5)
    generator = np.random.default_rng(0)
    two = core.Sample(np.append(10 * generator.weibull(3, 50), 100 * generator.weibull(4, 50)))
    own, named = (core.fit_mixture(two, each) for each in (stats.weibull_min, core.Weibull))
    assert own.loglik == pytest.approx(named.loglik)
