"""The findings and their numbers as JSON, for a pipeline."""

import json
from urllib.parse import urlencode

import core
from core.questions.finding import Link, as_json_value
from pages.views.your_data import remarks

from .contents import Contents
from .document import version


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
                "text": each.text,
                "numbers": each.numbers,
                "link": _address(each.link),
            }
            for each in contents.findings
        ],
        "assumptions": [each.text for each in reading.assumptions],
        "warnings": [each.text for each in reading.concerns],
        "notes": remarks(reading),
        "study": json.loads(contents.study.to_json()),
    }
    return json.dumps(as_json_value(whole), indent=2, allow_nan=False)
