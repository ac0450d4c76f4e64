"""A server on loopback and a Chromium to look at it, for the benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright

APP = Path(__file__).parents[1] / "app.py"
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
]
_SETTLED = """() => {
  const app = document.querySelector('[data-testid="stApp"]');
  const charts = [...document.querySelectorAll('[data-testid="stVegaLiteChart"]')];
  return app?.dataset.testScriptState === 'notRunning' && !!document.querySelector('h1')
    && !document.querySelector('[data-testid="stSkeleton"], [data-stale="true"]')
    && charts.every(chart => chart.querySelector('svg.marks'));
}"""


class Server(NamedTuple):
    url: str
    pid: int


def chromium_path() -> str | None:
    """AGINGLAB_CHROMIUM if it is set, and otherwise what the PATH has."""
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    return os.environ.get("AGINGLAB_CHROMIUM") or next(filter(None, found), None)


@contextmanager
def chromium(*options: str) -> Iterator[Browser]:
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(
            executable_path=chromium_path(), args=[*_QUIET, *options]
        ) as browser,
    ):
        yield browser


@contextmanager
def serve(app: Path = APP, *options: str) -> Iterator[Server]:
    """A new server, which nobody has visited."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "streamlit", "run", str(app), f"--server.port={port}"]
    command += ["--server.address=127.0.0.1", "--server.headless=true", "--logger.level=warning"]
    with subprocess.Popen(
        [*command, *options], cwd=APP.parent, stdout=subprocess.DEVNULL
    ) as process:
        try:
            while not _listening(port):
                if process.poll() is not None:
                    raise RuntimeError("The server stopped before it listened.")
                time.sleep(0.1)
            yield Server(f"http://127.0.0.1:{port}", process.pid)
        finally:
            process.kill()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def settle(page: Page, seconds: float = 0.4) -> None:
    """Wait until the script has run and the charts are drawn, and it stays so."""
    while True:
        page.wait_for_function(_SETTLED, timeout=180_000)
        page.wait_for_timeout(1000 * seconds)
        if page.evaluate(_SETTLED):
            return
