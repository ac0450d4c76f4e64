"""A file inside gzip, bzip2, xz or zip. It may unpack to the size of a plain one, and no more."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib

from ...checks import InputError
from ..choices import MOST_BYTES, Ambiguity, Reading, quoted
from ..options import Choices

_MARKS = {
    "gzip": rb"\x1f\x8b\x08",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\x00",
    "zip": rb"PK\x03\x04",
}
_OF_A_WORKBOOK = re.compile(r"\[Content_Types\]\.xml|content\.xml|mimetype|xl/.*")
_CLUTTER = re.compile(r"(?i)(.*/)?(__MACOSX/.*|\.[^/]*|thumbs\.db|readme[^/]*|licen[cs]e[^/]*|)")
_MOST_OFFERED, _MOST_LAYERS = 50, 2


def unpacked(content: bytes, choices: Choices, reading: Reading) -> bytes:
    """The content itself, if it is not packed."""
    for _ in range(_MOST_LAYERS):
        kind = next((name for name, mark in _MARKS.items() if re.match(mark, content[:10])), None)
        try:
            inner = _member(content, choices, reading) if kind == "zip" else _stream(content, kind)
        except (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile):
            raise InputError(
                f"This {kind} file cannot be unpacked: it is damaged, cut short or has a password. "
                "Unpack it yourself, and give the file inside."
            ) from None
        if inner is None:
            break
        if len(content := inner) > MOST_BYTES:
            raise InputError(
                f"The file unpacks to more than {MOST_BYTES // 10**6} MB, which is the limit. Keep "
                "only the columns needed, or merge equal times into one row with a count."
            )
    return content


def _stream(content: bytes, kind: str | None) -> bytes | None:
    if kind is None:
        return None
    opener = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}[kind]
    with opener(io.BytesIO(content)) as file:  # type: ignore[operator]
        return bytes(file.read(MOST_BYTES + 1))


def _member(content: bytes, choices: Choices, reading: Reading) -> bytes | None:
    """None for a workbook, which is a zip file too."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        # Its list of files is at the end, but the first file's name is in the first header.
        first = content[30 : 30 + int.from_bytes(content[26:28], "little")].decode("latin-1")
        if _OF_A_WORKBOOK.fullmatch(first) or first.startswith(("_rels/", "docProps/")):
            return None
        raise zipfile.BadZipFile
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if any(map(_OF_A_WORKBOOK.fullmatch, everything := archive.namelist())):
            return None
        names = [name for name in everything if not _CLUTTER.fullmatch(name)]
        if choices.member is not None and choices.member not in everything:
            raise InputError(
                f"The zip file has no {quoted(choices.member)}. Choose another member."
            )
        if choices.member is None and len(names) != 1:
            if not names:
                raise InputError("The zip file holds no data file. Give the table itself.")
            answers = {name: {"member": name} for name in names[:_MOST_OFFERED]}
            raise Ambiguity("The zip file holds several files. Which has the lifetimes?", answers)
        member = archive.getinfo(choices.member or names[0])
        if len(names) != 1:
            reading.used["member"] = member.filename
        # With the other methods, zipfile unpacks a whole block however little is asked for.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(
                "The zip file uses an unusual method. Unpack it, and give the file inside."
            )
        with archive.open(member) as file:
            return file.read(MOST_BYTES + 1)
