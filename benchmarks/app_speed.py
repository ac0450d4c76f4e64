"""The app's waiting times and memory: in a browser, under many visitors, and on a large file."""

import os
import re
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import Browser, Locator, Page

from core.analysis.loaded import UPLOAD
from core.checks import FloatArray
from pages.ui import registry
from pages.ui.data_sets import on_offer, read_file
from pages.ui.pickers.subject import pick_subject
from pages.ui.server.uploads import default_budget
from pages.ui.settings.controls import Settings

from .browser import Server, chromium, serve, settle
from .common import print_table
from .library_speed import arrays
from .visitor import Visitor

MOST_MEMORY = 690
PAGES = {
    "start": "Start",
    "weighted_means": "Weighted means",
    "relative_aging": "Relative aging",
    "order_statistics": "Order statistics",
    "two_designs": "Two designs",
    "decisions": "Decisions",
}
_OWN_SLIDERS = [
    ("weighted_means", "Power c"),
    ("weighted_means?subject=distribution&tab=mixture", "The other's Weibull shape"),
    ("relative_aging", "Earlier age"),
    ("order_statistics", "Parts installed"),
    ("order_statistics?every_rank=1", "Parts installed"),
    ("two_designs?tab=plan", "Hazard ratio"),
]
_SIDEBAR_SLIDERS = [
    (f"{page.replace('start', '')}?subject=distribution", "shape") for page in PAGES
]
_COSTLY_LINKS = [
    "weighted_means?subject=genfan&weight=formula&weight_formula=abs(sin(t))",
    "weighted_means?subject=formula&formula=0.01*(1%2B0.5*sin(2*pi*t))&tab=lifetime",
    "order_statistics?subject=formula&formula=abs(sin(t^3))&n=1000&k=500&tab=classes",
    "order_statistics?subject=leukemia&n=100&k=50&tab=life",
    "two_designs?subject=fluid&estimate=gamma&bands=simultaneous&tab=curves",
    "two_designs?subject=cosmesis&tab=curves",
    "start?subject=genfan&tab=fits",
]
# From the key press until the script has ended and the charts have stopped changing.
_WATCH = """() => { window.redrawn = new Promise(resolve => {
  const app = document.querySelector('[data-testid="stApp"]');
  let pressed, last, timer;
  const first = {once: true, capture: true};
  document.addEventListener('keydown', () => pressed = performance.now(), first);
  const finish = () => {
    if (app.dataset.testScriptState !== 'notRunning') return timer = setTimeout(finish, 500);
    observer.disconnect();
    resolve(last - pressed);
  };
  const observer = new MutationObserver(changes => {
    if (!changes.some(change => change.target.closest?.('svg.marks'))) return;
    requestAnimationFrame(() => last = performance.now());
    clearTimeout(timer);
    timer = setTimeout(finish, 700);
  });
  observer.observe(app, {subtree: true, childList: true, attributes: true});
}); }"""


def _move(page: Page, label: str) -> float:
    """Seconds to redraw, at a value that the slider has not had."""
    page.get_by_role("slider", name=label).first.focus()
    page.evaluate(_WATCH)
    page.keyboard.press("ArrowRight")
    return float(page.evaluate("window.redrawn")) / 1000


def _redraws(web: Browser, url: str, label: str, bare: list[Server], moves: int) -> list[float]:
    """The number of charts, then the median seconds for ours and for each bare page."""
    pages = [web.new_page(viewport={"width": 1366, "height": 768}) for _ in range(1 + len(bare))]
    pages[0].goto(url)
    settle(pages[0])
    charts = pages[0].get_by_test_id("stVegaLiteChart").count()
    for page, server in zip(pages[1:], bare, strict=True):
        page.goto(f"{server.url}/?charts={charts}")
        settle(page)
    times = [
        [_move(pages[0], label), *(_move(page, "shape") for page in pages[1:])]
        for _ in range(moves)
    ]
    for page in pages:
        page.close()
    return [charts, *np.median(times[1:], axis=0)]


