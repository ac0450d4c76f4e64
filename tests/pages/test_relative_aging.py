import numpy as np
import pytest
from numpy.testing import assert_allclose

from pages.ui.screen import visitor
from tests.pages.harness import Visit, result, verdicts_in

MAIN = "Failure rate ratio"


def page(link="", **settings):
    return Visit("relative_aging", link, **settings)


def test_glass_fiber_has_the_papers_three_ratios_and_a_cautious_verdict():
    visit = page(example="figure7")
    layers = visit.charts[MAIN]
    assert set(layers["points"].curve) > {"α = 0.35", "α = 0.5", "α = 0.65"}
    assert set(layers["bands"].curve) == {"α = 0.5"}
    assert "The data cannot tell whether its aging speeds up" in visit.text
    failed, scaled = page(example="figure8").curve("Total time on test (TTT)", "The data")
    # All 63 fibers outlast the weakest, 0.55, and their strengths sum to 94.93.
    assert scaled[np.isclose(failed, 1 / 63)] == pytest.approx([63 * 0.55 / 94.93])


def test_gompertz_curves_match_their_closed_forms():
    visit = page("subject=distribution&family=gompertz").set("Earlier age", 0.3)
    time, ratio = visit.curve(MAIN, "α = 0.3")
    assert_allclose(ratio, np.exp(0.7 * time), rtol=1e-7)
    visit = page("subject=distribution&family=gompertz&tab=curves")
    for title, label, expected in (
        ("Hazard", "Hazard", np.exp),
        ("Elasticity", "Elasticity", lambda t: t),
        ("Aging intensity", "Aging intensity", lambda t: t / -np.expm1(-t)),
    ):
        time, values = visit.curve(title, label)
        assert_allclose(values, expected(time), rtol=1e-7)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("family=gamma", "wears out, but ever more slowly relative to its age"),
        ("family=gompertz", "wears out, and ever faster"),
        ("family=weibull&weibull.scale=1e9", "both IFRR and DFRR"),
        ("family=loglogistic&loglogistic.scale=3", "wears out until t = 3, then improves"),
        ("family=exponential", "does not age"),
    ],
)
def test_says_it_in_words(settings, words):
    assert words in page(f"subject=distribution&{settings}").text


def test_a_failed_class_is_marked_at_two_times_that_show_it():
    visit = page("subject=distribution&family=gamma&tab=classes")
    found = verdicts_in(result("relative_aging", "classes", "subject=distribution&family=gamma"))
    assert {name for name in found if found[name] == "Holds"} == {
        "IFR",
        "IFRA",
        "DAI",
        "DFRR",
        "NBU",
        "DMRL",
        "NBUE",
        "DRHR",
        "IMIT",
    }
    time, elasticity = visit.curve("Why it is not IFRR", "Compare these two", "points")
    assert time[0] < time[1]
    assert_allclose(elasticity, 1 / (1 + time), rtol=1e-6)


def test_table_1():
    both = "both IFRR and DFRR"
    computed = page(tab="table").table("Computed").Computed.tolist()
    assert computed == [both, "IFRR", both, "DFRR", "DFRR", "DFRR", "IFRR"]


@pytest.mark.slow
def test_the_study_runs_beside_the_print_and_only_our_error_falls():
    visit = page(example="table3", samples=200).click("Run the study")
    rows = visit.table("Printed MSE")
    assert rows["True ratio"][:3].astype(float).tolist() == pytest.approx(
        [1.0222, 1.0539, 1.1087], abs=5e-4
    )
    assert rows["Printed MSE"][1] == "0.4414"
    title = "Error at the median, against the sample size"
    (n, paper), (_, ours) = (visit.curve(title, s) for s in ("The paper's estimator", "The spline"))
    assert paper.min() > 0.3
    assert ours[n == 5000] < ours[n == 500] < min(ours[n == 50], paper[n == 500] / 10)


def test_the_study_is_bounded_and_takes_turns():
    visit = page(example="table3", n=10**9, samples=2000)
    assert "200 samples of 5,000" in visit.text
    with visitor.JOB_TURN:
        assert "Another visitor's study or report is running" in visit.click("Run the study").text


def test_for_data_a_class_has_a_status_and_its_curve_the_stretches():
    leukemia, aarset = (
        verdicts_in(result("relative_aging", "classes", subject=name))
        for name in ("leukemia", "aarset")
    )
    assert (set(leukemia.values()), aarset["IFR"]) == ({"Cannot tell"}, "Contradicted")
    visit = page(subject="aarset", tab="classes")
    boxes = visit.charts["Hazard"]["boxes"].groupby("curve", observed=True).x.min()
    assert boxes["Clearly falls"] < boxes["Clearly rises"]
