"""Reference data and random lifetimes for the tests."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import strategies as st

import core

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "tests" / "reference"
R_SETS = json.loads((REFERENCE / "survival" / "expected.json").read_text("utf-8"))["sets"]
R_FACTORS = json.loads((REFERENCE / "factors" / "expected.json").read_text("utf-8"))
THEORY = json.loads((REFERENCE / "theory.json").read_text("utf-8"))
LIFE_DATA = json.loads((REFERENCE / "life_data.json").read_text("utf-8"))


def r_dataset(name):
    if name != "aml":
        return core.load_dataset(name)
    rows = pd.read_csv(REFERENCE / "survival" / "aml.csv").groupby("group")
    return core.Dataset({label: core.Sample(g.time, g.event) for label, g in rows}, "weeks", "")


def r_cases():
    """Each sample that R analysed, with R's results."""
    for name, expected in R_SETS.items():
        dataset = r_dataset(name)
        yield dataset.pooled(), expected["all"]
        for label, results in (expected["groups"] or {}).items():
            yield dataset.groups[label], results


def typed(text, **options):
    """A sample from times as people write them, with + for a censored one."""
    cells = text.split()
    return core.Sample(
        [float(c.rstrip("+")) for c in cells], [c[-1] != "+" for c in cells], **options
    )


def rescaled(sample, factor):
    return core.Sample.from_intervals(
        sample.lower * factor,
        sample.upper * factor,
        entry=sample.entry * factor,
        count=sample.count,
    )


def expanded(sample):
    rows = np.repeat(np.arange(sample.time.size), sample.count.astype(int))
    return core.Sample(sample.time[rows], sample.event[rows], entry=sample.entry[rows])


def left_truncated(law, n, seed):
    generator = np.random.default_rng(seed)
    lives, entries = law.quantile(generator.random(n)), law.quantile(0.6 * generator.random(n))
    ends = entries + law.quantile(0.95) * generator.random(n)
    seen = lives > entries
    return core.Sample(np.minimum(lives, ends)[seen], (lives <= ends)[seen], entry=entries[seen])


def between(low, high):
    return st.integers(round(100 * low), round(100 * high)).map(lambda value: value / 100)


shapes, scales = between(0.4, 4), between(0.3, 5)
from_zero = st.one_of(
    st.builds(core.Exponential, scales),
    *(
        st.builds(f, shapes, scales)
        for f in (core.Weibull, core.Gamma, core.Loglogistic, core.Lomax)
    ),
    *(st.builds(f, scales, shapes) for f in (core.Gompertz, core.Burr)),
    st.builds(core.Lognormal, between(-1, 1), between(0.3, 2)),
    st.builds(core.Makeham, scales, scales, between(1.1, 4)),
    st.builds(core.Chen, scales, between(0.4, 2)),
    st.builds(core.AdditiveWeibull, scales, shapes, scales, shapes),
    st.builds(core.Uniform, st.just(0), scales),
    st.builds(core.Kies, st.just(0), scales, scales, shapes),
)
lifetimes = st.one_of(
    from_zero,
    from_zero,
    st.builds(core.Pareto, shapes, scales),
    st.builds(core.Uniform, between(0.1, 1), between(1.5, 3)),
    st.builds(core.InverseExponential, scales),
)
weights = st.one_of(
    st.builds(core.power_weight, between(-0.35, 3)),
    st.builds(core.exponential_weight, between(-1, 0.2)),
    st.builds(core.saturating_weight, between(-3, -0.1)),
    st.builds(core.tilt_weight, st.just(core.Weibull(1.5, 1)), scales, shapes),
    st.just(lambda t: 1 / (1 + t)),
)


def model_of(given):
    """A lifetime as the reference values describe one."""
    fields = {name: value for name, value in given.items() if name != "family"}
    if given["family"] == "Mixture":
        return core.mixture([model_of(each) for each in given["models"]], given["probabilities"])
    return getattr(core, given["family"])(**fields)


def with_factors(file):
    """A sample from one of the files behind `R_FACTORS`."""
    path = ROOT / "data" / file
    frame = pd.read_csv(path if path.exists() else REFERENCE / "factors" / file)
    given = {name: frame.pop(name) for name in ("entry", "count") if name in frame}
    if "lower" in frame:
        lower, upper = frame.pop("lower"), frame.pop("upper")
        return core.Sample.from_intervals(lower, upper, factors=frame, **given)
    return core.Sample(frame.pop("time"), frame.pop("event"), factors=frame, **given)


def limits_of(interval):
    """An interval's three numbers by name, as the reference values give them."""
    return dict(zip(("estimate", "lower", "upper"), interval.to_tuple(), strict=True))
