"""The app in a real Chromium. Without one these skip, unless AGINGLAB_REQUIRE_BROWSER is set."""

import os

import pytest
from playwright.sync_api import expect

from benchmarks.browser import chromium, chromium_path, serve

expect.set_options(timeout=60_000)


@pytest.fixture(autouse=True, scope="module")
def _needs_chromium():
    if chromium_path() is None and not os.environ.get("AGINGLAB_REQUIRE_BROWSER"):
        pytest.skip("Chromium is not on the PATH. Install it, or name it in AGINGLAB_CHROMIUM.")


@pytest.fixture(scope="module")
def browser():
    with chromium("--disable-gpu") as launched:
        yield launched


@pytest.fixture(scope="module")
def url():
    with serve() as server:
        yield server.url


@pytest.fixture(scope="module")
def window(browser):
    """Its tabs are separate visitors, who share only Streamlit's compiled scripts."""
    size = {"width": 1366, "height": 768}
    with browser.new_context(viewport=size, reduced_motion="reduce") as context:
        context.set_default_timeout(60_000)
        yield context


@pytest.fixture
def page(window):
    """A fresh visitor, whose console must stay free of errors."""
    errors = []

    def note(message):
        # On a deep link, Streamlit itself first looks for the server under the page's path.
        if message.type == "error" and "/_stcore/" not in message.location["url"]:
            errors.append(message.text)

    with window.new_page() as opened:
        opened.on("console", note)
        opened.on("pageerror", lambda error: errors.append(error.message))
        yield opened
    assert not errors
