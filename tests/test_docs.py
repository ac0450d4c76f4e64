"""The manual's examples run, and what it points to exists."""

import dataclasses
import inspect
import re
import sys
from types import SimpleNamespace

import pytest

import core
from core.wording.classes import CLASSES
from pages.content import presets
from pages.ui import registry
from tests.pages.harness import TABS, Visit
from tests.support import ROOT

TEXTS = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
}


@pytest.mark.parametrize("name", [name for name, text in TEXTS.items() if "```python" in text])
def test_examples_print_what_their_comments_say(name, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "aginglab", SimpleNamespace(core=core))
    code = "\n".join(re.findall(r"```python\n(.*?)```", TEXTS[name], re.DOTALL))
    exec(code, {"__name__": "__main__"})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code)


@pytest.mark.parametrize("name", TEXTS)
def test_links_and_views_exist(name):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", TEXTS[name]):
        path = (ROOT / name).parent / target if target else ROOT / name
        assert path.exists(), target
        if anchor:
            headings = re.findall("^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                heading.lower().replace("'", "").replace(" ", "-") for heading in headings
            ]
    for page, query in re.findall(r"`/(\w*)\?(.*?)`", TEXTS[name]):
        settings, page = presets.parse_link(query), page or "start"
        assert settings.get("tab") in (None, *TABS.get(page, ()))
        assert settings.get("example") in (None, *presets.examples(page))


def test_the_table_of_links_has_every_view():
    for name, page in registry.pages().items():
        codes = ", ".join(f"`{view.code}`" for view in page.views_and_sections)
        assert f"| `/{name.replace('start', '')}` | {codes} |" in TEXTS["docs/teaching.md"]


def test_the_library_page_has_every_public_name_and_the_papers_page_no_other():
    assert not [n for n in core.__all__ if not re.search(rf"\b{n}\b", TEXTS["docs/library.md"])]
    rows = [line.split("|") for line in TEXTS["docs/papers.md"].splitlines() if line[:1] == "|"]
    assert {name for row in rows for name in re.findall(r"`(\w+)`", row[2])} <= set(core.__all__)


def test_the_worked_example_quotes_the_pages():
    visit = Visit().upload(presets.templates()["messy"]["text"])
    said = visit.go("two_designs").text + " ".join(visit.table("Measure").Result).replace("\\", "")
    said += visit.go("decisions", subject="upload", group=2, failure_cost=5).text
    for words in ("0.07 times", "2,615 hours longer", "1,787 to 3,356", "741 hours", "saves 38%"):
        assert words in said
        assert words in TEXTS["docs/worked-example.md"]


def test_every_export_has_a_docstring_that_lists_its_parameters_or_fields():
    for name in core.__all__:
        if callable(export := getattr(core, name)):
            text = inspect.cleandoc(export.__doc__ or "")
            if inspect.isfunction(export):
                assert "Parameters\n---" in text, name
                assert "Returns\n---" in text or name in ("work_limit", "time_limit"), name
            elif dataclasses.is_dataclass(export):
                assert re.search("(Parameters|Attributes)\n---", text), name
            else:
                assert text, name


def test_the_glossary_has_the_terms_that_people_search_for():
    terms = "confidence interval", "competing risks", "left truncation", "rmst", "mttf", "weibayes"
    terms += ("| elasticity |", "| aging intensity |", *(f"| {name.lower()} |" for name in CLASSES))
    assert not [term for term in terms if term not in TEXTS["docs/glossary.md"].lower()]
