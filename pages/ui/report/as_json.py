"""The findings and their numbers as JSON, for a pipeline."""

import json
from urllib.parse import urlencode

import core
from core.questions.finding import Link, as_json_value
from core.questions.plan import say_left_out
from core.wording.text import as_plain_text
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
                "question": each.question
                and {"text": each.question.text, "answers": each.question.answers},
            }
            for each in contents.findings
        ],
        "assumptions": [each.text for each in reading.assumptions],
        "warnings": [each.text for each in reading.concerns],
        "notes": [*remarks(reading), *filter(None, [as_plain_text(say_left_out(subject))])],
        "rows_chosen": reading.rows_chosen,
        "changes": [as_plain_text(line) for line in contents.changes],
        "study": json.loads(contents.study.to_json()),
    }
    return json.dumps(as_json_value(whole), indent=2, allow_nan=False)
