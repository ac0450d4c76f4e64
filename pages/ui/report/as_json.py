"""The findings and their numbers as JSON, for a pipeline."""

import dataclasses
import json
import math
from collections.abc import Mapping
from urllib.parse import urlencode

import numpy as np

import core

from ..frame.view import Link
from ..wording.text import as_plain_text
from .account import remarks
from .contents import Contents
from .document import version


def _plain(value: object) -> object:
    """A number that is not known, or has no bound, is null."""
    match value:
        case np.generic() | np.ndarray():
            return _plain(value.tolist())
        case float():
            return value if math.isfinite(value) else None
        case Mapping():
            return {str(name): _plain(each) for name, each in value.items()}
        case list() | tuple():
            return [_plain(each) for each in value]
    if dataclasses.is_dataclass(value):
        names = [each.name for each in dataclasses.fields(value)]
        return _plain({name: getattr(value, name) for name in names})
    return value


def _address(link: Link) -> str:
    page, settings = link
    return f"/{'' if page == 'start' else page}?{urlencode(settings)}"


def as_json(contents: Contents) -> str:
    subject, loaded = contents.subject, contents.subject.loaded
    reading = (loaded and loaded.dataset.reading) or core.Reading()
    whole = {
        "version": version(),
        "name": subject.label,
        "unit": subject.unit,
        "level": subject.level,
        "units": loaded and loaded.everyone.size,
        "failures": loaded and loaded.everyone.failures,
        "findings": [
            {
                "topic": each.topic,
                "status": each.status,
                "text": as_plain_text(each.markdown),
                "numbers": each.numbers,
                "link": _address(each.link),
            }
            for each in contents.findings
        ],
        "assumptions": [each.text for each in reading.assumptions],
        "warnings": [each.text for each in reading.concerns],
        "notes": remarks(reading),
    }
    return json.dumps(_plain(whole), indent=2, allow_nan=False)
