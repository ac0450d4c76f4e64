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
