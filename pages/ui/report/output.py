"""Where the command may write, and writing there whole or not at all."""

import os
import shutil
from pathlib import Path


def fault_in(output: Path, source: Path | None) -> str:
    """Why the report cannot go there, if it cannot."""
    folder = output.resolve().parent
    if not folder.is_dir():
        return f"there is no folder {output.parent}"
    if not os.access(folder, os.W_OK):
        return f"the folder {output.parent} cannot be written to"
    if not output.exists():
        return ""
    if source and source.exists() and output.samefile(source):
        return "it would overwrite the data"
    if not output.is_file():
        return "it is not a file"
    if not _is_html(output):
        return "it exists, and is not an HTML file"
    return "" if os.access(output, os.W_OK) else "it is read-only"


def _is_html(file: Path) -> bool:
    """Under another name only a report counts, since exported workbooks are often HTML inside."""
    with file.open("rb") as opened:
        start = opened.read(4096)
    if file.resolve().suffix.lower() in (".html", ".htm"):
        return not start.strip() or start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")
    return b"<title>Aging report" in start


def write(output: Path, text: str) -> None:
    target = output.resolve()
    draft = target.with_name(f".aginglab-{os.getpid()}.part")
    try:
        draft.write_text(text, encoding="utf-8")
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
