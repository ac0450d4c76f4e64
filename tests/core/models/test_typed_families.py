"""Formulas with parameters, and quantile functions."""

import pickle

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import core
from core.numerics.logarithmic import LogNumber
from tests.support import THEORY

TIMES = np.array([1e-4, 0.3, 1, 2.5, 6])
IN_SCIPY = [
    ("F(t) = (1 - exp(-t^b))^c", (1.5, 0.4), stats.exponweib(0.4, 1.5)),
    ("F(t) = gammainc(k, t^b)", (3, 0.6), stats.gengamma(3, 0.6)),
    ("S(t) = gammaincc(k, t^b)", (3, 0.6), stats.gengamma(3, 0.6)),
    ("f(t) = b t^(b*k - 1) exp(-t^b) / gamma(k)", (0.6, 3), stats.gengamma(3, 0.6)),
    (
        "F(x; mu, sigma) = Phi((ln(x) - mu)/sigma); mu real",
        (-1, 2),
        stats.lognorm(2, scale=1 / np.e),
    ),
    ("Q(u) = exp(sigma * qnorm(u))", (2,), stats.lognorm(2)),
    ("F(t) = betainc(a, b, t/(1 + t))", (2, 3), stats.betaprime(2, 3)),
    ("f(t) = t^(a - 1) (1 + t)^(-a - b) / beta(a, b)", (2, 3), stats.betaprime(2, 3)),
    ("S(t) = erfc(t/(s*sqrt(2)))", (2,), stats.halfnorm(scale=2)),
    ("h(t) = lambda * beta * t^(beta - 1)", (1, 1.5), stats.weibull_min(1.5)),
    ("S(t) = exp(-λt)", (0.5,), stats.expon(scale=2)),
    ("H(t) = (gamma*t)^2", (0.5,), stats.weibull_min(2, scale=2)),
    ("f(x) = λ^k x^(k-1) e^(-λx)/Γ(k), x > 0, λ, k > 0", (0.5, 3), stats.gamma(3, scale=2)),
    ("H(t) = at", (0.5,), stats.expon(scale=2)),
]


@pytest.mark.slow
@pytest.mark.parametrize(("text", "values", "expected"), IN_SCIPY)
def test_one_member_and_many_at_once_are_scipys(text, values, expected):
    family = core.family_from_formula(text)
    for model in (family(*values), family.many(*np.array(values, dtype=float)[:, None])):
        assert_allclose(
            np.ravel(model.hazard(TIMES)), expected.pdf(TIMES) / expected.sf(TIMES), 1e-7
        )
        assert_allclose(np.ravel(model.cumulative_hazard(TIMES)), -expected.logsf(TIMES), 1e-7)


def test_a_quantile_function_gives_the_ages_and_hazards_of_mpmath():
    (case,) = THEORY["quantile_functions"]
    model = core.from_formula(case["text"])
    assert model.support == (0, 5)
    assert_allclose(model.quantile(case["shares"]), case["times"], rtol=1e-12)
    assert_allclose(model.hazard(case["times"]), case["hazard"], rtol=1e-9)
    assert core.classify(model).shape == "bathtub"
    assert core.mean_life(model) == pytest.approx(2.5)


def test_logarithmic_numbers_keep_a_tail_that_underflows_and_admit_a_lost_one():
    with np.errstate(all="ignore"):
        t = LogNumber.of(np.array([1e-30, 0.5]))
        power, lost = (1 - np.exp(-(t**40))) ** 0.01, t - np.log(1 + t)
    exact = [0.01 * mpmath.log(-mpmath.expm1(-(mpmath.mpf(x) ** 40))) for x in (1e-30, 0.5)]
    assert_allclose(power.log, np.array(exact, dtype=float), rtol=1e-13)
    assert lost.error[0] > 0.5 > 1e-13 > lost.error[1]


def test_a_steep_formula_keeps_its_hazard_through_the_bulk_of_its_failures():
    model = core.from_formula("F(t) = 1 - (1 - (1 - exp(-(t/85)^190))^0.002)^0.4")
    with mpmath.workdps(50):
        exact = mpmath.diff(
            lambda t: -0.4 * mpmath.log(1 - (-mpmath.expm1(-((t / 85) ** 190))) ** 0.002), 84
        )
    assert model.hazard(84) == pytest.approx(float(exact), rel=1e-8)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("H(t) = 2 t", "no parameters"),
        ("H(t) = a + b + c + d + f + g + k*t", "7 parameters"),
        ("H(t) = a*t + ab*t^b", "one parameter or a product"),
        ("H(t) = a*exq(t)", "unknown function 'exq'"),
        ("H(t) = t^2a", "brackets"),
        ("H(t) = hazard*t", "cannot be called 'hazard'"),
        ("H(t) = a*t; b > 1", "bounds for 'b'"),
        ("H(t) = a*t; 2 < a < 1", "below its upper"),
        ("H(t) = a*t; a is big", "cannot be read"),
        ("H(t) = a*u", "does not change with t"),
        ("h(t) = abt^(b-1)", "one parameter or a product"),
        ("F(t) = 1 - e^at", "brackets"),
        ("Q(u) = a*t", "function of u"),
        ("F(t) = gammainc(t, k)", "cannot change with time"),
        ("__import__('os')", "unknown function"),
    ],
)
def test_a_text_that_is_no_family_is_told_why(text, words):
    with pytest.raises(core.InputError, match=words):
        core.family_from_formula(text)


def test_bounds_come_from_the_text_or_the_argument():
    family = core.family_from_formula("h(t) = 2 + a*exp(-t) + b; -1 <= a <= 1", {"b": (1, None)})
    assert family(a=-1, b=2).hazard(0) == pytest.approx(3)
    for values, words in (
        ((1.01, 2), "a must be less than 1"),
        ((0, 1), "b must be greater than 1"),
    ):
        with pytest.raises(core.InputError, match=words):
            family(*values)


@pytest.mark.parametrize(
    ("conditions", "ends"),
    [("0 < a < 1e-15", (0, 1e-15)), ("a < 1, a real", (-np.inf, 1)), ("0 >= a", (-np.inf, 0))],
)
def test_each_condition_counts(conditions, ends):
    assert core.family_from_formula(f"h(t) = a^2; {conditions}").bounds_of("a").ends == ends


def test_values_that_give_no_lifetime_are_refused_with_the_age():
    family = core.family_from_formula("h(t) = 1 - a*t + t^2")
    assert core.classify(family(1)).shape == "bathtub"
    with pytest.raises(core.CannotTell, match=r"a = 2\.5, .* negative from t = 0\.5"):
        family(2.5)


def test_a_member_is_a_value():
    text = "H(t) = lambda * t^2"
    member = core.family_from_formula(text)(**{"lambda": 3})
    assert pickle.loads(pickle.dumps(member)) == member == core.family_from_formula(text)(3)
    assert member != core.family_from_formula(text)(4)
