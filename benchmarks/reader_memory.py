"""Files that are small on disk and large unpacked: the peak memory of reading or refusing each.

Each is read in a process of its own, which may map no more than 3 GB. It needs Linux.
"""

import gzip
import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat

import core

from .common import print_table

_CAP = 3 * 10**9


def _lives(rows: int, notes: int = 0, length: int = 1) -> pd.DataFrame:
    frame = pd.DataFrame({"hours": np.arange(rows) % 977 + 1, "failed": np.arange(rows) % 2})
    texts = pd.Categorical.from_codes(np.arange(rows) % 3, pd.Index([c * length for c in "abc"]))
    return frame.assign(**{f"note{at}": texts for at in range(notes)})


def _stata(path: Path) -> None:
    frame = _lives(100_000, 1, 3000).astype({"note0": object})
    frame.to_stata(path, version=118, convert_strl=["note0"], write_index=False)


def _spss(path: Path) -> None:
    frame = _lives(200_000, 1, 1).astype({"note0": object})
    frame.loc[0, "note0"] = "x" * 2500
    pyreadstat.write_sav(frame, path, compress=True)


FILES: dict[str, Callable[[Path], object]] = {
    "Parquet, a million rows and 4 long notes": lambda p: _lives(10**6, 4, 200).to_parquet(p),
    "Parquet, a million rows and 20 long notes": lambda p: _lives(10**6, 20, 200).to_parquet(p),
    "Stata, with one long text in many rows": _stata,
    "SPSS, with a very wide text column": _spss,
    "gzip of 2,000,000 rows": lambda p: _lives(2 * 10**6).to_csv(
        p, index=False, compression="gzip"
    ),
    "gzip of 500 MB": lambda p: p.write_bytes(gzip.compress(b"1,1\n" * 10**6) * 125),
}


def _write(name: str, path: Path) -> None:
    FILES[name](path)


def _read(path: Path) -> list[str]:
    resource.setrlimit(resource.RLIMIT_AS, (_CAP, _CAP))
    start, content = time.perf_counter(), path.read_bytes()
    try:
        outcome = f"{core.read_lifetimes(content, path.name).pooled().size:,} units"
    except core.InputError:
        outcome = "refused"
    status = Path("/proc/self/status").read_text(encoding="utf-8")
    peak = int(status.partition("VmHWM:")[2].split()[0]) / 1000
    return [
        f"{len(content) / 1e6:.2f}",
        outcome,
        f"{peak:.0f}",
        f"{time.perf_counter() - start:.1f}",
    ]


def main() -> None:
    rows, context = [], multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, context.Pool(1, maxtasksperchild=1) as pool:
        for name in FILES:
            pool.apply(_write, (name, path := Path(folder, "file")))
            rows.append([name, *pool.apply(_read, (path,))])
    print_table(["File", "MB on disk", "Outcome", "Peak MB", "Seconds"], rows)


if __name__ == "__main__":
    main()
