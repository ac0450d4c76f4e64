"""Hiding the distribution of a drawn sample, so that the link does not give it away."""

from collections.abc import Mapping

from .declared import used_by
from .packed import pack, unpack


def packed_truth(values: Mapping[str, str]) -> str:
    """Return the settings that choose the distribution, as one value."""
    return pack(used_by("truth", values))


def with_truth_hidden(values: Mapping[str, str]) -> dict[str, str]:
    """Replace the settings that choose the distribution by the one setting `hidden`."""
    secret = {"truth", *used_by("truth", values)}
    kept = {name: value for name, value in values.items() if name not in secret}
    return {"hidden": packed_truth(values)} | kept


def with_truth_shown(values: Mapping[str, str]) -> dict[str, str]:
    if "hidden" not in values:
        return dict(values)
    truth = used_by("truth", unpack(values["hidden"]))
    secret = {"hidden", *used_by("truth", values)}
    return {name: value for name, value in values.items() if name not in secret} | truth
