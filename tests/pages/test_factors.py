"""The page Factors, and the adjusted verdict on Two designs."""

import numpy as np
import pandas as pd
import pytest

from tests.pages.harness import Visit, check_result, result, results, texts
from tests.support import R_FACTORS, REFERENCE


def confounded(effect=0.0):
    """Each design mostly at one site, and lives at their quantiles."""
    rows = [
        (design, site, scale * np.exp(effect * (design == "A")) * (-np.log1p(-share)) ** 0.5)
        for design, sizes in (("A", (80, 20)), ("B", (20, 80)))
        for (site, scale), size in zip((("dry", 300), ("wet", 100)), sizes, strict=True)
        for share in (np.arange(size) + 0.5) / size
    ]
    return pd.DataFrame(rows, columns=["design", "climate", "hours"]).to_csv(index=False)


def test_what_matters_names_sizes_and_never_causes():
    found = result("factors", "effects")
    assert "survival time depends on nodes, size and age.**" in found.answer
    assert "With a rise of 5 in nodes, the hazard is 1.5 times as high" in found.answer
    assert "The effect of therapy is not clear" in found.answer
    assert "not linear" in found.warnings[0]
    drawn = found.shown[0].numbers().set_index("effect").estimate
    r = R_FACTORS["standardised"]["rotterdam"]
    assert drawn["therapy: yes against no"] == pytest.approx(r["cox"]["hazard_ratio"])
    alone = result("factors", "effects", factors="1").shown[0].numbers()
    assert alone.estimate.tolist() == pytest.approx([r["crude"]["hazard_ratio"]])


def test_picks_travel_in_the_link_and_end_with_the_subject():
    visit = Visit("factors").set("Factors", ["1", "3"])
    assert visit.link["factors"] == "1,3"
    assert "Pick at least one" in visit.set("Factors", []).warnings[0]
    assert (
        "life depends on volts and celsius" in visit.set("Data or distribution", "capacitor").text
    )


def test_life_at_settings_outside_the_data_is_marked_and_can_be_a_subject():
    found = result("factors", "life", "subject=capacitor&factor.1=150&factor.2=100")
    same = result("factors", "stress", "subject=capacitor&use=150&use2=100")
    assert "the B10 is **4,180 hours**" in found.answer
    assert "the B10 is **4,180 hours**" in same.answer
    assert '"celsius" at 150 is outside the data' in found.warnings[0]
    page, link = found.more[0].link
    there = result(page, "lookup", **link)
    assert "4,180 hours" in there.answer
    assert "extrapolation" in there.warnings[0]


def test_the_effect_of_age_drifts():
    assert "effect of age does not stay the same" in result("factors", "lasting").answer


def test_kinds_that_wear_out_in_a_fleet_that_seems_to_improve():
    generator = np.random.default_rng(2)
    load = generator.normal(size=600)
    frame = pd.DataFrame({"hours": generator.weibull(1.5, 600) * np.exp(-2 * load), "duty": load})
    answer = result("factors", "aging", upload=frame.to_csv(index=False), known="duty").answer
    assert "All else equal, the hazard rises" in answer
    assert "For all units pooled, the hazard falls" in answer


def test_the_adjusted_verdict_leads_when_the_two_disagree():
    found = result("two_designs", "verdict", upload=confounded(), known="climate")
    assert found.answer.startswith("**All else equal, the data cannot tell")
    assert "As observed, A lasts longer" in found.answer
    assert "differ in climate" in found.answer
    assert [each.title for each in found.shown] == ["As observed", "All else equal (standardised)"]
    real = result(
        "two_designs",
        "verdict",
        upload=confounded(0.5),
        known="climate",
        first="upload.2",
        second="upload.1",
    )
    assert real.answer.startswith("**All else equal, A lasts longer.**")
    assert "longer (" in real.more[0].rows[0]["Result"]
    assert real.more[0].rows[0]["Measure"].startswith("Mean life of A")


def test_crossed_groups_point_to_their_factors():
    assert (
        "life clearly depends on volts"
        in result("two_designs", "groups", subject="capacitor").answer
    )
    stress = result("factors", "stress", subject="capacitor", use=150, use2=100)
    assert "the B10 is **4,180 hours**" in stress.answer


@pytest.mark.slow
@pytest.mark.parametrize("name", ["suppliers", "coatings", "pumps", "pbc"])
def test_every_view_answers_on_awkward_files(name):
    content = (REFERENCE / "factors" / f"{name}.csv").read_text("utf-8")
    for where, found in results(upload=content, pages=["factors"]).items():
        check_result(found, where)
        assert found.answer, texts(found)


@pytest.mark.slow
def test_the_model_at_chosen_factors_serves_every_page():
    for where, found in results(subject="rotterdam", group="factors").items():
        check_result(found, where)
        assert found.answer, where


@pytest.mark.parametrize("link", ["method=grouped", "failures_only=1", "factors=1"])
def test_a_verdict_that_is_not_adjusted_says_so(link):
    found = result("two_designs", "verdict", link, subject="rotterdam")
    assert "does not allow for the other factors" in found.warnings[-1]


@pytest.mark.parametrize("name", ["volts", "celsius"])
def test_a_constant_effect_of_a_stress_has_its_true_size_at_every_age(name):
    """The model has the stress on another scale, and for a temperature in the other direction."""
    levels = np.repeat([40.0, 60.0], 1500)
    lives = np.random.default_rng(4).exponential(np.where(levels == 40, 100, 25))
    rows = pd.DataFrame({"hours": lives, name: levels}).to_csv(index=False)
    steps = result("factors", "lasting", upload=rows).shown[0].curves[0]
    assert steps.y == pytest.approx(4, rel=0.3)
    assert (steps.lower < steps.y).all()
