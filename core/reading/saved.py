"""The saved study: a zip file with the original data, and a JSON file on how to read and show them.

It holds nothing that is run. The manual's page "Saved studies" defines the format.
"""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from ..checks import InputError
from .choices import MOST_BYTES, quoted
from .options import READER_OPTIONS

VERSION = 1
SUFFIX = ".aginglab"
_DESCRIPTION, _DATA = "aginglab-study.json", "data"
_MOST_DESCRIPTION_BYTES, _MOST_SETTINGS = 2_000_000, 2000
_DAMAGED = "This saved study is damaged: {}. Use another copy, or load the original data again."
_TYPES: dict[str, tuple[type, ...]] = {
    "column": (str,),
    "columns": (str,),
    "text": (str,),
    "texts": (str, int, float),
    "whole": (int,),
    "wholes": (int,),
    "number": (int, float),
    "switch": (bool,),
}


@dataclass(frozen=True, repr=False)
class SavedStudy:
    r"""A file of data, with all that the user has said about it.

    `read_lifetimes` opens its bytes, and `read_like` reads another file in its way.

    Attributes
    ----------
    filename, content : str, bytes
        The original file, untouched.
    given, used : dict
        The reader's options that the user gave, and all that were in force: see `Reading`.
    accepted : list of str
        The assumptions that the user has agreed to.
    page, settings : str, dict
        The page of the app that was open, and for each page the settings of its link.

    Examples
    --------
    >>> saved = SavedStudy("rig.csv", b"hours\n3\n12", {"unit": "h"}).to_bytes()
    >>> SavedStudy.from_bytes(saved)
    <SavedStudy of rig.csv>
    """

    filename: str
    content: bytes
    given: Mapping[str, Any] = field(default_factory=dict)
    used: Mapping[str, Any] = field(default_factory=dict)
    accepted: Sequence[str] = ()
    page: str = "start"
    settings: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<SavedStudy of {self.filename}>"

    @staticmethod
    def recognises(content: bytes, filename: str = "") -> bool:
        """Return whether a file is meant as a saved study, even if it is damaged."""
        first_name = content[30 : 30 + len(_DESCRIPTION)]
        return filename.lower().endswith(SUFFIX) or first_name == _DESCRIPTION.encode()

    def to_bytes(self) -> bytes:
        """Return the file. The same study always gives the same bytes."""
        description = {
            "version": VERSION,
            "filename": self.filename,
            "sha256": hashlib.sha256(self.content).hexdigest(),
            "given": dict(self.given),
            "used": dict(self.used),
            "accepted": sorted(self.accepted),
            "page": self.page,
            "settings": self.settings,
        }
        text = json.dumps(description, indent=1, default=_as_json).encode()
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            for name, content in ((_DESCRIPTION, text), (_DATA, self.content)):
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
        return file.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        """Open a file. One that is damaged, too large or of a newer version is refused."""
        if len(content) > MOST_BYTES:
            raise InputError(
                f"The file is larger than {MOST_BYTES // 10**6} MB, which is the limit."
            )
        if not content.startswith(b"PK"):
            raise InputError("This is not a saved study. Those are made by Save, or by --save.")
        text = _member(content, _DESCRIPTION, _MOST_DESCRIPTION_BYTES)
        try:
            description = json.loads(text)
        except (ValueError, RecursionError):
            raise InputError(_DAMAGED.format("its description cannot be read")) from None
        _require_version(description)
        _require_fields(description)
        data = _member(content, _DATA, MOST_BYTES)
        if hashlib.sha256(data).hexdigest() != description["sha256"]:
            raise InputError(_DAMAGED.format("its data are not those that were saved"))
        rest = (description[name] for name in ("given", "used", "accepted", "page", "settings"))
        return cls(description["filename"], data, *rest)


def _as_json(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return list(value) if isinstance(value, set | frozenset | range) else str(value)


def _member(content: bytes, name: str, most: int) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # With the other methods, zipfile unpacks a whole block however little is asked for.
            if archive.getinfo(name).compress_type not in (
                zipfile.ZIP_STORED,
                zipfile.ZIP_DEFLATED,
            ):
                raise zipfile.BadZipFile
            with archive.open(name) as file:
                unpacked = file.read(most + 1)
    except KeyError:
        raise InputError(_DAMAGED.format(f"it has no part {quoted(name)}")) from None
    except (OSError, EOFError, RuntimeError, ValueError, zlib.error, zipfile.BadZipFile):
        raise InputError(_DAMAGED.format("it is cut short, or cannot be unpacked")) from None
    if len(unpacked) > most:
        raise InputError(
            f"The part {quoted(name)} of this saved study unpacks to more than {most // 10**6} MB, "
            "which is the limit. Load a smaller part of the original data."
        )
    return unpacked


def _require_version(description: object) -> None:
    version = description.get("version") if isinstance(description, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(_DAMAGED.format("it does not say which version it is"))
    if version > VERSION:
        raise InputError(
            f"This study was saved by a newer Aging Lab, in version {version} of the format. This "
            f"one reads up to version {VERSION}. Update Aging Lab to open it."
        )


def _require_fields(description: dict[str, Any]) -> None:
    kinds = {"filename": str, "sha256": str, "page": str, "accepted": list}
    for name, kind in (kinds | dict.fromkeys(("given", "used", "settings"), dict)).items():
        if not isinstance(description.get(name), kind):
            raise InputError(_DAMAGED.format(f"its field {quoted(name)} is missing or wrong"))
    pages = description["settings"].values()
    if not all(isinstance(each, dict) and len(each) <= _MOST_SETTINGS for each in pages):
        raise InputError(_DAMAGED.format("its settings cannot be read"))
    texts = [*description["accepted"], *(value for each in pages for value in each.values())]
    if not all(isinstance(each, str) for each in texts):
        raise InputError(_DAMAGED.format("its settings cannot be read"))
    for name, value in (*description["given"].items(), *description["used"].items()):
        if not _is_option(name, value):
            raise InputError(_DAMAGED.format(f"its option {quoted(name)} cannot be read"))


def _is_option(name: str, value: object) -> bool:
    if name not in READER_OPTIONS:
        return False
    kind = READER_OPTIONS[name].kind
    types = (str, int, float) if name in ("split_at", "threshold") else _TYPES[kind]
    values = value if isinstance(value, list) and kind.endswith("s") else [value]
    return value is None or all(isinstance(each, types) for each in values)
