"""Trials of whole studies: units in batches, designs that interact, and fatigue."""

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import stats

import core
from core.checks import FloatArray, IntArray

from .regimes import any_law, any_size, log_uniform


def _lives(generator: Generator, log_hazards: FloatArray) -> pd.DataFrame:
    """Draw lives with proportional hazards. Half of the tests are stopped early."""
    law = any_law(generator)
    lasting = generator.random(log_hazards.size) ** np.exp(-log_hazards)
    lives = law.quantile(1 - np.maximum(lasting, 1e-12))
    end = law.quantile(generator.uniform(0.6, 0.9)) if generator.random() < 0.5 else np.inf
    return pd.DataFrame({"hours": np.minimum(lives, end), "failed": (lives <= end).astype(int)})


def _names_a_winner(rows: pd.DataFrame, new: IntArray, lot: IntArray) -> bool:
    data = core.read_frame(rows.assign(design=np.where(new, "new", "old"), lot=lot + 1))
    return core.compare_samples(*data.groups.values()).winner is not None


def in_batches(generator: Generator, effect: float, differ: bool) -> bool | tuple[bool, bool]:
    """Each batch is of one design. The standard is Student's test on mean log-rank scores."""
    each, size = int(generator.integers(3, 9)), any_size(generator, 8, 40)
    lot, scatter = np.repeat(np.arange(2 * each), size), log_uniform(generator, 0.3, 0.8) * differ
    gap, new = effect * np.sqrt(2 * (scatter**2 + 1.3 / size) / each), lot // each
    rows = _lives(generator, gap * new + generator.normal(0, scatter, 2 * each)[lot])
    found = _names_a_winner(rows, new, lot % each if generator.random() < 0.5 else lot)
    if not effect:
        return found
    ordered = rows.sort_values(["hours", "failed"], ascending=[True, False])
    scores = ordered["failed"] - (ordered["failed"] / np.arange(lot.size, 0, -1)).cumsum()
    means = scores.sort_index().to_numpy().reshape(2, each, size).mean(axis=2)
    return found, bool(stats.ttest_ind(*means).pvalue < 0.05)


def in_blocks(generator: Generator) -> tuple[bool, bool]:
    """Both designs are in every batch. The standard is Cox's test with a term for each."""
    count, size = int(generator.integers(4, 12)), 2 * any_size(generator, 3, 12)
    lot, new = np.repeat(np.arange(count), size), np.arange(count * size) % 2
    rows = _lives(generator, 6 / np.sqrt(new.size) * new + generator.normal(size=count)[lot])
    sample = core.Sample(
        rows["hours"], rows["failed"], factors={"new": new, "lot": lot.astype(str)}
    )
    return _names_a_winner(rows, new, lot), core.fit_cox(sample).test("new").rejects()


def median_in_batches_holds(generator: Generator) -> bool:
    """Lives and batches are both lognormal, so the true median is 1."""
    count, size = any_size(generator, 4, 30), any_size(generator, 4, 40)
    lot = np.repeat(np.arange(count), size)
    logs = generator.normal(0, generator.uniform(0, 1), count)[lot] + generator.normal(
        size=lot.size
    )
    median = core.kaplan_meier(core.Sample(np.exp(logs), batch=lot)).life(0.5)
    return not (median.lower > 1 or median.upper < 1)


def batches_seem_to_improve(generator: Generator) -> bool:
    """Every unit has a constant hazard, and the batches differ."""
    count, size = any_size(generator, 3, 20), any_size(generator, 8, 40)
    lot = np.repeat(np.arange(count), size)
    lives = generator.exponential(generator.lognormal(0, generator.uniform(0.3, 1.2), count)[lot])
    return core.aging_evidence(core.Sample(lives, batch=lot), brief=True).trend is not None


def interaction(generator: Generator, effect: float) -> bool | tuple[bool, bool]:
    """Two designs in two waters. The standard is Cox's product term at 2.5%."""
    size = any_size(generator, 80, 400)
    new, salt = generator.integers(2, size=(2, size))
    logs = generator.uniform(0, 1) * salt + generator.uniform(0, 0.6) * new
    rows = _lives(generator, logs + effect * 2 / np.sqrt(size) * (new == salt))
    rows = rows.assign(design=np.where(new, "new", "old"), water=np.where(salt, "salt", "fresh"))
    data = core.read_frame(rows)
    found = any((f.topic, f.status) == ("interaction", "found") for f in core.findings(data))
    if not effect:
        return found
    product = core.fit_cox(data.pooled(), interactions=[("design", "water")])
    return found, product.test("design:water").rejects(0.975)


def best_in_the_middle(generator: Generator) -> tuple[bool, bool]:
    """The standard is Cox's test of a number and its square."""
    size = any_size(generator, 80, 400)
    x = generator.uniform(-1, 1, size)
    rows = _lives(generator, 13.6 / np.sqrt(size) * x**2)
    sample = core.Sample(rows["hours"], rows["failed"], factors={"x": x, "square": x**2})
    found = core.weigh_factors(sample, ["x"])
    return bool(found.matter or found.bent), core.fit_cox(sample).overall().rejects()


def strength_holds(generator: Generator) -> bool:
    """The stress that nine tenths survive to the run-out, from one stress for each specimen."""
    size, slope, shape = (
        any_size(generator, 12, 60),
        generator.uniform(3, 12),
        generator.uniform(1, 4),
    )
    stress = np.exp(generator.uniform(-1, 4, size) / slope)
    lives = stress**-slope * generator.weibull(shape, size)
    sample = core.Sample(np.minimum(lives, 1), lives < 1, factors={"stress": stress})
    found = core.fit_aft(sample, relations={"stress": "inverse_power"}).stress_for("stress", 1)
    truth = (-np.log(0.9)) ** (1 / shape / slope)
    return not (found.lower > truth or found.upper < truth)
