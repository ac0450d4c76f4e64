import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import core
from core.aging.classes import implications
from core.aging.systems import lemma_curve
from tests.support import from_zero, lifetimes, weights

RELATIVE = ("IFR", "DFR", "IAI", "DAI", "IFRR", "DFRR")


def held(model, names=RELATIVE):
    classes = core.classify(model)
    return " ".join(name for name in names if classes[name].holds)


@pytest.mark.parametrize(
    "model",
    [
        *(core.Exponential(rate) for rate in (1e-9, 1, 1e9)),
        core.Gamma(1, 3),
        core.from_formula("2"),
        core.from_scipy(stats.expon(scale=7)),
        core.order_statistic(core.Exponential(1), 1, 1000),
        core.mixture([core.Exponential(2), core.Weibull(1, 0.5)], [0.3, 0.7]),
    ],
)
def test_the_exponential_is_in_every_class(model):
    classes = core.classify(model, lambda t: t**2)
    assert len(classes) == 22
    assert all(verdict.holds for verdict in classes.values())


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (core.Weibull(1.001, 1e9), "IFR IAI DAI IFRR DFRR"),
        (core.Weibull(0.999, 1e-9), "DFR IAI DAI IFRR DFRR"),
        (core.Gompertz(1, 1), "IFR IAI IFRR"),
        (core.Makeham(1, 2, 2), "IFR IAI IFRR"),
        (core.Pareto(2, 3), "DFR DAI IFRR DFRR"),
        (core.Lomax(2, 1), "DFR DAI DFRR"),
        (core.Loglogistic(3, 1), "DAI DFRR"),
        (core.Burr(2, 3), "DAI DFRR"),
        (core.InverseExponential(1), "DAI DFRR"),
        (core.from_formula("exp(sqrt(t))"), "IFR IAI IFRR"),
        (core.Uniform(0, 2), "IFR IAI IFRR"),
        (core.Uniform(1, 2), "IFR IFRR"),
        (core.Gamma(2, 1), "IFR DAI DFRR"),
        (core.from_formula("t^-0.5 + t^-0.25"), "DFR IAI IFRR"),
        (core.order_statistic(core.Gompertz(1, 1), 2, 3), "IFR"),
    ],
)
def test_table_1_and_the_papers_examples(model, expected):
    assert held(model) == expected


@pytest.mark.parametrize(
    ("model", "shape", "turn"),
    [
        (core.Loglogistic(3, 1e9), "hump", 1e9 * 2 ** (1 / 3)),
        (core.Chen(1, 0.25), "bathtub", 3**4),
        (core.from_formula("1 + (t - 2)^2"), "bathtub", 2),
    ],
)
def test_shape_and_turning_point_match_closed_forms(model, shape, turn):
    classes = core.classify(model)
    assert (classes.shape, classes.turning_points) == (shape, pytest.approx((turn,), rel=1e-7))


CHAINS = [
    ["IFR", "Iw-AFR", "Iw-GFR", "Iw-HFR"],
    ["DFR", "Dw-HFR", "Dw-GFR", "Dw-AFR"],
    ["IFR", "IFRA", "NBU"],
    ["DFR", "DFRA", "NWU"],
    ["IFR", "DMRL"],
    ["DFR", "IMRL"],
]


@given(lifetimes, weights)
def test_inclusions_of_theorems_4_3_and_4_4_and_the_classical_ones(model, weight):
    classes = core.classify(model, weight)
    for chain in CHAINS:
        for inner, outer in itertools.pairwise(chain):
            assert classes[outer].holds or not classes[inner].holds, (inner, outer)


@given(from_zero)
def test_each_witness_shows_its_failure(model):
    classes = core.classify(model)
    curves = {
        ("IFR", "DFR"): model.hazard,
        ("IFRA", "DFRA"): lambda t: model.cumulative_hazard(t) / t,
        ("IAI", "DAI"): lambda t: core.aging_intensity(model, t),
        ("IFRR", "DFRR"): lambda t: core.hazard_elasticity(model, t),
        ("IMRL", "DMRL"): lambda t: core.mean_residual_life(model, t),
    }
    for names, curve in curves.items():
        for name, sign in zip(names, (1, -1), strict=True):
            if witness := classes[name].witness:
                earlier, later = curve(np.array(witness))
                assert witness[0] < witness[1]
                assert sign * (later - earlier) < 0, name
            else:
                assert classes[name].holds or classes[name].note
    if witness := classes["NBU"].witness:
        assert model.cumulative_hazard(sum(witness)) < model.cumulative_hazard(witness).sum()


