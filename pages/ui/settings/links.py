"""Settings as an earlier release wrote them, in the form that the pages use now."""

from collections.abc import Mapping

from .controls import Settings
from .hidden import with_truth_hidden

_PARTS_IF_NOT_GIVEN = 4
JOINED_VIEWS = {
    ("start", "removal"): {"tab": "modes", "remove": "1"},
    ("start", "paper"): {"tab": "fits", "fit_view": "paper"},
    ("start", "populations"): {"tab": "fits", "fit_view": "populations"},
    ("order_statistics", "all"): {"tab": "survival", "every_rank": "1"},
    ("two_designs", "time"): {"tab": "curves", "contrast": "1"},
}
"""By page and code, each view that is now part of another, with the settings that show it."""
MOVED_VIEWS = {("two_designs", "stress"): "factors", ("two_designs", "clock"): "factors"}
"""By page and code, each view that is now on another page."""


def upgrade_settings(page: str, values: Mapping[str, str]) -> dict[str, str]:
    """Return the settings of a link or a saved study, so that they show what they always did."""
    values = {**values, **JOINED_VIEWS.get((page, values.get("tab", "")), {})}
    if page == "order_statistics" and "k" in values:
        values = _with_parts_needed(values)
    return with_truth_hidden(values) if values.get("truth") == "0" else values


def on_top_of(preset: Mapping[str, str], link: Mapping[str, str]) -> dict[str, str]:
    """Return the settings of an example or a step, changed by those that its link gives.

    A link that changes only the number of parts keeps the failure that stops the system.
    """
    values = {**preset, **link}
    if "n" in link and "needed" in preset and not link.keys() & {"k", "needed"}:
        parts = int(preset.get("n", _PARTS_IF_NOT_GIVEN))
        values["k"] = str(parts - int(preset["needed"]) + 1)
    return values


def _with_parts_needed(values: Mapping[str, str]) -> dict[str, str]:
    """`k` is the failure that stops a system. The page asks how many parts must work."""
    settings = Settings(values)
    parts, rank = (
        settings.stored_number("n", 1) or _PARTS_IF_NOT_GIVEN,
        settings.stored_number("k", 1),
    )
    kept = {name: value for name, value in values.items() if name != "k"}
    if rank is None:
        return kept
    return kept | {"needed": str(max(int(parts) - int(rank) + 1, 1))}
