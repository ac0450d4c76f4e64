"""A data set is one table, with a role for each column."""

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
