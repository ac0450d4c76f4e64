"""The hazard's mean squared relative error, spline against muhaz. n = 100, 20% censored."""

import json
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import core

from .common import FURTHER_LAWS, REFERENCE_LAWS, SHARES, in_parallel, print_table, repeats, samples

FOLDER = Path(__file__).parent / "reference"


def errors(law: core.Lifetime, data: Iterable[core.Sample]) -> tuple[float, float]:
    """The spline's error, and that of the kernel estimate with muhaz's settings in scores.json."""
    times, end = law.quantile(SHARES), float(law.quantile(0.9))
    estimates = []
    for sample in data:
        kernel = core.kernel_hazard(sample, end=end)
        held = np.minimum(times, kernel.support[1])
        estimates.append([core.spline_hazard(sample).hazard(times), kernel.hazard(held)])
    spline, muhaz = ((np.array(estimates) / law.hazard(times) - 1) ** 2).mean(axis=(0, 2))
    return float(spline), float(muhaz)


def study(name: str, count: int) -> tuple[float, float]:
    if name in FURTHER_LAWS:
        return errors(
            FURTHER_LAWS[name], samples(FURTHER_LAWS[name], 100, count, censored=0.2, seed=1)
        )
    stored = pd.read_csv(FOLDER / "samples.csv.gz")
    groups = stored[(stored.model == name) & (stored.rep <= count)].groupby("rep")
    return errors(REFERENCE_LAWS[name], (core.Sample(rows.time, rows.event) for _, rows in groups))


def main() -> None:
    count = repeats(__doc__, 200)
    from_r = json.loads((FOLDER / "scores.json").read_text(encoding="utf-8"))["scores"][
        "muhaz_local"
    ]
    for laws in (REFERENCE_LAWS, FURTHER_LAWS):
        results = dict(zip(laws, in_parallel(partial(study, count=count), laws), strict=True))
        results = {
            name: (ours, from_r.get(name, kernel)) for name, (ours, kernel) in results.items()
        }
        results["mean"] = tuple(np.mean(list(results.values()), axis=0))
        rows = [(name, f"{a:.4f}", f"{b:.4f}", f"{a / b:.2f}") for name, (a, b) in results.items()]
        print_table(["Law", "Spline", "muhaz", "Ratio"], rows)


if __name__ == "__main__":
    main()
