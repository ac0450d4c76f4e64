"""Interactions, adjusted rankings and stresses: the findings, and the views that they link to."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import core
from core.inference.factors.interactions import AtLevel, Interaction
from core.wording.batches import NOT_ALLOWED_FOR
from core.wording.interactions import say_interaction
from core.wording.words import UNITS
from tests.core.inference.test_batches import lots, repairs_in_lots
from tests.pages.harness import check_result, results
from tests.support import REFERENCE

STUDIES = REFERENCE / "studies"
R = json.loads((STUDIES / "expected.json").read_text("utf-8"))


def waters(seed=0, size=400):
    """A lasts 1.65 times as long in salt water, and B in fresh."""
    generator = np.random.default_rng(seed)
    first, salt = generator.random((2, size)) < 0.5
    hours = np.where(first == salt, 165, 100) * generator.weibull(2, size)
    columns = {"design": np.where(first, "A", "B"), "water": np.where(salt, "salt", "fresh")}
    return pd.DataFrame(columns | {"hours": hours})


def suppliers():
    """Alpha is the best, and works mostly offshore, where lives are short."""
    generator = np.random.default_rng(1)
    supplier = np.repeat(["Alpha", "Bravo", "Cobalt", "Delta"], 100)
    offshore = generator.random(400) < np.where(supplier == "Alpha", 0.85, 0.15)
    scale = pd.Series(supplier).map({"Alpha": 150, "Bravo": 100, "Cobalt": 70, "Delta": 100})
    hours = scale * np.where(offshore, 0.3, 1) * generator.weibull(2, 400)
    sites = np.where(offshore, "offshore", "inland")
    return pd.DataFrame({"supplier": supplier, "site": sites, "hours": hours})


def fatigue():
    generator = np.random.default_rng(2)
    stress = generator.uniform(150, 450, 200).round()
    cycles = 1e5 * (stress / 300) ** -7 * generator.weibull(3, 200)
    return pd.DataFrame(
        {"stress (MPa)": stress, "cycles": np.minimum(cycles, 2e6).round(), "failed": cycles < 2e6}
    )


def views(rows, page, **settings):
    return results(upload=rows.to_csv(index=False), pages=[page], **settings)


def test_an_interaction_whose_sizes_cannot_be_told_gives_the_comparison_once():
    far_apart = {"A": core.Ratio(0, 0, 1e-5)}
    levels = [AtLevel(value, far_apart, {}) for value in ("fresh", "salt")]
    found = Interaction("design", "water", "B", core.Significance(9, 0.003), levels)
    said = say_interaction(found, UNITS)
    assert "the data cannot tell how" in said
    assert "With water = fresh or salt, design A lasts longer" in said


def test_a_crossing_interaction_leads_with_the_right_design_in_each_water():
    found = core.findings(waters())
    first = found[0]
    assert (first.topic, first.status) == ("interaction", "found")
    assert first.text.startswith("It depends on water. With water = fresh, design B lasts longer")
    assert "With water = salt, design A lasts longer" in first.text
    for level in first.numbers["levels"]:
        ((design, ratio),) = level["life_ratios"].items()
        truth = 1.65 if (design == "A") == (level["value"] == "salt") else 1 / 1.65
        assert ratio["lower"] < truth < ratio["upper"] < 1.4 * truth
    assert found["groups"].text.endswith("only an average, since it depends on water.")
    for page, tab in (("factors", "effects"), ("two_designs", "verdict")):
        assert views(waters(), page, tab=tab)[page, tab].answer == first.markdown


def test_two_factors_that_only_stretch_life_do_not_interact():
    generator = np.random.default_rng(3)
    rows = waters(size=6000)
    logs = 1.5 * (rows.design == "A") + 2 * (rows.water == "salt")
    rows["hours"] = np.exp(logs + generator.normal(size=6000))
    sample = core.read_frame(rows).pooled()
    assert core.fit_cox(sample, interactions=[("design", "water")]).test("design:water").rejects()
    assert core.find_interaction(core.weigh_factors(sample), "design") is None


def test_designs_are_compared_only_where_both_were_tried():
    generator = np.random.default_rng(4)
    new = np.arange(600) % 2
    salt = generator.uniform(0, 10, 600) + 4 * new
    hours = np.exp(0.3 * new * (salt - 7)) * generator.weibull(2, 600)
    sample = core.Sample(hours, factors={"design": np.where(new, "B", "A"), "salt": salt})
    low, high = core.find_interaction(core.weigh_factors(sample), "design").levels
    assert 4 < low.value < 7 < high.value < 10


def test_the_best_supplier_is_ranked_first_though_it_works_offshore():
    found = core.findings(suppliers(), known="site")["groups"]
    assert found.text.startswith("Alpha ranks first, and Cobalt last.")
    assert "without that, Alpha" not in found.text
    ratio = found.numbers["hazard_ratios"]["Alpha"]
    assert ratio["lower"] < (70 / 150) ** 2 < ratio["upper"]
    assert ["Bravo", "Delta"] not in found.numbers["clear_wins"]
    view = views(suppliers(), "two_designs", tab="groups", known="site")["two_designs", "groups"]
    assert view.answer.startswith(found.markdown)


@pytest.mark.parametrize("case", R["stress"], ids=lambda case: case["file"])
def test_each_supplier_gets_the_b10_of_r_in_the_finding_and_in_both_views(case):
    rows = pd.read_csv(STUDIES / case["file"])
    found = core.findings(rows, use=[55, 16])["stress"].numbers
    assert found["stresses"] == ["celsius", "volts"]
    assert {k: v["estimate"] for k, v in found["b10_by_design"].items()} == pytest.approx(
        case["b10"]
    )
    b10 = case["b10"][found["design"]]
    size = f"**{round(b10, -2) if b10 > 1e4 else b10:,.0f}**"
    for page, tab in (("factors", "stress"), ("factors", "life")):
        assert size in views(rows, page, tab=tab, use=55, use2=16)[page, tab].answer


def test_one_stress_for_each_specimen_gives_an_s_n_curve_with_its_slope():
    found = core.findings(fatigue())["stress"]
    (slope,) = found.numbers["slopes"]
    assert slope["estimate"] == pytest.approx(-7, abs=0.5)
    assert f"The slope of the S-N curve is {-slope['estimate']:.2g}" in found.text
    runouts = next(curve for curve in found.picture.curves if curve.label == "Run-out")
    assert set(runouts.x) == {2e6}
    view = views(fatigue(), "factors", tab="stress")["factors", "stress"]
    strength = 300 * (2e6 / 1e5 / (-np.log(0.9)) ** (1 / 3)) ** (-1 / 7)
    told = view.more[0].markdown
    assert told.startswith("90% survive to 2,000,000 cycles at **")
    assert float(told.split("**")[1].split()[0]) == pytest.approx(strength, rel=0.05)


def test_the_mild_end_is_the_cool_one_even_if_life_rises_with_heat():
    heat = np.repeat([40, 60, 80], 20)
    rows = pd.DataFrame(
        {"celsius": heat, "hours": heat**2 * np.random.default_rng(0).weibull(2, 60)}
    )
    found = core.findings(rows)["stress"]
    assert found.numbers["at"] == [40]
    assert "Life rises with celsius" in found.text


@pytest.mark.parametrize("name", ["Cure temperature", "Aging treatment temperature (℃)"])
def test_the_temperature_of_a_treatment_is_not_the_stress_of_the_test(name):
    rows = pd.read_csv(STUDIES / "two_suppliers.csv").drop(columns="supplier")
    rows.insert(0, name, np.resize([150, 170, 190, 210, 230], len(rows)))
    assert [each.name for each in core.read_frame(rows).all_stresses] == ["celsius", "volts"]


def test_a_stated_stress_needs_no_telling_name_and_an_impossible_use_is_refused():
    rows = pd.read_csv(STUDIES / "measured_temperatures.csv")
    rows = rows.rename(columns={"celsius": "T", "volts": "V"})
    data = core.read_frame(rows, stress=["T", "V"])
    energy = core.findings(data)["stress"].numbers["slopes"][0]["estimate"]
    assert energy == pytest.approx(R["stress"][1]["activation_energy"], rel=1e-4)
    with pytest.raises(core.InputError, match="stress in use is not possible"):
        core.findings(data, use=[55, 0])


def test_a_view_that_ignores_unlike_batches_says_so():
    found = views(lots(4), "two_designs")
    assert NOT_ALLOWED_FOR not in found["two_designs", "verdict"].warnings
    assert NOT_ALLOWED_FOR in found["two_designs", "curves"].warnings


@pytest.mark.slow
@pytest.mark.parametrize(
    "make", [waters, suppliers, fatigue, lambda: lots(4), lambda: lots(4, 3, 1)]
)
def test_every_view_takes_each_kind_of_study(make):
    for page in ("start", "two_designs", "factors"):
        for where, found in views(make(), page).items():
            check_result(found, where)


def test_adjusted_pairs_allow_for_how_many_there_are():
    found = core.rank_adjusted(core.read_frame(suppliers()).pooled(), "supplier", ["site"])
    alone = {
        pair: found.regression.test_levels("supplier", *pair).pvalue for pair in found.pair_pvalues
    }
    # Among four designs that differ, at most three pairs can be equal.
    fourth = sorted(alone, key=alone.get)[3]
    assert found.pair_pvalues[fourth] >= 3 * alone[fourth] * (1 - 1e-9)


def test_a_design_that_was_tried_in_one_water_does_not_hide_the_interaction_of_the_others():
    rows = waters()
    third = rows[rows.water == "salt"].head(40).assign(design="C")
    first = core.findings(pd.concat([rows, third], ignore_index=True), known="water")[0]
    assert first.text.startswith("It depends on water.")
    assert all("C" not in level["life_ratios"] for level in first.numbers["levels"])


def test_a_stress_that_goes_with_the_lot_gets_no_life_at_use():
    generator = np.random.default_rng(5)
    celsius = np.repeat([85, 125], 30)
    hours = np.exp(7000 / (celsius + 273.15) - 12) * generator.weibull(2, 60)
    rows = pd.DataFrame({"celsius": celsius, "lot": np.repeat(["x", "y"], 30), "hours": hours})
    data = core.read_frame(rows, batch="lot")
    assert not any("b10" in each.numbers for each in core.findings(data) if each.topic == "stress")
    assert any("cannot be told apart" in each.text for each in core.findings(data))


def staircase():
    generator, stress, rows = np.random.default_rng(6), 300, []
    for strength in 310 * generator.weibull(25, 40):
        rows.append((stress, 10**7, int(strength < stress)))
        stress += -10 if strength < stress else 10
    return pd.DataFrame(rows, columns=["stress (MPa)", "cycles", "failed"])


def test_a_staircase_of_passes_and_fails_gives_the_median_of_a_weibull_strength():
    rows = staircase()

    def minus_loglik(point):
        hazard = np.log(2) * (rows["stress (MPa)"] / point[0]) ** point[1]
        return -np.where(rows.failed, np.log(-np.expm1(-hazard)), -hazard).sum()

    expected = optimize.minimize(minus_loglik, [300, 20], method="Nelder-Mead").x[0]
    found = core.findings(rows)
    strength = found["stress"].numbers["median_strength"]
    assert strength["estimate"] == pytest.approx(expected, rel=1e-4)
    assert strength["lower"] < 310 * np.log(2) ** (1 / 25) < strength["upper"]
    assert [each.topic for each in found] == ["stress"]
    view = views(rows, "factors", tab="stress")["factors", "stress"]
    assert view.answer == found["stress"].markdown
    check_result(view, "staircase")


def test_a_staircase_is_read_with_a_warning_that_names_its_one_time():
    (warning,) = core.read_frame(staircase()).reading.warnings
    assert str(warning).startswith("Every row has the same time")


def test_the_view_of_fleets_in_lots_says_what_allows_for_them():
    view = views(repairs_in_lots(1), "repairs", tab="fleets")["repairs", "fleets"]
    assert view.answer.startswith("**The data cannot tell")
    assert view.reading.endswith("allows for the batches (lot), but the bands do not.")
    assert NOT_ALLOWED_FOR not in view.warnings


@pytest.mark.parametrize(
    ("failures", "words"),
    [
        ([17, 10, 2], "Life rises with"),
        ([0, 2, 6], ", by extrapolation."),
        ([5, 5, 5], "No stress near those tested lets 50% survive."),
    ],
)
def test_passes_and_fails_that_are_odd_get_a_warning(failures, words):
    rows = pd.DataFrame({"celsius": np.repeat([85, 105, 125], 20), "hours": 1000})
    rows["failed"] = (np.arange(20) < np.array(failures)[:, None]).ravel().astype(int)
    assert words in core.findings(rows)["stress"].text


def test_a_staircase_of_two_alloys_says_that_it_takes_them_together():
    rows = pd.concat([staircase().assign(alloy=name) for name in "AB"], ignore_index=True)
    assert "This ignores alloy" in core.findings(rows)["stress"].text
