"""The factors that the reader has picked, which every regression then uses."""

from core.analysis.loaded import LoadedData

from ..settings.controls import NONE_CHOSEN, Settings


def picked_factors(loaded: LoadedData, settings: Settings) -> list[str] | None:
    """Return the reader's own picks, or None if there are none."""
    options = loaded.factor_codes
    codes = settings.unseen().several("factors", "", options, [])
    if not codes and settings.get("factors") != NONE_CHOSEN:
        return None
    return [options[code] for code in codes]
