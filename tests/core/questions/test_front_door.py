"""`findings` and `chart`, as an analyst with a data frame uses them."""

import json

import numpy as np
import pandas as pd
import pytest

import core

GEHAN = core.load_dataset("gehan")
TREATED, CONTROL = GEHAN.groups.values()
FRAME = pd.DataFrame(
    {
        "weeks": GEHAN.pooled().time,
        "relapsed": GEHAN.pooled().event * 1,
        "arm": [*"A" * 21, *"B" * 21],
    }
)


def rows_of(chart):
    """All the rows of data in a chart, whose specification must be valid."""
    return [row for rows in chart.to_dict()["datasets"].values() for row in rows]


def test_findings_of_a_frame_are_those_of_its_data_set_and_show_themselves():
    found = core.findings(FRAME, time="weeks", status="relapsed", group="arm")
    assert found["groups"].numbers["winner"] == "A"
    # Gehan's trial has the well-known hazard ratio 1 / 4.82, by Efron's rule for ties.
    assert found["groups"].numbers["hazard_ratio"]["estimate"] == pytest.approx(0.208, abs=1e-3)
    assert found["life"].numbers["median"]["B"]["estimate"] == 8
    assert found.to_frame()["topic"].tolist() == [each.topic for each in found]
    assert "<strong>A " in found._repr_html_()
    assert found[0].text in str(found)
    assert "*" not in found[0].text
    json.dumps([each.numbers for each in found], allow_nan=False)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: core.findings("lives.csv"), "read_lifetimes"),
        (lambda: core.findings(GEHAN, time="weeks"), "read already"),
        (lambda: core.findings(GEHAN, use=20), "these data have none"),
        (lambda: core.findings(GEHAN, costs=5), "must be a pair"),
        (lambda: core.findings(GEHAN, level=95), "level"),
        (lambda: core.chart(GEHAN, "mean"), "show must be one of"),
        (lambda: core.chart(core.logrank(TREATED, CONTROL)), "no chart of"),
    ],
)
def test_a_callers_mistake_is_no_verdict_on_the_data(call, words):
    with pytest.raises(core.InputError, match=words) as caught:
        call()
    assert not isinstance(caught.value, core.CannotTell)


def test_the_survival_chart_has_the_curves_the_censored_and_the_numbers_at_risk():
    rows = pd.DataFrame(rows_of(core.chart(GEHAN)))
    treated = rows[rows["curve"] == "6-MP"]
    lowest = treated.groupby(treated["upper"].notna())["y"].min()
    # R's survfit, with conf.type="log-log", ends at 0.448 with a lower limit of 0.188.
    assert lowest.tolist() == pytest.approx([0.448, 0.188], abs=1e-3)
    censored = rows[rows["curve"] == "6-MP, censored"]
    assert set(censored["x"]) == {6, 9, 10, 11, 17, 19, 20, 25, 32, 34, 35}
    assert "21" in set(rows["text"].astype(str))


def test_the_hazard_chart_of_a_fit_has_its_formula_inside_a_band():
    fit = core.fit(CONTROL, core.Exponential)
    rows = pd.DataFrame(rows_of(core.chart(fit)))
    band = rows.dropna(subset="upper")
    assert np.isclose(rows["y"], 21 / 182).sum() >= 2
    assert (band["y"] < 21 / 182).all()
    assert (band["upper"] > 21 / 182).all()


def test_the_regression_chart_has_the_hazard_ratio():
    fit = core.fit_cox(GEHAN.pooled(), reference={"group": "control"})
    rows = pd.DataFrame(rows_of(core.chart(fit))).dropna(subset="estimate")
    assert rows["estimate"].tolist() == pytest.approx([1, 0.208], abs=1e-3)


@pytest.mark.parametrize(
    "make",
    [
        lambda: core.findings(GEHAN)["life"],
        lambda: core.Weibull(2, 1),
        lambda: core.spline_hazard(CONTROL),
        lambda: core.compare_samples(TREATED, CONTROL),
        lambda: core.rank_groups(core.load_dataset("fluid").groups),
        lambda: core.weigh_factors(GEHAN.pooled()),
        lambda: core.classify(core.Gamma(2, 1)),
        lambda: core.aging_evidence(CONTROL),
        lambda: core.load_dataset("valve_seats"),
    ],
)
def test_each_kind_of_result_has_a_valid_chart_with_data(make):
    assert len(rows_of(core.chart(make()))) > 1


def test_a_topic_is_in_the_findings():
    assert "groups" in core.findings(GEHAN)
    assert "stress" not in core.findings(GEHAN)


def test_the_chart_of_an_accelerated_model_has_its_ratio_of_lives():
    fit = core.fit_aft(GEHAN.pooled(), reference={"group": "control"})
    rows = pd.DataFrame(rows_of(core.chart(fit))).dropna(subset="estimate")
    assert rows["estimate"].tolist() == pytest.approx([1, np.exp(1.267)], abs=1e-2)  # R's survreg
