"""The app's waiting times and memory: in a browser, under many visitors, and on a large file."""

import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Locator, Page

from .browser import Server, chromium, serve, settle
from .common import print_table, verdict
from .library_speed import arrays
from .visitor import Visitor

MOST_MEMORY = 690
PAGES = {
    "start": "Start",
    "weighted_means": "Weighted means",
    "relative_aging": "Relative aging",
    "order_statistics": "Order statistics",
    "two_designs": "Two designs",
}
_DISTRIBUTION = "?subject=distribution"
# Each page on its own example where that has a slider, and with every chart depending on one.
_SLIDERS = [
    ("weighted_means", "Power c"),
    ("relative_aging", "Earlier age"),
    ("order_statistics", "Parts, n"),
    *((f"{page.replace('start', '')}{_DISTRIBUTION}", "shape") for page in PAGES),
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
    """Seconds to redraw, at a value of the slider that no cache has seen."""
    page.get_by_role("slider", name=label).first.focus()
    page.evaluate(_WATCH)
    page.keyboard.press("ArrowRight")
    return float(page.evaluate("window.redrawn")) / 1000


def sliders(moves: int = 8) -> None:
    rows = []
    with serve() as app, serve(Path(__file__).with_name("bare_page.py")) as bare, chromium() as web:
        for link, label in _SLIDERS:
            ours, plain = (web.new_page(viewport={"width": 1366, "height": 768}) for _ in range(2))
            ours.goto(f"{app.url}/{link}")
            settle(ours)
            charts = ours.get_by_test_id("stVegaLiteChart").count()
            plain.goto(f"{bare.url}/?charts={charts}")
            settle(plain)
            times = [(_move(ours, label), _move(plain, "shape")) for _ in range(moves)]
            mine, theirs = np.median(times[1:], axis=0)
            figures = [f"{1000 * mine:.0f}", f"{1000 * theirs:.0f}", f"{mine / theirs:.2f}"]
            rows.append([f"/{link}", label, charts, *figures, verdict(mine <= 1.5 * theirs)])
            ours.close()
            plain.close()
    print_table(["Page", "Slider", "Charts", "Ours, ms", "Bare, ms", "Ratio", "Target 1.5"], rows)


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


def visitors(count: int = 30, changes: int = 15) -> None:
    """All arrive at once on a cold server, and each then changes a control at random."""
    rows = []
    for pause in (10, 0):

        def visit(seed: int, url: str, pause: float = pause) -> tuple[list[float], list[str]]:
            generator = np.random.default_rng(seed)
            with Visitor.at(url, list(PAGES)[seed % len(PAGES)]) as visitor:
                waits = [visitor.run()]
                for _ in range(changes):
                    time.sleep(2 * pause * generator.random())
                    waits.append(visitor.change_a_control(generator))
                return waits, visitor.errors

        with serve() as server, _memory(server) as memory, ThreadPoolExecutor(count) as pool:
            results = list(pool.map(visit, range(count), [server.url] * count))
        waits = np.array([waits for waits, _ in results])
        errors = sum(len(errors) for _, errors in results)
        seconds = np.median(waits[:, 0]), *np.quantile(waits[:, 1:], [0.5, 0.95, 1])
        met = verdict(not errors and max(memory) < MOST_MEMORY)
        rows.append([pause, *(f"{x:.2f}" for x in seconds), errors, f"{max(memory):.0f}", met])
    header = [
        f"{count} visitors: mean pause, s",
        "First page, s",
        "Change: median",
        "95%",
        "Longest",
    ]
    print_table([*header, "Errors", "Peak, MB", f"Target {MOST_MEMORY}"], rows)


def _open(target: Locator) -> float:
    """Seconds from a click until the page has settled."""
    started = time.perf_counter()
    target.click()
    settle(target.page)
    return time.perf_counter() - started


def large_file(size: int = 10**6) -> None:
    times, events = arrays(size)
    table = np.column_stack([np.arange(size), 1000 * times + 1e-3, events, np.arange(size) % 2])
    rows = []
    with (
        tempfile.TemporaryDirectory() as folder,
        serve() as server,
        _memory(server) as memory,
        chromium() as web,
    ):
        file = Path(folder, "large.csv")
        np.savetxt(file, table, "SN%07d,%.4f,%d,D%d", header="id,hours,failed,design", comments="")
        page = web.new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{server.url}/your_data")
        settle(page)
        started = time.perf_counter()
        page.locator("input[type=file]").set_input_files(file)
        page.get_by_text(f"{size:,} units").first.wait_for(timeout=120_000)

        def record(name: str, waits: list[float]) -> None:
            if page.get_by_test_id("stException").count():
                raise SystemExit(f"{name} failed on the large file.")
            met = verdict(max(memory) < MOST_MEMORY)
            rows.append([name, f"{waits[0]:.1f}", f"{max(waits):.1f}", f"{max(memory):.0f}", met])

        settle(page)
        record(f"Upload, {file.stat().st_size / 1e6:.0f} MB", [time.perf_counter() - started])
        for title in PAGES.values():
            link = page.get_by_test_id("stSidebarNav").get_by_role("link", name=title)
            opening = _open(link)
            record(title, [opening, *map(_open, page.get_by_role("tab").all())])
        started = time.perf_counter()
        with page.expect_download():
            page.get_by_role("button", name="PNG", exact=True).first.click()
        record("A chart as PNG", [time.perf_counter() - started])
    header = [f"{size:,} rows", "Opens in, s", "Slowest tab, s", "Peak so far, MB"]
    print_table([*header, f"Target {MOST_MEMORY}"], rows)
