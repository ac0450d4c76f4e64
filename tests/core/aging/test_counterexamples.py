"""The four widest classes, the theorems, and the search for counterexamples."""

from dataclasses import replace

import numpy as np
import pytest

import core
from core.aging.counterexamples.search import confirmed
from core.wording.theorems import IMPLIES, KEPT


@pytest.mark.parametrize(
    ("model", "holding"),
    [
        (core.Weibull(2, 1), {"NBUE", "DRHR", "IMIT"}),
        (core.Lomax(3, 1), {"NWUE", "DRHR", "IMIT"}),
        # Its mean residual life starts with the slope -1, and later grows without bound.
        (core.Lognormal(0, 2.6), {"DRHR", "IMIT"}),
        # The hazard steps from 1 to 2 at 1, so the reversed hazard jumps up, but only to 1.16.
        # The mean inactivity time there is 0.58, and the product is under 1.
        (core.from_formula("H(t) = t + max(0, t - 1)"), {"NBUE", "IMIT"}),
        (core.from_formula("H(t) = t + 3*max(0, t - 1)"), {"NBUE"}),
    ],
)
def test_the_widest_classes_where_they_can_be_worked_on_paper(model, holding):
    found = core.classify(model)
    assert {name for name in ("NBUE", "NWUE", "DRHR", "IMIT") if found[name].holds} == holding


def test_a_parallel_pair_loses_ifr_and_the_hazards_are_those_of_the_closed_form():
    found = core.find_counterexample("IFR", operation="parallel")
    ages, (first, second) = np.array(found.witness), found.parts
    failed = [1 - part.survival(ages) for part in found.parts]
    density = first.density(ages) * failed[1] + second.density(ages) * failed[0]
    assert found.values == pytest.approx(density / (1 - failed[0] * failed[1]))
    assert ages[0] < ages[1]
    assert found.values[0] > found.values[1]
    assert all(core.classify(part)["IFR"].holds for part in found.parts)


@pytest.mark.parametrize(
    ("given", "then"), [("IFRA", "IFR"), ("NBU", "IFRA"), ("IAI", "IFRR"), ("IMIT", "DRHR")]
)
def test_a_wider_class_does_not_imply_a_narrower_one(given, then):
    found = core.find_counterexample(given, then)
    classes = core.classify(found.result)
    assert (classes[given].holds, classes[then].holds) == (True, False)


def test_the_second_calculation_rejects_a_witness_that_shows_nothing():
    found = core.find_counterexample("IFR", operation="parallel")
    assert not confirmed(replace(found, values=None, witness=(0.01, 0.02))).found


@pytest.mark.slow
@pytest.mark.parametrize(("name", "operation"), KEPT)
def test_no_theorem_has_a_counterexample(name, operation):
    tries = 8 if operation == "standby" else 35
    found = core.find_counterexample(name, operation=operation, tries=tries, seed=1)
    assert (found.found, found.tried) == (False, tries)


@pytest.mark.slow
@pytest.mark.parametrize(("given", "then"), IMPLIES)
def test_no_implication_has_a_counterexample(given, then):
    assert not core.find_counterexample(given, then, tries=40, seed=1).found


def test_a_search_that_finds_nothing_does_not_claim_a_proof():
    found = core.find_counterexample("DFRR", operation="upper_record", tries=10)
    assert repr(found) == "<No counterexample among 10 tried, which is not a proof>"


@pytest.mark.parametrize("call", [{"given": "ifr"}, {"given": "IFR", "operation": "sum"}])
def test_an_unknown_name_is_told_the_known_ones(call):
    with pytest.raises(core.InputError, match="Choose"):
        core.find_counterexample(**call)
