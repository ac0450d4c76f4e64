import pickle

import mpmath as mp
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
        ("t.real", "cannot be read from '.real'"),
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


LOG_CUMULATIVE = [-200, -60, -20, -8, -1, 1, 3, 6.5, 12]
"""From one failure in 1e87 units to a survival of exp(-160,000)."""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("S(t) = exp(-t^2)", core.Weibull(2, 1)),
        ("F(t) = 1 - exp(-t^2)", core.Weibull(2, 1)),
        ("H(t) = t^2", core.Weibull(2, 1)),
        ("f(t) = 2t exp(-t^2)", core.Weibull(2, 1)),
        ("h(t) = 2t exp(-t^2) / exp(-t^2)", core.Weibull(2, 1)),
        ("R(x) = exp(-x/1e9)", core.Exponential(1e-9)),
        ("f(t) = 3e9 exp(-3e9 t)", core.Exponential(3e9)),
        ("F(t) = 1 - (1 + t + t^2/2) exp(-t)", core.Gamma(3, 1)),
        ("F(t) = 0.5 + 0.5 erf(ln(t)/sqrt(2))", core.Lognormal(0, 1)),
        ("F(t) = t^3/(1 + t^3)", core.Loglogistic(3, 1)),
        ("f(t) = 0.5 (1 + t)^-1.5", core.Lomax(0.5, 1)),
        ("S(t) = exp(1 - exp(t))", core.Gompertz(1, 1)),
        ("S(t) = min(1, t^-2)", core.Pareto(2, 1)),
        ("F(t) = min(1, max(0, t - 1))", core.Uniform(1, 2)),
    ],
)
def test_each_left_side_gives_its_family_into_both_tails(text, model):
    typed, (start, end) = core.from_formula(text), model.support
    t = model.time_at_log_cumulative_hazard(LOG_CUMULATIVE)
    t = t[(t > start * 1.000001) & (t < min(end * 0.999999, 1e290))]
    assert typed.support == model.support
    assert_allclose(typed.log_hazard(t), model.log_hazard(t), rtol=0, atol=1e-8)
    assert_allclose(
        typed.log_cumulative_hazard(t), model.log_cumulative_hazard(t), rtol=0, atol=1e-8
    )
    assert typed.hazard(start) == pytest.approx(model.hazard(start), rel=1e-8)
    assert typed.never_fails == 0
    classes, expected = core.classify(typed, brief=True), core.classify(model, brief=True)
    assert [bool(each) for each in classes.values()] == [bool(each) for each in expected.values()]


@pytest.mark.parametrize(
    ("text", "failed"),
    [
        ("F(t) = (1 - exp(-t^2))^0.3", lambda t: (1 - mp.exp(-(t**2))) ** mp.mpf("0.3")),
        (
            "h(t) = 6t exp(-t^2) (1 - exp(-t^2))^2 / (1 - (1 - exp(-t^2))^3)",
            lambda t: (1 - mp.exp(-(t**2))) ** 3,
        ),
        ("F(t) = (exp(t) - 1)/(exp(t) + 1)", lambda t: mp.tanh(t / 2)),
        ("F(t) = tanh(t/2)", lambda t: mp.tanh(t / 2)),
        ("F(t) = 2 atan(t)/pi", lambda t: 2 * mp.atan(t) / mp.pi),
        ("F(t) = sin(pi/2 * (1 - exp(-t)))", lambda t: mp.cos(mp.pi / 2 * mp.exp(-t))),
        ("S(t) = 1/cosh(t)", lambda t: 1 - mp.sech(t)),
        ("S(t) = 1/gamma(2 + t)", lambda t: 1 - 1 / mp.gamma(2 + t)),
        ("H(t) = log2(1 + sinh(t))", lambda t: 1 - mp.exp(-mp.log(1 + mp.sinh(t), 2))),
        ("S(t) = (1 - exp(-t))/t", lambda t: 1 + mp.expm1(-t) / t),
        (
            "S(t) = (1 + t + t^2/2 + t^3/6 + t^4/24) exp(-t)",
            lambda t: mp.gammainc(5, 0, t, regularized=True),
        ),
    ],
)
def test_formulas_that_cancel_in_floating_point_match_mpmath(text, failed):
    model, times = core.from_formula(text), [1e-5, 0.01, 0.7, 6, 30]
    with mp.workdps(450):
        step = mp.mpf("1e-20")
        cumulative = [[-mp.log1p(-failed(mp.mpf(t) + d)) for d in (0, step)] for t in times]
        hazards = [float((after - before) / step) for before, after in cumulative]
    # Erlang's five terms cancel each other near 0, so there its trend is continued.
    tolerance = 1e-4 if model.computed_range[0] > 0.01 else 1e-6
    assert_allclose(model.hazard(times), hazards, rtol=tolerance)
    assert_allclose(
        model.cumulative_hazard(times), [float(h) for h, _ in cumulative], rtol=tolerance
    )


