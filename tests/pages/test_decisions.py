import numpy as np
import pytest

from tests.pages.harness import Visit, result, texts
from tests.support import LIFE_DATA

WEIBULL = "subject=distribution&weibull.shape=2.5&weibull.scale=1000"


def test_opens_on_aarset_and_the_forecast_on_the_fans():
    assert "Aarset" in (text := Visit("decisions").text)
    assert "**Replace it at" in text
    assert "Of the 58 units still working" in Visit("decisions", tab="forecast").text


def test_the_best_age_is_that_of_mpmath():
    expected = LIFE_DATA["replacement"]["weibull"]
    saving = 100 * (1 - expected["cost_rate"] / expected["run_to_failure_rate"])
    assert (
        f"**Replace it at t = 493.** That saves {saving:.3g}%"
        in result("decisions", "replace", WEIBULL, failure_cost=5).answer
    )


@pytest.mark.parametrize(
    ("tab", "link", "words"),
    [
        ("replace", "subject=distribution&family=exponential", "Never replace it early"),
        ("replace", "subject=leukemia", "The data cannot show that early replacement pays"),
        ("replace", "subject=turbine&failure_cost=1.5&estimate=weibull", "lies past them"),
        ("replace", "planned_cost=-1", "planned cost must be"),
        ("burn_in", WEIBULL, "Do not burn it in"),
        ("burn_in", "subject=distribution&weibull.shape=0.5", "Choose the burn-in by its cost"),
        ("burn_in", "subject=distribution&family=uniform&mission=3", "No unit lasts beyond 2"),
        ("forecast", "fleet=many", "Write the fleet as"),
        ("demonstration", f"{WEIBULL}&allowed=1&at_age=100", "**Test 38 units for 100**"),
        (
            "demonstration",
            f"{WEIBULL}&at_age=100&test_shape=2&test_time=200",
            "**Test 6 units for 200**",
        ),
    ],
)
def test_answers(tab, link, words):
    assert words in " ".join(texts(result("decisions", tab, link)))


def test_a_fleet_is_typed_as_counts_and_ages():
    found = result(
        "decisions",
        "forecast",
        WEIBULL,
        fleet="1,000 at 0, 20 at 1,500; 700",
        period=100,
        periods=1,
    )
    ages = np.array([0, 1.5, 0.7])
    expected = np.array([1000, 20, 1]) @ -np.expm1(ages**2.5 - (ages + 0.1) ** 2.5)
    assert f"Of the 1,021 units in the fleet, expect **{expected:.3g} failures**" in found.answer


def test_a_unit_lost_to_another_mode_is_no_survivor():
    data = "time,mode\n" + "".join(
        f"{t},{'ab'[t % 2] if t < 20 else 'Censored'}\n" for t in range(1, 25)
    )
    assert (
        "Of the 5 units still working"
        in result("decisions", "forecast", upload=data, mode=1).answer
    )


def test_a_forecast_after_failures_stop_dead_gives_limits_and_rests_on_the_model():
    rows = "".join(f"{t:.0f},1,1\n" for t in np.linspace(7327, 11591, 13))
    found = result("decisions", "forecast", upload=f"time,failed,count\n{rows}14000,0,87")
    assert "**no failure**" in found.answer
    assert "if the trend goes on: 0 to" in found.answer
