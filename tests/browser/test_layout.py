"""Every view, example and step can be read at 1280 by 720, on a desk and on a projector."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.browser import settle
from pages.content import presets
from pages.ui import registry
from pages.ui.settings.links import JOINED_VIEWS

pytestmark = pytest.mark.slow
MEASURE = Path(__file__).with_name("measure.js").read_text(encoding="utf-8")
LEAST = {0: {"leastFont": 12, "leastPlot": 150}, 1: {"leastFont": 14, "leastPlot": 150}}
DATA_FOR = {"modes": "hoel", "removal": "hoel", "groups": "fluid", "findings": "hoel"}
NEEDS_AN_UPLOAD = {"fleets"}


def links_of(name):
    codes = [view.code for view in registry.pages()[name].views_and_sections]
    codes += [code for page, code in JOINED_VIEWS if page == name]
    for code in (each for each in codes if each not in NEEDS_AN_UPLOAD):
        yield f"tab={code}&subject={DATA_FOR.get(code, 'example')}"
    yield from (f"example={code}" for code in presets.examples(name))
    yield from (f"step={code}&reveal=1" for code in presets.all_steps(name))


def follow(page, url, name, link):
    """Open a link as the browser's history does, which is several times faster than a load."""
    path = "" if name == "start" else name
    if not page.url.startswith(url):
        page.goto(f"{url}/{path}?{link}")
    else:
        page.evaluate(
            "link => { history.pushState({}, '', link); dispatchEvent(new "
            "PopStateEvent('popstate')) }",
            f"/{path}?{link}",
        )
    settle(page, 0.35)


@pytest.mark.parametrize("present", [0, 1])
@pytest.mark.parametrize("name", [name for name in registry.pages() if name != "notes"])
def test_pictures_are_whole_and_legible(page, url, name, present):
    page.set_viewport_size({"width": 1280, "height": 720})
    faults, seen = {}, set()
    for link in links_of(name):
        follow(page, url, name, f"{link}&present={present}")
        seen.add(page.get_by_test_id("stMain").inner_text())
        if page.evaluate(MEASURE, LEAST[present]):
            settle(page, 1.5)  # A chart that stays from the last link takes a moment to resize.
        if found := page.evaluate(MEASURE, LEAST[present]):
            faults[link] = found[:4]
        if present and link.startswith("step="):
            step = presets.all_steps(name)[link.removeprefix("step=").partition("&")[0]]
            for control in step.controls:
                key = f"{name}-{control}".replace(".", "-")
                expect(page.locator(f".st-key-{key}")).to_be_in_viewport()
    assert not faults, "\n".join(f"{link}: {found}" for link, found in faults.items())
    assert len(seen) == len(list(links_of(name)))