def sliders(moves: int = 8) -> None:
    """The app's settings turn off Streamlit's garbage collection after each run, which also speeds
    up a bare page. So that page is timed both with Streamlit's default and with the app's."""
    cases, script = _OWN_SLIDERS + _SIDEBAR_SLIDERS, Path(__file__).with_name("bare_page.py")
    with (
        serve() as app,
        serve(script, "--runner.postScriptGC=true") as default,
        serve(script) as tuned,
        chromium() as web,
    ):
        found = np.array(
            [
                _redraws(web, f"{app.url}/{link}", label, [default, tuned], moves)
                for link, label in cases
            ]
        )
    ratios = found[:, 1:2] / found[:, 2:]
    rows = [
        [
            f"/{link}",
            label,
            int(row[0]),
            *(f"{1000 * each:.0f}" for each in row[1:]),
            *ratio.round(2),
        ]
        for (link, label), row, ratio in zip(cases, found, ratios, strict=True)
    ]
    for name, part in zip(
        ("A view's", "The sidebar's"), np.split(ratios, [len(_OWN_SLIDERS)]), strict=True
    ):
        rows.append(["Median", name, *[""] * 4, *np.median(part, axis=0).round(2)])
    times = ["Ours, ms", "Bare, ms", "Bare, tuned, ms"]
    print_table(["Page", "Slider", "Charts", *times, "Ratio", "To the tuned"], rows)


def links() -> None:
    """The wait for each of the costliest links known, on a server that has loaded its libraries."""
    rows = []
    with serve() as server:
        for link in ["weighted_means", *_COSTLY_LINKS]:
            page, _, query = link.partition("?")
            with Visitor.at(server.url, page) as visitor:
                visitor.query = query
                rows.append([link.replace("*", r"\*"), f"{visitor.run():.1f}"])
    print_table(["Link", "Seconds"], rows[1:])


