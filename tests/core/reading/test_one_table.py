"""A data set is one table, with a role for each column."""

from dataclasses import asdict, replace

import pandas as pd
import pytest

import core

FRAME = pd.DataFrame(
    {
        "hours": [3, 5, 8, 13, 21, 34],
        "failed": [1, 1, 0, 1, 0, 1],
        "design": ["all", "some", "all", "some", "all", "some"],
        "load": [1.5, 2.5, 3.5, 1.0, 2.0, 3.0],
    }
)


def test_the_table_keeps_the_factors_and_the_roles():
    data = core.read_frame(FRAME, group="design", factors=["load"])
    table = data.to_frame().sort_values("lower")
    assert table["load"].tolist() == FRAME["load"].tolist()
    assert table["design"].tolist() == FRAME["design"].tolist()
    assert data.roles["load"] == "factor"


def test_all_is_everyone_also_when_a_group_has_that_name():
    groups = core.read_frame(FRAME, group="design").groups
    assert groups["all"].size == 6
    assert [each.time.tolist() for each in groups.values()] == [[3, 8, 21], [5, 13, 34]]


@pytest.mark.parametrize(("name", "size"), [("leukemia", 43), ("gehan", 42), ("fluid", 41)])
def test_all_is_everyone_in_a_preloaded_set(name, size):
    assert core.load_dataset(name).groups["all"].size == size


def test_a_data_set_that_is_rebuilt_by_hand_keeps_its_stresses():
    whole = core.load_dataset("capacitor")
    rebuilt = replace(whole, groups={k: v.failures_only() for k, v in whole.groups.items()})
    assert rebuilt.stresses == whole.stresses
    assert list(rebuilt.pooled().factors) == ["celsius", "volts"]


def test_the_table_follows_a_callers_edits_of_the_groups():
    data = core.load_dataset("gehan")
    del data.groups["control"]
    assert data.pooled().size == data.groups.get("all").size == len(data.to_frame()) == 21
    assert list(asdict(core.load_dataset("gehan"))["groups"]) == ["6-MP", "control"]


def test_no_group_is_lost_to_a_label():
    samples = [core.Sample([1, 2, size]) for size in (3, 4, 5)]
    data = core.Dataset(dict(zip(["all", "all (one group)", "B"], samples, strict=True)), "", "")
    assert list(data.groups.values()) == samples
    assert core.Dataset({"all": samples[0], "B": samples[1]}, "", "").pair("all", "B").size == 6
    assert len(core.Dataset({1: samples[0], 2: samples[1]}, "", "").to_frame()) == 6


def test_a_stress_has_its_role():
    assert core.load_dataset("fluid").roles["Stress (kV)"] == "stress"
