"""Maps against published regions, and against `classify` point by point."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import core

typed = core.family_from_formula
GRID = np.arange(1, 26) / 5


@pytest.mark.parametrize(
    ("family", "names", "rest"),
    [
        (typed("F(t) = (1 - exp(-(t/s)^b))^c"), "bc", {"s": 1e-9}),
        (typed("f(t) = b t^(b*c - 1) exp(-t^b) / gamma(c)"), "bc", {}),
        (typed("Q(u) = 1e9 * (-ln(1 - u^(1/c)))^(1/b)"), "bc", {}),
        (stats.exponweib, "ca", {"scale": 1}),
    ],
)
def test_the_regions_of_mudholkar_and_srivastava_and_of_glaser(family, names, rest):
    found = core.class_map(family, **dict.fromkeys(names, GRID), **rest)
    b, c = found.points.values()
    late, early = np.sign(b - 1), np.sign((b * c).round(9) - 1)
    expected = np.select(
        [
            (late == 0) & (early == 0),
            (late >= 0) & (early >= 0),
            (late <= 0) & (early <= 0),
            late > 0,
        ],
        ["constant", "increasing", "decreasing", "bathtub"],
        "hump",
    )
    assert found.shapes == expected.tolist()
    assert found.to_frame().IFR.tolist() == ((late >= 0) & (early >= 0)).tolist()


@pytest.mark.parametrize("text", ["H(t) = a t^b exp(c*t)", "h(t) = a (b + c*t) t^(b - 1) exp(c*t)"])
def test_the_modified_weibull_is_a_bathtub_below_one_even_if_it_turns_very_late(text):
    found = core.class_map(typed(text), a=30, b=GRID / 2, c=np.geomspace(1e-4, 10, 6)).to_frame()
    assert found["shape"].tolist() == np.where(found.b < 1, "bathtub", "increasing").tolist()


def test_a_turn_past_the_last_age_is_undecided_and_not_a_fall():
    found = core.class_map(typed("H(t) = a t^0.5 exp(c*t)"), a=1e4, c=[1e-5]).to_frame()
    assert found["shape"][0] == "undecided"
    assert found.DFR.isna()[0]


def test_values_that_give_no_lifetime_are_marked():
    found = core.class_map(typed("h(t) = 1 - a*t + t^2"), a=[-1, 1, 1.9, 2.1, 3])
    assert [shape == "not a lifetime" for shape in found.shapes] == [1, 0, 0, 1, 1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "values"),
    [
        (typed("h(t) = a*t + b/(1 + t)"), {"a": [0.05, 0.4, 2], "b": [0.5, 1.2, 4]}),
        (typed("S(t) = a / (exp(t^b) - 1 + a)"), {"a": [0.1, 8], "b": [0.8, 1.3]}),
        (typed("H(t) = max(0, t - m)^b"), {"m": [2], "b": [0.5, 2]}),
        (core.Lognormal, {"mu": 0, "sigma": [0.1, 1, 2.6]}),
        (core.Loglogistic, {"shape": [0.5, 1.2, 4], "scale": 3}),
        (core.Kies, {"a": 1, "b": 2, "lam": 1, "beta": [0.5, 2]}),
    ],
)
def test_what_the_map_decides_is_what_classify_says(family, values):
    found = core.class_map(family, **values)
    frame, decided = found.to_frame(), 0
    for row in frame.index:
        member = family(**found.held, **{name: each[row] for name, each in found.points.items()})
        classes = core.classify(member)
        assert frame["shape"][row] == classes.shape
        for name in frame.columns[len(found.axes) + 1 :]:
            if classes[name].decided and not pd.isna(frame[name][row]):
                assert frame[name][row] == classes[name].holds, (member, name)
                decided += 1
    assert decided >= 14 * len(frame)


def test_a_parameter_called_shape_keeps_its_own_column_and_progress_is_told():
    shares = []
    found = core.class_map(core.Weibull, shape=GRID, scale=GRID, progress=shares.append)
    frame = found.to_frame()
    assert frame.IFR.tolist() == (frame["shape parameter"] >= 1).tolist()
    assert 0 < shares[0] < shares[-1] == 1
    assert core.chart(found).to_dict()["title"] == "The hazard’s shape"


@pytest.mark.parametrize(
    ("values", "words"),
    [({"shape": [1]}, "each parameter"), ({"shape": 1, "scale": 1}, "as lists")],
)
def test_a_wrong_call_is_told_why(values, words):
    with pytest.raises(core.InputError, match=words):
        core.class_map(core.Weibull, **values)


@pytest.mark.parametrize(
    ("family", "values"),
    [
        (stats.gengamma, {"a": [5], "c": [0.95], "scale": 1}),
        (typed("f(t) = c t^(c*a - 1) exp(-t^c) / gamma(a)"), {"a": [5], "c": [0.95]}),
        (stats.fatiguelife, {"c": [0.2, 0.35], "scale": 1}),
    ],
)
def test_a_density_is_followed_to_a_turn_where_almost_none_survive(family, values):
    assert set(core.class_map(family, **values).shapes) == {"hump"}
