import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.pages.harness import Visit
from tests.support import R_SETS


def test_opens_on_leukemia_with_its_survival_and_links():
    visit = Visit()
    assert "43 of 43 units failed, with a median life of 702 days" in visit.text
    assert len(visit.app.get("page_link")) == 4
    time, survival = visit.curve("Survival", "Kaplan-Meier, with its 95% interval")
    assert_allclose(survival[time == 7], [1, 42 / 43])
    assert visit.table("At risk at time").iloc[0, 1:].tolist() == ["43", "27", "15", "10", "5", "1"]
    assert "bands" in visit.charts["Hazard"]


def test_ranking_shows_the_weibull_that_r_fits():
    visit, expected = Visit(subject="genfan"), R_SETS["genfan"]["all"]["weibull"]
    ranking = visit.table("AIC above best").set_index("Family")
    assert ranking.Parameters["Weibull"].startswith(f"shape {expected['shape']:.3g} (")
    assert (np.diff(ranking["AIC above best"].astype(float)) >= 0).all()
    assert "too few to reach the median life" in visit.text
    assert "Weibull probability plot" in visit.charts


@pytest.mark.parametrize(
    ("subject", "words"),
    [
        ("aarset", "It follows a bathtub"),
        ("glass_fiber", "It wears out"),
        ("genfan", "cannot tell"),
    ],
)
def test_says_how_the_data_age(subject, words):
    assert words in Visit(subject=subject, tab="tests").text


def test_a_distribution_shows_its_closed_forms():
    visit = Visit(link="subject=distribution&family=exponential&exponential.rate=0.5")
    assert visit.table("Mean life").iloc[0].tolist() == ["0.211", "1.39", "2"]
    time, survival = visit.curve("Survival", "Survival")
    assert_allclose(survival, np.exp(-time / 2))


def test_too_few_failures_for_the_spline_leave_the_rest():
    visit = Visit().upload("400+ 650+ 700+ 900").go("start")
    assert any("needs at least 3 failures" in warning for warning in visit.warnings)
    assert "Survival" in visit.charts
    assert visit.table("Family").Parameters[0].startswith(f"rate {1 / 2650:.3g}")
    assert "Weibull cannot be estimated" in visit.text
