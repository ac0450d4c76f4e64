import pytest

import core


@pytest.mark.parametrize(
    ("name", "unit", "groups"),
    [
        ("leukemia", "days", {"all": (43, 43)}),
        ("glass_fiber", "strength", {"all": (63, 63)}),
        ("deadbolt", "thousands of cycles", {"Design A": (15, 10), "Design B": (15, 10)}),
        ("aarset", "hours", {"all": (50, 50)}),
        ("gehan", "weeks", {"6-MP": (21, 9), "control": (21, 21)}),
        ("genfan", "hours", {"all": (70, 12)}),
    ],
)
def test_preloaded_sets_have_their_published_sizes(name, unit, groups):
    dataset = core.load_dataset(name)
    assert {label: (s.size, s.failures) for label, s in dataset.groups.items()} == groups
    assert dataset.unit == unit
    assert "(19" in dataset.source


def test_the_papers_data_have_their_corrected_sums():
    assert core.load_dataset("leukemia").pooled().time.sum() == 39_780
    assert core.load_dataset("glass_fiber").pooled().time.sum() == pytest.approx(94.93)


def test_an_unknown_name_lists_the_choices():
    with pytest.raises(core.InputError, match="leukemia"):
        core.load_dataset("../secrets")