@pytest.mark.parametrize(
    ("b", "c", "shape"),
    [(2, 3, "increasing"), (2, 0.3, "bathtub"), (0.5, 4, "hump"), (0.5, 1.5, "decreasing")],
)
def test_the_exponentiated_weibull_has_the_shapes_of_mudholkar_and_srivastava(b, c, shape):
    model = core.from_formula(f"F(t) = (1 - exp(-t^{b}))^{c}")
    assert core.classify(model, brief=True).shape == shape


def test_a_survival_function_that_levels_off_has_units_that_never_fail():
    assert core.from_formula("S(t) = 0.3 + 0.7 exp(-t)").never_fails == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("g(t) = t", "left side 'g' is not known"),
        ("s(t) = exp(-t)", "Capital and small letters differ"),
        ("Q(u) = u - 0.5", "quantile function is below 0 or undefined from u = 0"),
        ("Q(u) = u (1.5 - u)", r"quantile function falls from u = 0\.75"),
        ("Q(u) = min(u, 0.5)", r"quantile function is flat from u = 0\.5"),
        ("Q(t) = 1 - exp(-t)", "unknown name 't'"),
        ("1 - F(t) = exp(-t)", "left side"),
        ("S(t) = R(t) = exp(-t)", "more than one '='"),
        ("S(t) = 1 + t", "survival function rises from t = 0 on"),
        ("S(t) = 2 exp(-t)", "survival function is 2 at t = 0"),
        ("S(t) = 1 - t", r"below 0 from t = 1\. .* max\(0"),
        ("S(t) = exp(-t) (0.75 - 0.25 (t - 1)/abs(t - 1))", "jumps near t = 1"),
        ("F(t) = exp(-t)", "distribution function is 1 at t = 0"),
        ("F(t) = t/2", r"above 1 from t = 2\."),
        ("H(t) = 1 + t", "cumulative hazard is 1 at t = 0"),
        ("H(t) = sin(t)", "cumulative hazard falls from t = 1.571"),
        ("f(t) = 2 exp(-t)", "area under the density is 2,"),
        ("f(t) = 1/(1 + t)", "area under the density is infinite"),
        ("f(t) = sin(t)", "density is negative from t = 3.142"),
        ("(2 - t)(1 + exp(-1000t))", "hazard is negative from t = 2"),
    ],
)
def test_a_function_that_is_not_of_the_kind_named_is_refused(text, words):
    with pytest.raises(core.InputError, match=words):
        core.from_formula(text)


@pytest.mark.parametrize("text", ["2t", "S(t) = exp(-t^2)", "f(t) = 2t exp(-t^2)"])
def test_a_typed_lifetime_survives_pickling(text):
    copy = pickle.loads(pickle.dumps(core.from_formula(text)))
    assert_allclose(copy.cumulative_hazard(T), T**2)


def test_a_typed_weight_survives_pickling():
    assert_allclose(pickle.loads(pickle.dumps(core.weight_from_formula("w(t) = 3t")))(T), 3 * T)


@pytest.mark.parametrize(
    ("text", "survival", "times"),
    [
        ("S(t) = exp(t + 1 - exp(t))", lambda t: mp.exp(t + 1 - mp.exp(t)), [0.01, 30, 240, 600]),
        ("S(t) = exp(-t^20)", lambda t: mp.exp(-(t**20)), [0.5, 10, 1e6]),
        (
            "F(t) = sin(pi/2*(1 - exp(-t^2)))",
            lambda t: 1 - mp.sin(mp.pi / 2 * (1 - mp.exp(-(t**2)))),
            [0.01, 1.4, 2.3, 3, 10],
        ),
        (
            "F(t) = 4/pi*atan(1 - exp(-t))",
            lambda t: 1 - 4 / mp.pi * mp.atan(1 - mp.exp(-t)),
            [0.01, 11, 40, 100],
        ),
        ("F(t) = 1 - (1 - min(t, 1)^2)^3", lambda t: (1 - t**2) ** 3, [0.1, 0.99999]),
        ("r(t) = t - sin(t)", lambda t: mp.exp(1 - t**2 / 2 - mp.cos(t)), [1e-9, 0.05, 0.07, 5]),
    ],
)
def test_published_families_keep_their_digits_against_mpmath(text, survival, times):
    with mp.workdps(300):
        expected = [float(-mp.diff(lambda t: mp.log(survival(t)), mp.mpf(t))) for t in times]
    assert core.from_formula(text).hazard(times) == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_jump_at_the_end_of_life_is_refused():
    with pytest.raises(core.InputError, match="jumps at t = 2"):
        core.from_formula("S(t) = exp(-t)*(1 - (t - 2)/abs(t - 2))/2")
