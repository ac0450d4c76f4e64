import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from pages.content.presets import settings_of
from tests.pages.harness import Visit, result

EXPONENTIAL = "subject=distribution&family=exponential"


def page(link="", **settings):
    return Visit("order_statistics", link, **settings)


def test_opens_on_example_3_3():
    visit, label, part = page(), "3 of 4 must work", stats.gamma(2)
    assert "needs 3 of its 4 parts **wears out, but ever more slowly" in visit.text
    assert f"median life is {part.ppf(stats.beta(2, 3).median()):.3g}," in visit.text
    time, survival = visit.curve("Survival", label)
    assert_allclose(survival, stats.binom.cdf(1, 4, part.cdf(time)), rtol=1e-9)
    time, hazard = visit.curve("Hazard", label)
    density = 12 * part.cdf(time) * part.sf(time) ** 2 * part.pdf(time)
    assert_allclose(hazard, density / stats.binom.cdf(1, 4, part.cdf(time)), rtol=1e-9)
    elasticity = result("order_statistics", "hazard").shown[1].curves[0]
    assert np.interp(1, elasticity.x, elasticity.y) == pytest.approx(1.27659, abs=2e-3)


def test_a_further_part_is_a_spare_and_makes_the_system_better():
    visit = page(EXPONENTIAL, n=3)
    assert "needs 2 of its 4 parts" in visit.set("Parts installed", 4).text
    time, survival = visit.curve("Survival", "2 of 4 must work")
    assert_allclose(survival, stats.binom.sf(1, 4, np.exp(-time)), rtol=1e-7)


def test_the_parts_needed_follow_n_down_and_n_reaches_a_thousand():
    assert "needs 3 of its 3 parts" in page(n=9, needed=7).set("Parts installed", 3).text
    time, survival = page(EXPONENTIAL, n=1000, k=500).curve("Survival", "501 of 1000 must work")
    assert_allclose(survival, stats.binom.cdf(499, 1000, -np.expm1(-time)), rtol=1e-7, atol=1e-200)


def test_one_view_overlays_every_k():
    visit = page(EXPONENTIAL, tab="all")
    for k in range(1, 5):
        time, survival = visit.curve("Survival, by the parts that must work", f"{5 - k} needed")
        assert_allclose(survival, stats.binom.cdf(k - 1, 4, -np.expm1(-time)), rtol=1e-8)
    for k, name in enumerate(("1st", "2nd", "3rd", "4th"), 1):
        time, density = visit.curve("Densities of the order statistics", f"{name} failure")
        expected = stats.beta(k, 5 - k).pdf(-np.expm1(-time)) * np.exp(-time)
        assert_allclose(density, expected, rtol=1e-8)


@pytest.mark.parametrize(
    ("example", "name", "said"),
    [
        ("example3.3", "DFRR", "is DFRR, and so is the result"),
        ("example3.3", "IFRR", "is not IFRR. The result is not IFRR"),
        ("gompertz", "IFRR", "is IFRR, but the result is not"),
        ("gompertz", "DFRR", "is not DFRR. The result is not DFRR"),
        ("minimum", "IFRR", "is IFRR, and so is the result"),
    ],
)
def test_which_classes_the_system_keeps(example, name, said):
    settings = settings_of("order_statistics", {"example": example})
    answer = result("order_statistics", **settings | {"tab": "classes", "witness": name}).answer
    assert said in answer
    assert ("like parts keeps DFRR" if name == "DFRR" else "like parts can lose IFRR") in answer


def test_a_standby_in_the_structure_adds_the_lives():
    visit = page(EXPONENTIAL, tab="structure", classic="standby", mission=1)
    # Two lives in a row last to 1 with the chance 2/e, and the valve with 1/e.
    assert f"probability **{2 * np.exp(-2):.3f}**" in visit.text
    assert "Improve valve first" in visit.text


def test_life_and_fewest_parts_of_a_parallel_system():
    visit = page(EXPONENTIAL, n=2, k=2, tab="life", mission=1, target=0.99)
    # The mean is 1 + 1/2, and ln 0.01 / ln(1 - 1/e) is 10.04.
    assert visit.table("Life").System.tolist() == ["0.38", "1.23", "1.5"]
    assert f"the reliability is {1 - (1 - np.exp(-1)) ** 2:.4f}" in visit.text
    assert "**11 parts**" in visit.text
    assert "even 1,000 parts do not give" in visit.set("Mission time", 30).text
    assert "**11 parts**" in page(EXPONENTIAL, n=2, k=2, tab="life", mission=1, target=99).text


def test_parts_from_data_get_bands_and_a_word_on_extrapolation():
    visit = page(subject="genfan", estimate="exponential", n=1, k=1, tab="life")
    assert "bands" in visit.charts["Reliability on the mission"]
    # 12 failures in 344,440 hours.
    _, median, (name, mean) = visit.table("Life")[["Life", "System"]].to_numpy()
    horizon, life = float(name.removeprefix("Mean up to ").replace(",", "")), 344_440 / 12
    assert median[1] == "outside the data"
    assert float(mean.split()[0].replace(",", "")) == pytest.approx(
        life * -np.expm1(-horizon / life), rel=2e-3
    )
    assert "**3 parts** (95% interval 2 to 4)" in visit.text
    assert "extrapolation" in visit.set("Mission time", 50_000).warnings[0]


def test_from_data_it_says_how_the_system_ages_only_if_the_band_does():
    assert "needs 2 of its 4 parts **wears out**" in page(subject="leukemia", n=4, k=3).text
    assert "The data cannot tell" in page(subject="leukemia", n=4, k=1).text


def test_every_survival_curve_starts_at_1():
    found = result("order_statistics", "all", "subject=distribution&weibull.shape=0.8", n=8)
    assert min(curve.y[0] for curve in found.shown[0].curves) > 0.99


def test_a_link_that_adds_parts_to_an_example_keeps_the_failure_that_stops_it():
    """In Example 3.3 the second failure stops the system."""
    assert "needs 5 of its 6 parts" in Visit("order_statistics", "example=example3.3&n=6").text
    changed = Visit("order_statistics", "example=example3.3&n=6&needed=3")
    assert "needs 3 of its 6 parts" in changed.text
