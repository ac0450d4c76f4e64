"""The pages, in the order of the menu. Each page's file lists its views."""

import importlib
from dataclasses import replace
from functools import cache

from pages.content.presets import Preset
from pages.views import your_data

from .frame.view import Page, View

MENU = {
    "": ("start", "your_data"),
    "The four topics": ("weighted_means", "relative_aging", "order_statistics", "two_designs"),
    "More": ("factors", "repairs", "decisions", "notes"),
}


@cache
def pages() -> dict[str, Page]:
    names = [name for section in MENU.values() for name in section]
    return {name: importlib.import_module(f"pages.{name}").PAGE for name in names}


def shown_by(step: Preset) -> Page:
    """The one view that a step on the page Your data borrows."""
    name, _, code = step.shows.partition("/")
    page = pages()[name]
    views = [view for view in page.views_and_sections if view.code == code]
    return replace(
        page, views=views or [View(code, "What was read", your_data.view, unmoved_by="group")]
    )
