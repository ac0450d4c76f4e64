import numpy as np
import pytest
from scipy import stats

import core
from benchmarks.evidence import LAWS, NAMES, findings
from tests.support import rescaled, typed

INCLUSIONS = [
    ("IFR", "IFRA", "NBU"),
    ("DFR", "DFRA", "NWU"),
    ("IFR", "DMRL"),
    ("DFR", "IMRL"),
    ("IFR", "Iw-AFR", "Iw-GFR", "Iw-HFR"),
    ("DFR", "Dw-HFR", "Dw-GFR", "Dw-AFR"),
    ("IFRR", "IAI"),
    ("DFRR", "DAI"),
]
RANK = {"contradicted": 0, "the data cannot tell": 1, "supported": 2}


@pytest.mark.parametrize("weight", [None, core.exponential_weight(-2)])
@pytest.mark.parametrize("name", LAWS)
def test_statuses_agree_with_the_inclusions_and_the_headline(name, weight):
    sample = core.Sample(LAWS[name].random_times(150, seed=3))
    found = core.aging_evidence(sample, weight)
    for chain in INCLUSIONS:
        ranks = [RANK[found.status(each)] for each in chain]
        assert ranks == sorted(ranks), chain
    for each in ("IFR", "DFR", "bathtub", "hump", "IFRR", "DFRR"):
        assert (found.status(each) == "supported") == (each in (found.trend, found.relative))


def test_leukemia_supports_no_class():
    found = core.aging_evidence(core.load_dataset("leukemia").pooled())
    assert {found.status(name) for name in NAMES} == {"the data cannot tell"}


def test_aarset_falls_early_and_rises_late_in_any_unit():
    sample = core.load_dataset("aarset").pooled()
    found, other = core.aging_evidence(sample), core.aging_evidence(rescaled(sample, 1e9))
    fall, rise = found.stretches("IFR")
    assert (fall.direction, rise.direction) == (-1, 1)
    # Nine of the 50 failed by 3 hours, and the last thirteen between 82 and 86.
    assert fall.start < 3 < fall.end <= rise.start < 82 < 85 <= rise.end
    assert [found.status(name) for name in NAMES] == [other.status(name) for name in NAMES]


@pytest.mark.slow
def test_a_constant_hazard_seldom_gets_any_finding():
    false = round(200 * findings(("Exponential", 30, 0.2, ""), 200)[0])
    assert stats.binomtest(false, 200, 0.05, alternative="greater").pvalue > 0.1


@pytest.mark.parametrize(
    "case",
    [
        ("7% fail early", 5000, 0, "bathtub"),
        ("Weibull 1.5", 100, 0, "IFRA"),
        ("Loglogistic 3", 200, 0, "not IAI"),
    ],
)
@pytest.mark.slow
def test_what_is_there_is_found(case):
    assert findings(case, 5)[2] == 1


def test_bad_names_and_weights_are_refused():
    sample = typed("1 2 3")
    with pytest.raises(core.InputError, match="no class 'UBT'"):
        core.aging_evidence(sample).status("UBT")
    with pytest.raises(core.InputError, match="negative"):
        core.aging_evidence(sample, np.negative)


@pytest.mark.parametrize("name", ["aarset", "glass_fiber", "genfan"])
def test_brief_evidence_agrees_with_the_full_and_refuses_the_other_classes(name):
    sample = core.load_dataset(name).pooled()
    brief, full = core.aging_evidence(sample, brief=True), core.aging_evidence(sample)
    statuses = brief.to_frame().status
    assert len(statuses) == 10
    assert statuses.equals(full.to_frame().status[statuses.index])
    assert brief.stretches("IFR") == full.stretches("IFR")
    with pytest.raises(core.InputError, match="no class 'NBU' here"):
        brief.status("NBU")


def cycles(hazards, units, first=1):
    """The expected counts, when each whole cycle has its own chance of failure."""
    lasting = np.append(1, np.cumprod(1 - np.asarray(hazards)))
    counts = np.round(units * np.append(-np.diff(lasting), lasting[-1]))
    times = first + np.arange(counts.size).clip(max=counts.size - 2)
    return core.Sample(times, np.arange(counts.size) < counts.size - 1, count=counts)


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(
    ("hazards", "trend"),
    [
        ([0.3] * 30, None),
        (np.linspace(0.1, 0.6, 20), "IFR"),
        (0.4 / np.arange(1, 60) ** 0.4, "DFR"),
    ],
)
@pytest.mark.slow
def test_whole_cycles_show_the_trend_of_their_risk(hazards, trend, first):
    assert core.aging_evidence(cycles(hazards, 2000, first), brief=True).trend == trend


def on_a_grid(law, n):
    return core.aging_evidence(core.Sample(law.quantile((np.arange(n) + 0.5) / n)), brief=True)


def test_a_finding_has_the_size_of_the_laws_own_change():
    law = core.Weibull(2, 1)
    (change,) = on_a_grid(law, 300).changes
    assert (change.early, change.late) == pytest.approx(law.quantile([0.1, 0.9]), rel=0.1)
    assert change.estimate == pytest.approx(change.late / change.early, rel=0.05)
    assert 1 < change.lower < change.estimate < change.upper
    assert not change.slight


def test_a_tiny_rise_in_a_huge_sample_is_slight():
    found = on_a_grid(core.Weibull(1.01, 1), 300_000)
    assert (found.trend, found.changes[0].slight) == ("IFR", True)


def test_a_turn_has_a_size_on_either_side():
    before, after = core.aging_evidence(core.load_dataset("aarset").pooled(), brief=True).changes
    assert before.upper < 1 < after.lower
    assert before.late == after.early


def test_about_the_failures_said_to_settle_a_trend_do():
    law = core.Weibull(1.2, 1)
    found = on_a_grid(law, 40)
    assert found.trend is None
    assert found.changes[0].lower < 1 < found.changes[0].upper
    assert on_a_grid(law, found.failures_to_settle).trend == "IFR"
    assert on_a_grid(law, found.failures_to_settle // 4).trend is None


def test_a_last_cycle_in_which_all_fail_is_no_trouble():
    sample = core.Sample([1, 2, 3, 4], count=[34, 157, 104, 5])
    assert core.aging_evidence(sample, brief=True).trend == "IFR"


def test_a_rise_before_the_first_failure_is_measured_from_before_it():
    found = core.aging_evidence(core.Sample(5 - np.log(np.arange(0.5, 30) / 30)), brief=True)
    assert found.trend == "IFR"
    assert found.changes[0].early < 5
    assert found.changes[0].lower > 1


def test_a_long_silence_after_early_failures_is_a_falling_hazard():
    sample = typed("3 9 14 22 31 1000+", count=[1, 1, 1, 1, 1, 500])
    assert core.aging_evidence(sample, brief=True).trend == "DFR"
