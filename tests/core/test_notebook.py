"""Results in a notebook."""

import pandas as pd
import pytest

import core

FLUID = core.load_dataset("fluid")
SAMPLE, MODEL = FLUID.pooled(), core.Weibull(2, 1)
TABLES = {
    "dataset": lambda: FLUID,
    "sample": lambda: SAMPLE,
    "curve": lambda: core.kaplan_meier(SAMPLE),
    "fit": lambda: core.fit(SAMPLE, core.Weibull),
    "ranking": lambda: core.rank_fits(SAMPLE, [core.Weibull, core.Lognormal]),
    "classes": lambda: core.classify(MODEL),
    "evidence": lambda: core.aging_evidence(SAMPLE),
    "means": lambda: core.weighted_means(MODEL, range(1, 200)),
    "band": lambda: core.band(core.fit(SAMPLE, core.Weibull), lambda m: m.hazard(range(1, 200))),
    "orders": lambda: core.compare_models(MODEL, core.Gamma(2, 1)),
    "groups": lambda: core.rank_groups(FLUID.groups),
    "forecast": lambda: core.forecast_failures(MODEL, [0], range(1, 200)),
    "intervals": lambda: core.interval_estimates(SAMPLE),
}
OTHERS = {
    "spline": lambda: core.spline_hazard(SAMPLE),
    "kernel": lambda: core.kernel_hazard(SAMPLE),
    "comparison": lambda: core.compare_samples(SAMPLE, FLUID.groups["30 kV"]),
    "stress": lambda: core.fit_stress(dict(enumerate(FLUID.groups.values(), 1)), "inverse_power"),
    "replacement": lambda: core.best_replacement(MODEL, 1, 5),
    "burn-in": lambda: core.best_burn_in(MODEL),
    "seasonal": lambda: core.from_formula("1 + sin(50t)"),
    "weight": lambda: core.weight_from_formula("1 + sin(50t)"),
}


@pytest.mark.parametrize("name", TABLES | OTHERS)
def test_a_repr_is_short_and_a_table_is_a_frame(name):
    result = (TABLES | OTHERS)[name]()
    assert len(repr(result)) < 320
    if name in TABLES:
        assert isinstance(result.to_frame(), pd.DataFrame)
        assert len(result.to_frame()) > 1
