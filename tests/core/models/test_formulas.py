import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import core

T = np.array([0.3, 2.0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3t^2", 3 * T**2),
        ("h(t) = 3 × T**2", 3 * T**2),
        ("λ(x) = 3X²", 3 * T**2),
        ("2(t+1)(t+2)", 2 * (T + 1) * (T + 2)),
        ("LN(1+t) + Log(1 + t)", 2 * np.log1p(T)),
        ("1 + te^{-t}", 1 + T * np.exp(-T)),
        ("2exp(t)", 2 * np.exp(T)),
        ("2e-1t", 0.2 * T),
        ("2^t^2", 2 ** (T**2)),
        ("exp(-t^2) + 1", np.exp(-(T**2)) + 1),
        ("t^-0.5", T**-0.5),
        ("8/4/2 + 5-2-1", 3 + 0 * T),
        ("√t + |t − 1|", np.sqrt(T) + abs(T - 1)),
        ("max(1, t) + pi", np.maximum(1, T) + np.pi),
        ("(t - 5)^2", (T - 5) ** 2),
        ("exp(t)/(1+exp(t))", 1 / (1 + np.exp(-T))),
    ],
)
def test_reads_what_people_type(text, expected):
    assert_allclose(core.from_formula(text).hazard(T), expected)


def test_latex_keeps_the_brackets_that_matter():
    latex = core.from_formula("9 - (1 - t)^2/(1 + t^2) + 2*3").latex
    assert latex == r"9 - \frac{\left(1 - t\right)^{2}}{1 + t^{2}} + 2 \cdot 3"


@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("t^-2 / (exp(1/t) - 1)", core.InverseExponential(1)),
        ("0.1 t^-0.9", core.Weibull(0.1, 1)),
        ("3e-27 t^2", core.Weibull(3, 1e9)),
        ("t / (1 + t)", core.Gamma(2, 1)),
    ],
)
def test_a_typed_family_matches_the_family(text, model):
    typed, shares = core.from_formula(text), [0.05, 0.5, 0.95]
    assert_allclose(typed.quantile(shares), model.quantile(shares), rtol=1e-8)
    assert_allclose(core.mean_life(typed), core.mean_life(model), rtol=1e-7)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2 - t", "negative from t = 2"),
        ("ln(t)", "negative from t = 0 to t = 1"),
        ("(t-5)^2 - 1e-6", "negative from t = 4.999"),
        ("sqrt(3 - t)", "undefined from t = 3"),
        ("1/(t-7)^2", "infinite at t = 7"),
        ("1/t", "not integrable at t = 0"),
        ("9^9^9^9", "infinite"),
        ("0", "is 0"),
        ("a*t", "unknown name 'a'"),
        ("__import__('os')", "unknown name"),
        ("t.real", "unknown name"),
        ("0,5t", "with a point"),
        ("1/2t", "brackets"),
        ("e^-2t", "brackets"),
        ("(1 + t", r"needs '\)'"),
        ("2 3", "operator"),
        ("", "empty"),
        ("t+" * 200 + "t", "too long"),
        ("(" * 40 + "t" + ")" * 40, "nested"),
    ],
)
def test_refusals_name_the_cause(text, words):
    with pytest.raises(core.InputError, match=words):
        core.from_formula(text)


PIECES = [
    *[
        "t",
        "t",
        "x",
        "0",
        "1",
        "2.5",
        "1e300",
        "e",
        "+",
        "-",
        "*",
        "/",
        "^",
        "(",
        ")",
        "(",
        ")",
        ",",
        "|",
        "exp(",
        "ln(",
        "sqrt(",
        "sin(",
        "tan(",
        "max(",
        "gamma(",
    ],
    " ",
]
formulas = st.recursive(
    st.sampled_from(["t", "t", "0", "1", "2.5", "1e-9", "1e300"]),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds(
            "{}({})".format, st.sampled_from(["exp", "ln", "sqrt", "sin", "abs", "gamma"]), inner
        )
    ),
    max_leaves=6,
)


@settings(max_examples=400)
@given(
    st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | formulas
)
@pytest.mark.slow
def test_any_text_gives_a_lifetime_or_an_input_error(text):
    try:
        survival = core.from_formula(text).survival([0.5, 2])
    except core.InputError:
        return
    assert 1 >= survival[0] >= survival[1] >= 0


@pytest.mark.parametrize(("age", "width"), [(8760, 5), (8760, 0.5), (3, 0.001), (40_000, 4)])
def test_a_narrow_spike_is_found_whatever_else_is_asked(age, width):
    model = core.from_formula(f"0.0001 + {0.2 / width} exp(-((t - {age}) / {width})^2)")
    expected = 0.0001 * 50_000 + 0.2 * np.sqrt(np.pi)
    assert model.cumulative_hazard(50_000) == pytest.approx(expected, rel=1e-9)
    assert core.classify(model).shape == "hump"
    assert core.classify(model).turning_points[0] == pytest.approx(age, abs=width)


def test_a_narrow_spike_in_a_weight_is_found():
    weight = core.weight_from_formula("1 + 1000 exp(-((t - 2) / 0.001)^2)")
    mean = core.weighted_means(core.Weibull(2, 1), 5, weight).arithmetic
    assert mean == pytest.approx((25 + 4 * np.sqrt(np.pi)) / (5 + np.sqrt(np.pi)), rel=1e-9)


@pytest.mark.slow
def test_a_seasonal_hazard_is_exact_over_its_life_unless_work_is_limited():
    model, t = core.from_formula("0.01*(1+0.5*sin(2*pi*t))"), np.array([1e-3, 7.7, 300.2, 9000.4])
    exact = 0.01 * (t + np.sin(np.pi * t) ** 2 / (2 * np.pi))
    assert np.allclose(model.cumulative_hazard(t), exact, rtol=1e-10, atol=0)
    assert core.classify(model, brief=True).shape == "roller-coaster"
    with pytest.raises(core.TooMuchWork), core.work_limit(1000):
        core.weighted_means(model, t)


@pytest.mark.parametrize("level", [1, 0.01])
@pytest.mark.slow
def test_a_seasonal_hazard_with_kinks_matches_its_closed_form(level):
    model, t = core.from_formula(f"{level}*abs(sin(t))"), np.linspace(0.01, 60 / level, 997)
    halves, rest = np.divmod(t, np.pi)
    exact = level * (2 * halves + 1 - np.cos(rest))
    misses = np.abs(model.cumulative_hazard(t) / exact - 1)
    assert core.classify(model, brief=True).shape == "roller-coaster"
    assert misses[t < 500].max() < 1e-7
    assert misses.max() < 1e-5
