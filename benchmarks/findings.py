"""How often the findings claim something on data with nothing in them, and how long they take.

Every file draws its own size, unit of time and censoring. Its hazard is constant, and no group,
factor, stress, mode or unit differs from another.
"""

import argparse
import time
from collections import Counter
from collections.abc import Callable

import numpy as np
import pandas as pd

from core.analysis.loaded import UPLOAD
from core.questions.finding import Finding, Given
from core.questions.plan import findings_of
from pages.ui.data_sets import on_offer, read_file
from pages.ui.pickers.subject import pick_subject
from pages.ui.settings.controls import Settings

Generator = np.random.Generator


def _lives(generator: Generator, size: int) -> pd.DataFrame:
    scale = 10 ** generator.uniform(0, 4)
    lives = generator.exponential(scale, size)
    ends = generator.exponential(scale * generator.choice([1, 3, 1e6]), size)
    return pd.DataFrame({"hours": np.minimum(lives, ends), "failed": (lives <= ends).astype(int)})


def _groups(generator: Generator, size: int, count: int = 2) -> pd.DataFrame:
    return _lives(generator, size).assign(design=generator.choice(list("ABCDEFGH")[:count], size))


def _with_factors(frame: pd.DataFrame, generator: Generator) -> pd.DataFrame:
    size = len(frame)
    numbers = {f"x{place}": generator.normal(size=size).round(2) for place in range(4)}
    return frame.assign(site=generator.choice(["north", "south", "west"], size), **numbers)


def _modes(generator: Generator, size: int) -> pd.DataFrame:
    frame = _lives(generator, size)
    modes = generator.choice(["wear", "crack", "leak"], size)
    return frame.assign(mode=np.where(frame.pop("failed"), modes, "Censored"))


def _inspected(generator: Generator, size: int) -> pd.DataFrame:
    lives, step = generator.exponential(100, size), generator.uniform(20, 50)
    lower = np.minimum(lives // step, 5) * step
    return pd.DataFrame({"lower": lower, "upper": np.where(lives < 5 * step, lower + step, np.nan)})


def _repairs(generator: Generator, size: int) -> pd.DataFrame:
    rows = []
    for unit, end in enumerate(generator.uniform(500, 1000, max(size // 4, 3))):
        ages = np.sort(generator.uniform(0, end, generator.poisson(end / 250)))
        rows += [(f"M{unit}", age, 1) for age in ages] + [(f"M{unit}", end, 0)]
    return pd.DataFrame(rows, columns=["machine", "hours", "event"])


KINDS: dict[str, Callable[[Generator, int], pd.DataFrame]] = {
    "one sample": _lives,
    "two groups": _groups,
    "six groups": lambda generator, size: _groups(generator, size, 6),
    "factors": lambda generator, size: _with_factors(_lives(generator, size), generator),
    "groups and factors": lambda generator, size: _with_factors(
        _groups(generator, size), generator
    ),
    "stress": lambda generator, size: _lives(generator, size).assign(
        voltage=generator.choice([200, 250, 300], size)
    ),
    "modes": _modes,
    "inspections": _inspected,
    "repairs": _repairs,
}


def findings_in(frame: pd.DataFrame) -> list[Finding]:
    options = {"id": "machine", "failed": [1]} if "machine" in frame else {}
    loaded = read_file("data.csv", frame.to_csv(index=False).encode(), options)
    return findings_of(pick_subject(Settings({}), on_offer(loaded), UPLOAD), Given())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=200, help="of each kind")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=list(KINDS), default=list(KINDS))
    given = parser.parse_args()
    generator = np.random.default_rng(given.seed)
    print("kind | false finding | or a hint | seconds for 1,000 rows | false topics")
    for name in given.only:
        make, false, hinted, topics = KINDS[name], 0, 0, Counter[str]()
        for _ in range(given.files):
            found = findings_in(make(generator, int(10 ** generator.uniform(1.4, 2.7))))
            claims = [each.topic for each in found if each.status == "found"]
            false += bool(claims)
            hinted += any(each.status in ("found", "hint") for each in found)
            topics.update(claims)
        frame, start = make(generator, 1000), time.perf_counter()
        findings_in(frame)
        seconds = time.perf_counter() - start
        shares = f"{false / given.files:.1%} | {hinted / given.files:.1%}"
        print(f"{name} | {shares} | {seconds:.1f} | {dict(topics)}", flush=True)


if __name__ == "__main__":
    main()