@given(lifetimes)
def test_propositions_2_3_and_2_6(model):
    for implication in implications(model, core.classify(model)):
        assert implication.concluded or not implication.applies, implication


def test_log_convexity_is_sufficient_but_not_necessary():
    assert core.classify(core.Uniform(0, 1)).log_convex
    assert not core.classify(core.from_formula("exp(sqrt(t))")).log_convex
    assert not core.classify(core.Lomax(1, 1)).log_concave


@given(from_zero, st.sampled_from([(1, 6), (2, 3), (2, 4), (5, 5), (17, 40), (500, 1000)]))
@pytest.mark.slow
def test_theorem_3_2_keeps_dfrr_and_the_minimum_keeps_both(model, ranks):
    parent, system = (
        held(m, ("IFRR", "DFRR")) for m in (model, core.order_statistic(model, *ranks))
    )
    assert "DFRR" in system or "DFRR" not in parent
    assert system == parent or ranks[0] > 1


def test_lemma_3_1_increases_and_matches_its_closed_form_for_two_in_parallel():
    p = np.linspace(0.01, 0.99, 99)
    assert lemma_curve(p, 2, 2) == pytest.approx(-p * np.log(p) / ((1 - p) * (2 - p)))
    for k, n in ((2, 4), (7, 9), (500, 1000)):
        assert (np.diff(lemma_curve(p, k, n)) > 0).all()


def test_fewest_parts_matches_a_hand_count():
    # Two of three at 0.9 give 0.972, and two of four 0.9963.
    assert [core.fewest_parts(0.9, 2, target) for target in (0.81, 0.97, 0.98)] == [2, 3, 4]
    assert core.fewest_parts(1e-4, 2, 0.9) is None


@pytest.mark.parametrize(
    ("model", "shape", "turn"),
    [
        (core.Lognormal(0, 0.02), "hump", np.e),
        (core.Burr(2, 1e4), "hump", 1),
        (core.Chen(1000, 0.2), "bathtub", 4**5),
        (core.Kies(0, 1, 1e4, 0.5), "bathtub", 0.25),
        (core.AdditiveWeibull(1, 0.5, 1e-20, 3), "bathtub", (0.25e20 / 6) ** 0.4),
    ],
)
def test_a_turn_known_in_closed_form_counts_however_late_it_is(model, shape, turn):
    found = core.classify(model)
    assert (found.shape, found.turning_points[0]) == (shape, pytest.approx(turn, rel=1e-3))
    assert not any(
        found[name].holds for name in ("IFR", "DFR", "IFRA", "DFRA", "NBU", "NWU", "DMRL")
    )


@pytest.mark.parametrize(
    ("model", "shape"),
    [
        (core.Lognormal(0, 12), "hump"),
        (core.Lognormal(0, 30), "hump"),
        (core.Chen(1, 0.995), "bathtub"),
        (core.Chen(1, 0.03), "bathtub"),
    ],
)
def test_a_turn_beyond_floating_point_still_rules_out_the_monotone_classes(model, shape):
    found = core.classify(model)
    assert found.shape == core.classify(model, brief=True).shape == shape
    for name in ("IFR", "DFR", "IFRA", "DFRA", "NBU", "NWU", "DMRL", "IMRL"):
        assert not found[name].holds, name


@pytest.mark.parametrize("model", [core.Gamma(2, 1), core.Lognormal(0, 1), core.Kies(1, 3, 1, 0.5)])
def test_brief_gives_the_first_eight_classes(model):
    brief, full = core.classify(model, brief=True), core.classify(model)
    assert list(brief.items()) == list(full.items())[:8]
    assert (full["IFRA"].holds, full["DFRA"].holds) == (full["Iw-AFR"].holds, full["Dw-AFR"].holds)


def test_each_of_many_turns_is_refined_to_its_closed_form():
    found = core.classify(core.from_formula("0.5 + 0.25 sin(t)"), brief=True).turning_points
    assert found[:10] == pytest.approx(np.pi * (np.arange(10) + 0.5), rel=1e-7)
