"""A unit in several rows keeps the age at which it was first watched."""

import pandas as pd
import pytest

import core

# A enters at 10, fails at 30, is not watched from 30 to 35, and fails again at 50. B enters at 5.
ROWS = pd.DataFrame(
    [("A", 10, 20, 0), ("A", 20, 30, 1), ("A", 35, 50, 1), ("A", 50, 60, 0), ("B", 5, 40, 1)],
    columns=["unit", "from", "to", "event"],
)
ROLES = {"id": "unit", "entry": "from", "time": "to", "status": "event", "failed": [1]}


@pytest.mark.parametrize(
    ("way", "lives"),
    [
        ("first", [(5, 40, 1), (10, 30, 1)]),
        ("same", [(5, 40, 1), (10, 20, 0), (20, 30, 1), (35, 50, 1), (50, 60, 0)]),
        ("old", [(5, 40, 1), (10, 20, 0), (20, 30, 1), (35, 50, 1), (50, 60, 0)]),
        ("new", [(0, 10, 0), (5, 20, 1), (5, 40, 1), (10, 20, 0), (20, 30, 1)]),
    ],
)
def test_each_way_of_reading_keeps_the_entries(way, lives):
    sample = core.read_frame(ROWS, repeats=way, **ROLES).pooled()
    assert sorted(zip(sample.entry, sample.time, sample.event, strict=True)) == lives


def test_a_history_of_repairs_starts_at_its_first_entry():
    repairs = core.read_frame(ROWS, repeats="first", **ROLES).repairs["all"]
    assert (repairs.start.tolist(), repairs.end.tolist()) == ([10, 5], [60, 40])
