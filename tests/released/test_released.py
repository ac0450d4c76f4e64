"""What is released keeps working. The two JSON files record it, and only ever grow."""

import json
from pathlib import Path

import pytest

import core
from pages.content import presets
from pages.ui.settings.links import JOINED_VIEWS, MOVED_VIEWS
from tests.pages.harness import TABS, Visit
from tests.released.interface import interface

RELEASED, LINKS = (
    json.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))
    for name in ("interface.json", "links.json")
)
# Each released setting, in a link that shows its control, at a value that is not its default.
SETTINGS = [
    ("start", "subject=gehan&group=all&smoothness=1&until=20&bands=simultaneous"),
    ("start", "subject=aarset&estimate=kernel&bandwidth=fixed&kernel_width=9&kernel_end=80"),
    ("start", "subject=formula&formula=2t"),
    ("start", "subject=distribution&family=lomax&lomax.shape=3&lomax.scale=2"),
    ("weighted_means", "subject=genfan&estimate=weibull&power=2&shade=hazard"),
    ("weighted_means", "subject=distribution&weight=exponential&rate=-2"),
    ("weighted_means", "subject=distribution&weight=mphr&tilt=2&exponent=3"),
    ("weighted_means", "subject=distribution&weight=kies&kies_start=0&kies_end=9"),
    ("weighted_means", "subject=distribution&weight=formula&weight_formula=t"),
    ("weighted_means", "subject=distribution&tab=mixture&share=0.5&mix_shape=3&mix_scale=1"),
    ("weighted_means", "subject=distribution&tab=bounds&k=2&bound=3.7-i"),
    ("weighted_means", "subject=distribution&tab=proportional&mean=harmonic&ratio=0.7"),
    ("weighted_means", "subject=distribution&family=pareto&tab=quantiles&from_zero=1"),
    ("weighted_means", "tab=quantiles&quantile_view=transformed&map=power&map_power=2"),
    ("weighted_means", "tab=quantiles&quantile_view=proportional&theta=3"),
    ("relative_aging", "subject=distribution&alpha=0.4&paper_alphas=0&simulate=1&size=50&draw=2"),
    ("relative_aging", "subject=distribution&tab=classes&witness=DFRA"),
    ("relative_aging", "tab=study&law=chen_0.8&n=25&samples=50&seed=3"),
    ("order_statistics", "n=30&k=3&large=1"),
    ("order_statistics", "tab=life&mission=0.5&target=0.9"),
    ("two_designs", "first=gehan.2&second=distribution&second_family=lomax&second.lomax.shape=3"),
    ("two_designs", "failures_only=1&method=grouped&width=100"),
    ("two_designs", "tab=intervals&table=first&paper_tables=1"),
    ("two_designs", "tab=numbers&horizon=500&mission=100"),
    ("two_designs", "tab=plan&hazard_ratio=3&chance=0.9"),
    ("start", "subject=hoel&mode=2&log=1"),
    ("start", "subject=hoel&tab=removal&removed=1&age=300"),
    ("start", "tab=lookup&age=300&percent=20"),
    ("start", "tab=paper&paper=lognormal"),
    ("two_designs", "subject=fluid&tab=stress&relation=arrhenius&lives=lognormal&use=22"),
    ("decisions", "planned_cost=2&failure_cost=7"),
    ("decisions", "tab=burn_in&mission=5"),
    ("decisions", "tab=forecast&fleet=9 at 0&period=50&periods=3"),
    ("decisions", "tab=demonstration&reliability=0.8&at_age=5&confidence=0.95&allowed=1"),
    ("decisions", "tab=demonstration&test_shape=2&test_time=30"),
]


def check_call(name, released, present):
    """Every call that was valid still is, and means the same."""
    by_position = [each for each in released if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert [each[:2] for each in present[: len(by_position)]] == [e[:2] for e in by_position], name
    defaults = {each[0]: each[2] for each in present}
    for parameter, _, default in released:
        assert parameter in defaults, (name, parameter)
        assert default in (None, defaults.pop(parameter)), (name, parameter)
    added = [each for each in present if each[0] in defaults]
    assert all(default or kind.startswith("VAR") for _, kind, default in added), name


def test_names_arguments_and_fields():
    present = interface()
    assert issubclass(core.InputError, ValueError)
    for name, released in RELEASED["calls"].items():
        check_call(name, released, present["calls"][name])
    for owner, members in RELEASED["members"].items():
        assert members.keys() <= present["members"][owner].keys(), owner
        for name, released in members.items():
            if released is not None:
                check_call(f"{owner}.{name}", released, present["members"][owner][name])


@pytest.mark.parametrize("page", LINKS)
def test_tabs_examples_and_steps(page):
    elsewhere = {code for name, code in (*JOINED_VIEWS, *MOVED_VIEWS) if name == page}
    assert set(LINKS[page]["tabs"]) <= {*TABS[page], *elsewhere}
    assert set(LINKS[page]["examples"]) <= set(presets.examples(page))
    assert LINKS[page]["steps"] <= len(presets.steps(page))


def test_settings_in_links():
    visit = Visit()
    for page, link in SETTINGS:
        settings = presets.parse_link(link)
        shown_on = MOVED_VIEWS.get((page, settings.get("tab")), page)
        visit.go(page, link).check_settings(shown_on, settings)
    for page in ("notes", "your_data"):
        assert visit.go(page).app.title


@pytest.mark.parametrize(
    ("page", "link", "words"),
    [
        ("start", "subject=hoel&tab=removal&removed=1", "Without the mode"),
        ("start", "tab=paper&paper=lognormal", "a Lognormal"),
        ("start", "tab=populations", "two populations"),
        ("start", "tab=tests", "speeds up or slows down"),
        ("weighted_means", "tab=mixture", "A mixture ages like a series system"),
        ("relative_aging", "tab=table", "come out as printed"),
        ("order_statistics", "n=5&k=2", "needs 4 of its 5 parts"),
        ("order_statistics", "n=8", "needs 7 of its 8 parts"),
        ("order_statistics", "n=2", "needs 1 of its 2 parts"),
        ("decisions", "tab=forecast&periods=3", "in the next 1,260 hours"),
        ("order_statistics", "k=4", "needs 1 of its 4 parts"),
        ("order_statistics", "tab=all", "Each spare part makes the system last longer"),
        ("two_designs", "subject=gehan&tab=time", "6-MP has the lower hazard"),
        ("two_designs", "subject=fluid&tab=stress&use=22", "At 22 kV, the B10"),
        ("two_designs", "subject=fluid&tab=clock", "age alike at every stress"),
        ("notes", "tab=designs", "The two column heads are swapped"),
    ],
)
def test_a_link_to_a_view_that_was_joined_or_moved_opens_its_content(page, link, words):
    assert words in Visit(page, link).text
