"""Where the command may write, and writing there whole or not at all."""

import os
import shutil
from pathlib import Path

import core


def fault_in(output: Path, source: Path | None) -> str:
    """Why the report cannot go there, if it cannot."""
    if fault := _fault_in_place(output):
        return fault
    if output.exists() and source and source.exists() and output.samefile(source):
        return "it would overwrite the data"
    return "it exists, and is not an HTML file" if output.exists() and not _is_html(output) else ""


def fault_in_study(output: Path, report: str | None) -> str:
    """Why a study cannot be saved there, if it cannot. Only another study is overwritten."""
    if fault := _fault_in_place(output):
        return fault
    if report and output.resolve() == Path(report).resolve():
        return "the report goes there"
    if output.exists():
        with output.open("rb") as opened:
            if not core.SavedStudy.recognises(opened.read(100)):
                return "it exists, and is not a saved study"
    return ""


def _fault_in_place(output: Path) -> str:
    folder = output.resolve().parent
    if not folder.is_dir():
        return f"there is no folder {output.parent}"
    if not os.access(folder, os.W_OK):
        return f"the folder {output.parent} cannot be written to"
    if not output.exists():
        return ""
    if not output.is_file():
        return "it is not a file"
    return "" if os.access(output, os.W_OK) else "it is read-only"


def _is_html(file: Path) -> bool:
    """Under another name only a report counts, since exported workbooks are often HTML inside."""
    with file.open("rb") as opened:
        start = opened.read(4096)
    if file.resolve().suffix.lower() in (".html", ".htm"):
        return not start.strip() or start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")
    return b"<title>Aging report" in start


def write(output: Path, content: bytes) -> None:
    target = output.resolve()
    draft = target.with_name(f".aginglab-{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
