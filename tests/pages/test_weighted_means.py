import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.pages.harness import Visit, result
from tests.support import REFERENCE

MAIN = "The hazard and its means"
WEIBULL = "subject=distribution&family=weibull&weibull.shape=1.5"


def page(link="", **settings):
    return Visit("weighted_means", link, **settings)


def test_leukemia_has_six_ordered_means_and_a_band():
    visit = page(lines=1)
    assert "Leukemia patients" in visit.text
    assert "w(t) = t averages" in visit.text
    curves = {c.label: c.y for c in result("weighted_means", "means", lines=1).shown[0].curves}
    for kind in ("Weighted", "Plain"):
        means = [curves[f"{kind} {mean}"] for mean in ("arithmetic", "geometric", "harmonic")]
        assert (np.diff(means, axis=0) <= 0).all()
        # A constant hazard would be 43 deaths in 39,780 days.
        assert means[0][-1] == pytest.approx(43 / 39_780, rel=0.3)
    assert set(visit.charts[MAIN]["bands"].curve) == {"Weighted arithmetic"}


def test_figure_1_draws_the_hazard_of_muhaz():
    time, hazard = page(example="figure1").curve(MAIN, "Hazard")
    grid, expected = pd.read_csv(REFERENCE / "kernel" / "leukemia_local.csv").to_numpy().T[:2]
    assert time[-1] == 1534
    assert_allclose(hazard, np.interp(time, grid, expected), rtol=1e-6)


@pytest.mark.parametrize("power", [0, 1, 2.5])
def test_weibull_means_follow_the_slider(power):
    visit = page(WEIBULL, lines=1).set("Power c", power)
    factors = {
        "arithmetic": (power + 1) / (power + 1.5),
        "geometric": np.exp(-0.5 / (power + 1)),
        "harmonic": (power + 0.5) / (power + 1),
    }
    for name, factor in factors.items():
        time, mean = visit.curve(MAIN, f"Weighted {name}")
        assert_allclose(mean, factor * 1.5 * time**0.5, rtol=1e-7)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("power=-1.2", "integrable"),
        ("weight=saturating&rate=1", "negative"),
        ("weight=formula&weight_formula=1-t", "negative"),
        ("weibull.scale=-2", "scale"),
    ],
)
def test_a_bad_weight_or_parameter_is_a_plain_message(settings, words):
    assert words in " ".join(page(f"{WEIBULL}&{settings}").warnings)


def test_a_harmonic_mean_of_zero_is_explained():
    assert "The harmonic mean is 0 here" in page(step=3, reveal=1).text
    assert not page(step=3, reveal=1).set("Power c", 1).warnings


def test_example_4_5_reports_the_share_that_never_fails():
    assert "26.5% of units never fail" in page(example="example4.5").text


def test_a_length_biased_weibull_stays_weibull():
    visit = page(example="example2.4")
    time, survival = visit.curve("Survival", "Weighted")
    assert_allclose(survival, np.exp(-0.6 * time**2.5), rtol=1e-7, atol=1e-15)
    assert "The result is Weibull(shape 2.5" in visit.text
    assert "unit of time" in visit.text


def test_mixture_shares_and_hazards():
    visit = page("subject=distribution&family=exponential&tab=mixture&mix_shape=1&mix_scale=0.5")
    rate = 2 / np.log(2)

    def share(t):
        return 0.7 / (0.7 + 0.3 * np.exp((1 - rate) * t))

    time, drawn = visit.curve("Shares of the survivors", "This population")
    assert_allclose(drawn, share(time))
    for label, layer in (("Mixture", "lines"), ("Weighted series system", "points")):
        time, hazard = visit.curve("The two hazards coincide", label, layer)
        assert_allclose(hazard, share(time) + rate * (1 - share(time)))


def test_the_chains_place_a_rising_hazard_and_counterexample_5_4():
    assert "**IFR, Iw-AFR, Iw-GFR and Iw-HFR**" in page(WEIBULL, tab="classes").text
    assert "It fails here: compare t =" in page(example="counterexample5.4").text


def test_data_get_a_status_for_the_weighted_classes():
    assert (
        "support **IFR, Iw-AFR, Iw-GFR and Iw-HFR**"
        in page(subject="glass_fiber", tab="classes").text
    )


@pytest.mark.parametrize(("k", "ratio", "bound"), [(1, "0.648", "0.684"), (2, "0.453", "0.501")])
def test_theorem_3_7_as_corrected(k, ratio, bound):
    """The integrals of exp(-(k + 1) t) and (1 + t) exp(-(k + 1) t) up to 1, over those at k = 0."""
    row = page(example="theorem3.7", k=k).table("Promised").set_index("Result").loc["3.7(i)"]
    assert row[["Left at the end", "Promised", "Right at the end"]].tolist() == [ratio, "≤", bound]


def test_the_hazard_built_for_an_exponential_weight():
    visit, title = page(example="proposition3.2"), "A mean proportional to the hazard"
    time, hazard = visit.curve(title, "The hazard built for this weight")
    assert_allclose(hazard, np.expm1(time) / np.expm1(time[-1]), rtol=1e-7)
    at, mean = visit.curve(title, "Its weighted arithmetic mean", "points")
    assert_allclose(mean, np.expm1(at) / np.expm1(time[-1]) / 2)


def test_pareto_quantile_means_in_both_conventions():
    visit = page(example="example6.1")
    u, printed = visit.curve("Quantile means", "QA, arithmetic")
    quantile = 2 / np.sqrt(1 - u)
    assert_allclose(printed, -np.log1p(-u) / quantile, rtol=1e-7)
    u, mean = visit.set("Divide by Q(u)", False).curve("Quantile means", "QA, arithmetic")
    assert_allclose(mean, -np.log1p(-u) / (2 / np.sqrt(1 - u) - 2), rtol=1e-7)