def interval_views(size: int = 10_000) -> None:
    """The summary and the verdict on two groups, with random inspections and with exact times."""
    generator = np.random.default_rng(0)
    lives = 100 * generator.weibull(1.8, size)

    def seconds(lower: FloatArray, upper: FloatArray) -> list[float]:
        table = pd.DataFrame(
            {"design": np.tile(["A", "B"], size // 2), "lower": lower, "upper": upper}
        )
        content, waits = table.replace(np.inf, np.nan).to_csv(index=False).encode(), []
        for name, code in (("start", "summary"), ("two_designs", "verdict")):
            started, page, settings = (
                time.process_time(),
                registry.pages()[name],
                Settings({"subject": UPLOAD}),
            )
            loaded = on_offer(read_file("lives.csv", content, {}))
            view = next(each for each in page.views_and_sections if each.code == code)
            view.function(pick_subject(settings, loaded, ""), settings)
            waits.append(time.process_time() - started)
        return waits

    exact = np.min(
        [seconds(lives.clip(max=200), np.where(lives < 200, lives, np.inf)) for _ in range(2)],
        axis=0,
    )
    rows = [["Exact times", *(f"{each:.2f}" for each in exact), 1, 1]]
    for count in (1, 2, 8):
        looks = generator.uniform(0, 220, (count, size))
        lower, upper = np.where(looks < lives, looks, 0), np.where(looks < lives, np.inf, looks)
        found = np.array(seconds(lower.max(axis=0), upper.min(axis=0)))
        rows.append([count, *(f"{each:.2f}" for each in found), *(found / exact).round(1)])
    print_table(["Inspections", "Summary, s", "Verdict, s", "Summary ×", "Verdict ×"], rows)


@contextmanager
def _memory(server: Server) -> Iterator[list[float]]:
    """The server's resident megabytes, read every 10 ms."""
    process, readings, stop = psutil.Process(server.pid), [], threading.Event()

    def watch() -> None:
        while not stop.wait(0.01):
            readings.append(process.memory_info().rss / 1e6)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield readings
    finally:
        stop.set()


def _browse(seed: int, url: str, pause: float, changes: int = 15) -> tuple[list[float], list[str]]:
    generator = np.random.default_rng(seed)
    with Visitor.at(url, list(PAGES)[seed % len(PAGES)]) as visitor:
        waits = [visitor.run()]
        for _ in range(changes):
            time.sleep(2 * pause * generator.random())
            waits.append(visitor.change_a_control(generator))
        return waits, visitor.errors


def _waits(results: list[tuple[list[float], list[str]]]) -> list[object]:
    waits = np.array([waits for waits, _ in results])
    seconds = np.median(waits[:, 0]), *np.quantile(waits[:, 1:], [0.5, 0.95, 1])
    return [*(f"{x:.2f}" for x in seconds), sum(len(errors) for _, errors in results)]


_WAITS = ["First page, s", "Change: median", "95%", "Longest", "Errors", "Peak, MB"]


def visitors(count: int = 30) -> None:
    """All arrive at once on a cold server, and each then changes a control at random."""
    rows = []
    for pause in (10, 0):
        with serve() as server, _memory(server) as memory, ThreadPoolExecutor(count) as pool:
            results = list(pool.map(partial(_browse, url=server.url, pause=pause), range(count)))
        rows.append([pause, *_waits(results), f"{max(memory):.0f}"])
    print_table([f"{count} visitors: mean pause, s", *_WAITS], rows)


@contextmanager
def _large_csv(size: int) -> Iterator[Path]:
    times, events = arrays(size)
    table = np.column_stack([np.arange(size), 1000 * times + 1e-3, events, np.arange(size) % 2])
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "large.csv")
        np.savetxt(file, table, "SN%07d,%.4f,%d,D%d", header="id,hours,failed,design", comments="")
        yield file


def uploads(count: int = 5, browsing: int = 30) -> None:
    """Five upload a million rows at once, with the budget of a 690 MB host, while thirty browse.
    Those who get room then open every page."""
    rows = []
    with (
        mock.patch.dict(
            os.environ, AGINGLAB_UPLOAD_MB=str(default_budget(MOST_MEMORY * 10**6) / 1e6)
        ),
        _large_csv(10**6) as file,
        serve() as server,
        _memory(server) as memory,
        chromium() as web,
        ThreadPoolExecutor(browsing) as pool,
    ):
        pages = [web.new_page() for _ in range(count)]
        for page in pages:
            page.goto(f"{server.url}/your_data")
            settle(page)
        results = pool.map(partial(_browse, url=server.url, pause=10, changes=8), range(browsing))
        started = time.perf_counter()
        for page in pages:
            page.locator("input[type=file]").set_input_files(file)
        for page in pages:
            page.get_by_text(re.compile("1,000,000 units|no room")).first.wait_for(timeout=180_000)
            loaded = bool(page.get_by_text("1,000,000 units").count())
            rows.append(
                [
                    "loaded" if loaded else "told that there is no room",
                    f"{time.perf_counter() - started:.0f}",
                ]
            )
        for page, row in zip(pages, rows, strict=True):
            waits = [_open(_menu(page, title)) for title in PAGES.values() if row[0] == "loaded"]
            row += [
                f"{max(waits):.0f}" if waits else "",
                str(page.get_by_test_id("stException").count()),
            ]
        browsed = _waits(list(results))
    print_table(["Upload", "Answered within, s", "Slowest page, s", "Errors"], rows)
    print_table(
        [f"Beside them, {browsing} visitors", *_WAITS], [["", *browsed, f"{max(memory):.0f}"]]
    )


def _menu(page: Page, title: str) -> Locator:
    return page.get_by_test_id("stSidebarNav").get_by_role("link", name=title)


def _open(target: Locator) -> float:
    """Seconds from a click until the page has settled."""
    started = time.perf_counter()
    target.click()
    settle(target.page)
    return time.perf_counter() - started


def large_file(size: int = 10**6) -> None:
    rows = []
    with _large_csv(size) as file, serve() as server, _memory(server) as memory, chromium() as web:
        page = web.new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{server.url}/your_data")
        settle(page)
        started = time.perf_counter()
        page.locator("input[type=file]").set_input_files(file)
        page.get_by_text(f"{size:,} units").first.wait_for(timeout=120_000)

        def record(name: str, waits: list[float]) -> None:
            if page.get_by_test_id("stException").count():
                raise SystemExit(f"{name} failed on the large file.")
            rows.append([name, f"{waits[0]:.1f}", f"{max(waits):.1f}", f"{max(memory):.0f}"])

        settle(page)
        record(f"Upload, {file.stat().st_size / 1e6:.0f} MB", [time.perf_counter() - started])
        for title in PAGES.values():
            opening = _open(_menu(page, title))
            views = page.locator(".st-key-views").get_by_role("radio").all()
            record(title, [opening, *map(_open, views)])
        started = time.perf_counter()
        page.get_by_role("button", name="Export").click()
        with page.expect_download():
            page.get_by_role("button", name="PNG", exact=True).first.click()
        record("A chart as PNG", [time.perf_counter() - started])
    header = [f"{size:,} rows", "Opens in, s", "Slowest view, s", "Peak so far, MB"]
    print_table(header, rows)
