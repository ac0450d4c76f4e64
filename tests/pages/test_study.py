"""A study is one value, and a setting lives as long as what it speaks of."""

import pytest

from pages.ui import registry
from pages.ui.data_sets import on_offer
from pages.ui.settings import declared, manual
from pages.ui.settings.study import Study
from tests.pages.harness import Visit
from tests.support import ROOT


def designs(*names):
    rows = [f"{name},{(at + 1) * t}" for at, name in enumerate(names) for t in range(3, 12)]
    return "\n".join(["design,hours", *rows])


def test_a_study_has_its_group_by_name():
    link = {"subject": "gehan", "group": "2", "estimate": "weibull", "level": "90", "n": "7"}
    study = Study.of("gehan", {"order_statistics": link}, on_offer())
    assert (study.group, study.estimator, study.level) == ("control", "weibull", 0.9)
    assert study.values("order_statistics", on_offer()) == link
    assert "n" not in study.values("relative_aging", on_offer())


def test_every_declared_scope_and_report_is_a_page_or_a_view():
    pages = registry.pages()
    views = {
        f"{name}/{view.code}" for name, page in pages.items() for view in page.views_and_sections
    }
    assert {each.scope for each in declared.SETTINGS} <= {
        *pages,
        *declared.SHARED_SCOPES,
        "any_page",
    }
    assert {each.report.partition("?")[0] for each in declared.SETTINGS} <= {*views, ""}


def test_the_manual_has_the_table_of_settings():
    assert manual.page() in (ROOT / "docs/settings.md").read_text(encoding="utf-8")


def test_going_on_from_a_file_keeps_the_level():
    visit = Visit("your_data", level=90).upload(designs("A", "B"))
    assert "90% limits" in visit.click("Go on").text


@pytest.mark.slow
def test_the_chosen_group_goes_to_the_next_file_by_name():
    def group_after(*names):
        return visit.upload(designs(*names)).go("weighted_means").widget("Group").value

    visit = Visit().upload(designs("A", "B")).go("weighted_means").set("Group", "2")
    assert group_after("B", "C") == "1"
    visit.set("Group", "2")
    assert group_after("X", "Y") == "1"


def test_another_family_keeps_the_lives_that_were_typed_for_parts():
    visit = Visit("order_statistics", subject="distribution", tab="structure")
    visit.app.number_input(key="order_statistics:part_pump.weibull.scale").set_value(7.5).run()
    next(each for each in visit.app.sidebar.selectbox if each.label == "Family").set_value("gamma")
    assert visit.run().link["part_pump.weibull.scale"] == "7.5"
    assert visit.link["family"] == "gamma"


def test_the_report_is_of_the_data_that_the_page_shows(monkeypatch):
    sources = []
    monkeypatch.setattr(
        "pages.ui.screen.report_button.offer", lambda source, _: sources.append(source)
    )
    visit = Visit().upload(designs("A", "B")).go("start", subject="leukemia").go("your_data")
    visit.go("two_designs", subject="example", first="gehan.1", second="gehan.2")
    assert sources[-3:] == ["leukemia", "upload", "gehan"]
