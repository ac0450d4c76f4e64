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
    assert "nodes, size and age go with survival time**; therapy does not clearly" in found.answer
    assert "A rise of 5 in nodes goes with 1.5 times the hazard" in found.answer
    assert "not straight" in found.warnings[0]
    drawn = found.shown[0].numbers().set_index("effect").estimate
    r = R_FACTORS["standardised"]["rotterdam"]
    assert drawn["therapy: yes against no"] == pytest.approx(r["cox"]["hazard_ratio"])
    alone = result("factors", "effects", factors="1").shown[0].numbers()
    assert alone.estimate.tolist() == pytest.approx([r["crude"]["hazard_ratio"]])


def test_picks_travel_in_the_link_and_end_with_the_subject():
    visit = Visit("factors").set("Factors", ["1", "3"])
    assert visit.link["factors"] == "1,3"
    assert "Pick at least one" in visit.set("Factors", []).warnings[0]
    assert "volts and celsius go with life" in visit.set("Subject", "capacitor").text


def test_life_at_settings_outside_the_data_is_marked_and_can_be_a_subject():
    found = result("factors", "life", "subject=capacitor&factor.1=150&factor.2=100")
    same = result("two_designs", "stress", "subject=capacitor&use=150&use2=100")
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
    assert "Pooled, it falls**, because those at most risk go first" in answer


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
    assert real.answer.startswith("**A lasts longer**, also with all else equal")
    assert "longer (" in real.answer


def test_crossed_groups_point_to_their_factors():
    assert "goes with volts" in result("two_designs", "groups", subject="capacitor").answer
    stress = result("two_designs", "stress", subject="capacitor", use=150, use2=100)
    assert "the B10 is **4,180 hours**" in stress.answer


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
