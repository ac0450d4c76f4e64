import numpy as np
import pytest
from hypothesis import given, settings

import core
from tests.support import lifetimes

SWAPPED = {"<=": ">=", ">=": "<="}


def relations(x, y):
    return {name: order.relation for name, order in core.compare_models(x, y).items()}


def test_a_longer_scale_is_larger_in_every_order_but_aging_intensity():
    expected = dict.fromkeys(["ST", "HR", "RHR", "MRL", "LR"], "<=") | {"AI": "="}
    assert relations(core.Weibull(2, 1), core.Weibull(2, 1.001)) == expected


def test_one_law_written_two_ways_is_equal():
    assert set(relations(core.Gamma(2, 1), core.from_formula("t/(1+t)")).values()) == {"="}


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_crossings_match_closed_forms(unit):
    orders = core.compare_models(core.Exponential(0.5 / unit), core.Weibull(3, unit))
    roots = np.roots([-3, 0, 0.5, 2])
    expected = {"ST": 0.5**0.5, "HR": 6**-0.5, "LR": roots[np.isreal(roots)].real[0]}
    for name, time in expected.items():
        assert orders[name].relation == "crossing"
        assert orders[name].crossings == pytest.approx((time * unit,), rel=1e-8, abs=0)
    assert orders["AI"].relation == ">="


def test_supports_that_differ():
    assert relations(core.Uniform(0, 1), core.Uniform(2, 3))["LR"] == "<="
    assert relations(core.Pareto(2, 1), core.Pareto(2, 2))["RHR"] == "<="
    orders = core.compare_models(core.Uniform(0, 3), core.Uniform(1, 2))
    assert orders["ST"].crossings == pytest.approx((1.5,))


@settings(max_examples=150)
@given(lifetimes, lifetimes)
@pytest.mark.slow
def test_implications_and_symmetry(x, y):
    forward, backward = relations(x, y), relations(y, x)
    assert backward == {name: SWAPPED.get(value, value) for name, value in forward.items()}
    for stronger, weaker in [
        ("LR", "HR"),
        ("HR", "ST"),
        ("HR", "MRL"),
        ("LR", "RHR"),
        ("RHR", "ST"),
    ]:
        if forward[stronger] != "crossing":
            assert forward[weaker] in (forward[stronger], "=", "undefined"), (stronger, weaker)


def test_survival_order_alone_finds_where_two_weibulls_cross():
    order = core.survival_order(core.Weibull(1, 1), core.Weibull(3, 2))
    assert (order.relation, order.crossings) == ("crossing", pytest.approx([8**0.5]))
