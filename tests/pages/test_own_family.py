"""A typed family on the pages, its map, and the table of what keeps a class."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import core
from core.aging.counterexamples.candidates import Piecewise
from core.aging.counterexamples.search import confirmed
from core.wording.classes import CLASSES
from core.wording.theorems import KEPT
from pages.content import presets
from pages.content.counterexamples import WEIGHT_POWER, searched
from tests.pages.harness import Visit, check_result, result, results

POWER = "H(t) = a * t^b"
MODIFIED = "H(t) = a * t^b * exp(c*t)"


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def test_a_slider_moves_the_curve_and_its_range_can_be_changed():
    visit = Visit("start", subject="formula", formula=POWER, tab="summary")
    visit.set("Range of b", "1 to 20").set("b", 12.0)
    time, hazard = visit.curve("Hazard", "Hazard")
    assert_allclose(hazard, 12 * time**11, rtol=1e-9)
    assert visit.link["formula.b"] == "12"
    assert visit.run_python()["model"].parameters == {"a": 1, "b": 12}


@pytest.mark.slow
@pytest.mark.parametrize("code", presets.formulas())
def test_each_published_family_loads_with_its_values(code):
    offer = presets.formulas()[code]
    visit = Visit("relative_aging", subject="formula", tab="map")
    visit.set("Or start from a published family", offer["title"]).check_drawn()
    assert visit.link["formula"] == offer["text"]
    assert {name: float(visit.link[f"formula.{name}"]) for name in offer["values"]} == offer[
        "values"
    ]


def test_values_that_are_no_lifetime_are_told_how_far_to_move():
    link = {"subject": "formula", "formula": "h(t) = 1 - a*t + t^2", "formula.a": 3}
    found = result("start", "summary", **link)
    assert "negative from t = 0.382" in found.blocks[0].markdown
    assert "a is from about 0.05 to 2" in found.warnings[0]


def test_it_serves_as_a_second_design_a_part_and_a_truth():
    weibull = "subject=distribution&family=weibull&weibull.shape=2"
    second = {"second_family": "formula", "second_formula": POWER, "second.formula.b": 2}
    curves = result("two_designs", "curves", weibull, **second).shown[0].curves
    assert_allclose(curves[0].y, curves[1].y, rtol=1e-9)
    part = {"part_pump_family": "formula", "part_pump_formula": POWER, "part_pump.formula.b": 2}
    system = result("order_statistics", "structure", structure_pump="pump", mission=0.5, **part)
    assert f"**{np.exp(-0.25):.3f}**" in system.answer
    drawn = {
        "subject": "sample",
        "family": "formula",
        "formula": POWER,
        "formula.b": 3,
        "units": 500,
    }
    assert "wears out" in result("start", "summary", **drawn).answer


@pytest.mark.slow
@pytest.mark.parametrize(
    "link",
    [
        f"subject=formula&formula={MODIFIED}",
        "subject=formula&formula=Q(u) = s * u^a / (1 - u)^b&formula.b=0.3",
        f"subject=aarset&estimate=formula&formula={MODIFIED}",
    ],
)
def test_every_view_answers_for_a_typed_family_and_for_its_fit(link):
    for where, found in results(link).items():
        check_result(found, where)
        assert found.answer, (where, found.blocks)


@pytest.mark.parametrize("settings", [{"tab": "fits"}, {"tab": "summary", "estimate": "formula"}])
def test_a_typed_family_can_be_fitted_to_its_own_sample(settings):
    visit = Visit(
        "start", subject="sample", family="formula", formula=POWER, **settings
    ).check_drawn()
    assert [box.value for box in visit.app.text_input if "Formula" in box.label] == [POWER]


@pytest.mark.slow
def test_a_standby_of_parts_that_are_estimated_from_data_has_limits():
    found = result(
        "order_statistics", "structure", subject="aarset", structure_pump="standby(a, b)"
    )
    assert re.search(r"probability \*\*0\.\d+ \(0\.\d+ to 0\.\d+\)", found.answer)
    assert np.isfinite(found.shown[1].curves[0].lower).all()


def test_a_click_on_the_map_moves_the_point_to_that_shape():
    link = {"subject": "formula", "formula": MODIFIED, "formula.b": 0.5}
    found = result("relative_aging", "map", **link)
    assert "can have a rising hazard or a bathtub" in found.answer
    assert "The marked point has a bathtub" in found.answer
    cells = found.shown[0].data
    assert cells["shape"].eq("bathtub").equals(cells.b < 1 - 1e-9)
    click = found.shown[0].opens[str(cells.index[cells.b > 2][0])]
    assert (
        "marked point has a rising hazard" in result("relative_aging", "map", **link | click).answer
    )


@pytest.mark.slow
def test_on_data_the_map_says_which_shapes_are_allowed_and_gives_the_papers_table():
    found = result("relative_aging", "map", subject="aarset", formula=MODIFIED)
    assert "the data allow only a bathtub" in found.answer
    row = next(row for row in found.more[0].rows if row["Family"] == "Modified Weibull")
    assert (row["Log-likelihood"], row["AIC"]) == pytest.approx((-227.155, 460.31), abs=0.005)
    assert row["Parameters"].startswith("a 0.0624 (")
    fans = result("relative_aging", "map", subject="genfan", mapped="weibull").answer
    assert "a rising hazard" in fans
    assert "a falling hazard" in fans


@pytest.mark.slow
def test_which_family_ranks_the_typed_one_or_says_why_not():
    found = result("start", "fits", subject="aarset", formula="H(t) = (t/r)^a + (t/s)^b")
    assert "fits better than the Makeham" in found.answer
    assert found.more[1].rows[0]["Family"] == "Your family"
    refused = result("start", "fits", subject="aarset", formula="H(t) = a*b*t")
    assert "cannot be told apart" in refused.warnings[0]
    assert "Makeham fits best" in refused.answer


@pytest.mark.parametrize(
    ("given", "then", "said"),
    [
        ("IFR", "NBUE", "**IFR implies NBUE**, by way of DMRL"),
        ("IFRA", "IFR", "**IFRA does not imply IFR.**"),
    ],
)
def test_one_class_implies_another_by_theorems_or_not_by_a_counterexample(given, then, said):
    assert said in result("relative_aging", "classes", witness=given, implies=then).answer


def test_every_cell_has_a_theorem_or_a_search_and_the_classical_rows_are_barlow_and_proschans():
    assert searched().keys() | KEPT.keys() == {(n, o) for n in CLASSES for o in core.OPERATIONS}
    assert not searched().keys() & KEPT.keys()
    assert all(cell.parts or cell.tried >= 200 for cell in searched().values())
    table = result("order_statistics", "classes").shown[0].data
    rows = table.verdict.str[0].groupby(table["class"]).agg("".join)
    assert rows[["IFR", "DFR", "IFRA", "DFRA", "NBU"]].tolist() == [
        "KLKLKLKL",
        "KLLLLKLL",
        "KKKKKLKL",
        "KLLLLKLL",
        "KKKKKLKL",
    ]


LOST = [key if key[0] == "IFR" else slow(*key) for key, cell in searched().items() if cell.parts]


@pytest.mark.parametrize(("name", "operation"), LOST)
def test_each_stored_counterexample_holds_in_mpmath_and_one_click_loads_it(name, operation):
    cell = searched()[name, operation]
    parts = tuple(
        Piecewise(each["formula"], tuple(each["corners"]), each.get("end", np.inf))
        if "formula" in each
        else getattr(core, each["family"])(**each["parameters"])
        for each in cell.parts
    )
    how = core.Operation(operation, **cell.numbers)
    assert confirmed(
        core.Counterexample(name, name, 1, parts, how, witness=cell.witness), WEIGHT_POWER
    )
    click = (
        result("order_statistics", "classes", witness=name).shown[0].opens[f"{name}.{operation}"]
    )
    found = result("order_statistics", "classes", **click)
    assert "In this counterexample" in found.answer
    assert f"{name}, but the result is not" in found.answer
    assert found.shown[1].title == f"Why it is not {name}"
