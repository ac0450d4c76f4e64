"""What a visitor does in a real browser: clicks, sliders, uploads, downloads and links."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.browser import serve, settle
from benchmarks.visitor import Visitor

ANSWERS = {
    "Weighted means": "the hazard weighted by",
    "Relative aging": "its aging speeds up",
    "Order statistics": "needs 3 of its 4 parts",
    "Two designs": "The data cannot tell which lasts longer",
}


def answer(page):
    return page.locator(".st-key-answer").get_by_test_id("stMarkdown")


def shown_view(page):
    return page.locator(".st-key-views").get_by_role("radio", checked=True)


def menu(page, title):
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
    expect(page.locator("h1")).to_have_text(title)


def check_marks(page):
    settle(page)
    assert not page.get_by_test_id("stException").count()
    charts = page.get_by_test_id("stVegaLiteChart").all()
    assert charts
    for chart in charts:
        marks = chart.locator(".role-mark:is(.mark-line, .mark-rect, .mark-rule)")
        assert max(marks.evaluate_all("marks => marks.map(mark => mark.getBBox().width)")) > 100


@pytest.mark.slow
def test_every_page_draws_its_main_chart_above_the_fold(page, url):
    page.goto(url)
    check_marks(page)
    page.get_by_role("link", name="Hoel's mice").click()
    expect(answer(page)).to_contain_text("181 mice")
    check_marks(page)
    last = page.get_by_role("link", name="Check the data").bounding_box()
    assert last["y"] + last["height"] < 768
    page.get_by_role("button", name="Other data").click()
    page.get_by_text("Drop a file here").wait_for()
    for title, words in ANSWERS.items():
        menu(page, title)
        expect(answer(page)).to_contain_text(words)
        check_marks(page)
        box = page.get_by_test_id("stVegaLiteChart").first.bounding_box()
        assert box["y"] + box["height"] < 768
    menu(page, "Notes on the papers")
    page.get_by_role("radio", name="Two designs").click()
    page.get_by_text("The two column heads are swapped").wait_for()
    settle(page)
    page.get_by_role("link", name="See it").nth(4).click()
    expect(shown_view(page).last).to_contain_text("Interval study")


@pytest.mark.slow
def test_a_slider_updates_the_names_the_axis_and_the_tooltip(page, url):
    page.goto(
        f"{url}/order_statistics?subject=distribution&family=exponential&n=1&needed=1&until=2"
    )
    settle(page)
    hazard_axis = page.get_by_test_id("stVegaLiteChart").last.locator(".role-axis-label").last
    expect(hazard_axis.locator("text").last).to_have_text("1")
    page.get_by_role("slider", name="Parts installed").press("ArrowRight")
    settle(page)
    page.get_by_role("slider", name="Parts that must work").press("ArrowRight")
    expect(hazard_axis.locator("text").last).to_have_text("2")
    chart = page.get_by_test_id("stVegaLiteChart").nth(1)
    expect(chart).to_contain_text("2 of 2 must work")
    check_marks(page)
    chart.locator(".role-mark.mark-rule line[stroke-width='24']").last.hover(force=True)
    # At t = 2 the survivals are exp(-4) and exp(-2).
    expect(page.locator("#vg-tooltip-element td.value")).to_have_text(["2", "0.0183", "0.135"])


@pytest.mark.slow
def test_a_shared_link_opens_the_same_view_on_a_cold_server(page, url):
    page.goto(f"{url}/order_statistics")
    settle(page)
    page.get_by_role("combobox", name="Data or distribution").click()
    page.get_by_role("option", name="Glass fiber strength").click()
    expect(page.locator(".st-key-in_use")).to_contain_text("Glass fiber")
    settle(page)
    page.get_by_role("slider", name="Parts installed").press("ArrowRight")
    expect(answer(page)).to_contain_text("of its 5 parts")
    settle(page)
    assert "n=5" in page.url
    page.get_by_text("Compare every number of spares").click()
    page.wait_for_url("**every_rank=1*")
    settle(page)
    link, said = page.url.removeprefix(url), answer(page).inner_text()
    with serve() as cold:
        page.goto(cold.url + link)
        expect(answer(page)).to_have_text(said)
        expect(shown_view(page)).to_have_text("The system")
        expect(page.get_by_test_id("stSidebarNav").get_by_role("link").first).to_have_text("Start")
        check_marks(page)
        page.goto("about:blank")


@pytest.mark.slow
def test_visitors_who_wake_a_server_together_all_get_their_pages():
    def visit(name):
        with Visitor.at(server.url, name) as visitor:
            visitor.run()
            return visitor.errors, bool(visitor.controls)

    names = ["start", "weighted_means", "relative_aging", "two_designs", "your_data", "notes"]
    with serve() as server, ThreadPoolExecutor(len(names)) as pool:
        assert list(pool.map(visit, names)) == [([], True)] * len(names)


@pytest.mark.slow
def test_an_upload_is_carried_through_all_four_pages(page, url):
    rows = [f"{'Old' if t % 2 else '![New](x.png)'};{t * (2 - t % 2)},5;F" for t in range(1, 61)]
    content = "\n".join(["Design;Hours;Status", *rows]).encode("utf-16")
    page.goto(f"{url}/your_data")
    settle(page)
    page.locator("input[type=file]").set_input_files(
        {"name": "pumps.csv", "mimeType": "text/csv", "buffer": content}
    )
    expect(answer(page)).to_contain_text("60 units, of which 60 failed")
    expect(page.locator(".role-mark.mark-symbol path")).to_have_count(12)
    for title in ANSWERS:
        menu(page, title)
        words = "![New](x.png) lasts longer" if title == "Two designs" else "Old"
        expect(answer(page)).to_contain_text(words)
        check_marks(page)
    assert not page.get_by_test_id("stMain").locator("img").count()
    assert "subject=upload" in page.url


@pytest.mark.slow
def test_downloads(page, url):
    page.goto(f"{url}/two_designs")
    settle(page)
    files = {}
    page.get_by_role("button", name="Export").click()
    for kind in ("CSV", "PNG", "SVG"):
        with page.expect_download() as download:
            page.get_by_role("button", name=kind, exact=True).first.click()
        assert download.value.suggested_filename == f"deadbolt_reliability.{kind.lower()}"
        files[kind] = download.value.path()
    lowest = pd.read_csv(files["CSV"]).groupby("curve")["Share still working"].min()
    assert lowest["Design B"] == pytest.approx(1 / 3)
    assert files["PNG"].read_bytes().startswith(b"\x89PNG")
    assert "Design B" in files["SVG"].read_text(encoding="utf-8")
    with page.expect_download() as download:
        page.get_by_role("button", name="Report").dispatch_event("click")
        expect(page.get_by_text("Making the report")).to_be_visible()
    expect(page.get_by_text("Making the report")).to_have_count(0)
    assert "cannot tell which lasts longer" in download.value.path().read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_click_moves_the_point_of_a_map_and_loads_a_counterexample(page, url):
    page.goto(f"{url}/relative_aging?tab=map&subject=distribution&family=weibull")
    settle(page)
    expect(page.get_by_test_id("stMain")).to_contain_text("marked point has a rising hazard")
    page.locator(".role-mark.mark-rect").last.locator("path").nth(10).click(force=True)
    expect(page.get_by_test_id("stMain")).to_contain_text("marked point has a falling hazard")
    page.goto(f"{url}/order_statistics?tab=classes")
    settle(page)
    page.locator(".role-mark.mark-rect").last.locator("path").nth(1).click(force=True)
    expect(page.get_by_test_id("stMain")).to_contain_text("are IFR, but the result is not")


@pytest.mark.slow
def test_a_legend_picks_out_its_line_and_a_pair_opens_its_comparison(page, url):
    page.goto(f"{url}/two_designs?subject=fluid&tab=groups")
    settle(page)
    page.locator("svg.marks text", has_text="30 kV").click(force=True)
    expect(page.locator(".role-mark.mark-line path[opacity='0.15']")).to_have_count(3)
    table = page.get_by_test_id("stDataFrame")
    table.scroll_into_view_if_needed()
    # The grid is a canvas, which knows where a cell is only once it has seen the pointer.
    table.hover(position={"x": 50, "y": 85})
    settle(page)
    table.click(position={"x": 60, "y": 90}, delay=100)
    expect(shown_view(page)).to_have_text("Verdict")
    page.wait_for_url("**second=fluid.3*")


@pytest.mark.slow
def test_a_name_picks_out_its_line_in_every_chart_of_the_view(page, url):
    page.goto(f"{url}/weighted_means?lines=1")
    settle(page)
    first, second = page.get_by_test_id("stVegaLiteChart").all()
    dimmed = ".role-mark.mark-line path[opacity='0.15']"
    first.locator("text", has_text="Plain harmonic").click(force=True)
    expect(first.locator(dimmed)).to_have_count(6)
    expect(second.locator(dimmed)).to_have_count(5)
    second.locator("svg.marks").click(position={"x": 200, "y": 250})
    expect(page.locator(dimmed)).to_have_count(0)
    for count in (11, 0):
        second.locator("text", has_text="Plain geometric").click(force=True)
        expect(page.locator(dimmed)).to_have_count(count)


@pytest.mark.slow
def test_a_question_sheet_links_back_to_this_app_and_hides_the_answers(page, url):
    page.goto(f"{url}/relative_aging?step=1")
    settle(page)
    page.get_by_role("button", name="Print").click()
    files = {}
    for name in ("Question sheet", "Answer key"):
        with page.expect_download() as download:
            page.get_by_role("button", name=name).click()
        files[name] = download.value.path().read_text(encoding="utf-8")
    assert "The true distribution is Weibull" in files["Answer key"]
    link = f"{url}/relative_aging?step=6&quiz=1&sample=1"
    assert link.replace("&", "&amp;") in files["Question sheet"]
    page.goto(link)
    expect(page.get_by_test_id("stMain")).to_contain_text("Guess the truth")
    settle(page)
    assert "gompertz" not in (page.url + page.locator("body").inner_text()).lower()
    assert not page.get_by_role("button", name="Show the answer").count()


def upload(page, url, content):
    page.goto(f"{url}/your_data")
    settle(page)
    file = {"name": "data.csv", "mimeType": "text/csv", "buffer": content.encode()}
    page.locator("input[type=file]").set_input_files(file)
    expect(answer(page)).to_contain_text("data.csv has")
    settle(page)


@pytest.mark.slow
def test_a_reload_keeps_the_data_and_a_link_never_carries_them(page, window, url):
    upload(page, url, "design,hours\n" + "".join(f"{'AB'[t % 2]},{t}\n" for t in range(1, 40)))
    page.get_by_role("button", name="Go on").click()
    expect(answer(page)).to_contain_text("data.csv: 39 units")
    page.reload()
    expect(answer(page)).to_contain_text("data.csv: 39 units")
    with window.new_page() as stranger:
        stranger.goto(page.url)
        expect(stranger.get_by_text("do not travel with a link")).to_be_visible()
        settle(stranger)
        assert "39 units" not in stranger.content()
        with page.expect_download() as download:
            page.get_by_role("button", name="Save").click()
        assert download.value.suggested_filename == "data.aginglab"
        stranger.locator("input[type=file]").set_input_files(download.value.path())
        expect(answer(stranger)).to_contain_text("data.csv: 39 units")


@pytest.mark.slow
def test_any_names_of_groups_show_as_they_are(page, url):
    generator = np.random.default_rng(17)
    pieces = [
        *"`*_$<>[]()!#+-.:&~|\\ 1a/=^",
        ":red",
        "www.a.b",
        "&amp;",
        "--",
        "->",
        ":smile:",
        "é",
        "a@b.cd",
    ]
    drawn = (
        " ".join("".join(generator.choice(pieces, generator.integers(1, 6))).split())
        for _ in range(90)
    )
    names = list(
        dict.fromkeys(
            filter(None, ["paint:red", "paint:blue", "+", "-", "1.", "400", "- a", "1) a", *drawn])
        )
    )
    upload(page, url, "group,time\n" + "".join(f'"{name}",{t}\n' for name in names for t in (1, 2)))
    page.get_by_text("The groups", exact=True).click()
    groups = page.get_by_test_id("stTable").filter(has_text="Shortest")
    expect(groups).to_be_visible()
    assert [
        each.strip() for each in groups.locator("tbody td:first-child").all_inner_texts()
    ] == names
    assert not groups.locator("a, li, img, em, strong, del").count()


@pytest.mark.slow
def test_an_upload_is_released_after_its_visitor_leaves(window, monkeypatch):
    """With room for one upload, the second fits only once the first has gone."""
    monkeypatch.setenv("AGINGLAB_UPLOAD_MB", "0.8")
    monkeypatch.setenv("AGINGLAB_RELEASE_SECONDS", "1")
    with serve() as server, window.new_page() as second:
        with window.new_page() as first:
            upload(first, server.url, "1 2 3")
            second.goto(f"{server.url}/your_data")
            settle(second)
            second.get_by_role("button", name="Try it").click()
            expect(second.get_by_role("alert")).to_contain_text("no room")
        time.sleep(2.5)
        second.get_by_role("button", name="Try it").click()
        expect(answer(second)).to_contain_text("16 units")


@pytest.mark.slow
def test_a_click_on_a_class_gives_its_meaning_and_its_curve(page, url):
    page.goto(f"{url}/relative_aging?tab=classes")
    settle(page)
    for name, curve in (("NBU", "New against used"), ("IAI", "Aging intensity")):
        page.locator("svg.marks text", has_text=name).first.click(force=True)
        expect(answer(page)).to_contain_text(f"{name}, ")
        expect(page.get_by_test_id("stVegaLiteChart").last).to_contain_text(curve)
        settle(page)
    page.go_back()
    expect(answer(page)).to_contain_text("NBU, new")
    settle(page)
    page.locator("svg.marks text", has_text="IAI").first.click(force=True)
    expect(answer(page)).to_contain_text("IAI, ")


@pytest.mark.slow
@pytest.mark.parametrize("present", [0, 1])
def test_the_main_picture_grows_with_the_window_and_stays_whole(page, url, present):
    for name in ("weighted_means", "relative_aging", "order_statistics", "two_designs"):
        page.goto(f"{url}/{name}?present={present}")
        for width, height, least in ((1366, 768, 300), (1920, 1080, 540)):
            page.set_viewport_size({"width": width, "height": height})
            settle(page)
            box = page.locator("svg.marks").first.bounding_box()
            assert least < box["height"] < height - box["y"], (name, height)
        assert page.get_by_test_id("stSidebar").is_visible() != present
