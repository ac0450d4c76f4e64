"""The reader: silent misreads of known samples in random layouts, and false alarms."""

from typing import Any

import numpy as np
import pandas as pd

import core

from .common import percents, print_table, repeats

Random = np.random.Generator
Columns = dict[str, Any]
_STATUSES = [("1", "0"), ("F", "S"), ("failed", "running"), ("TRUE", "FALSE"), ("Dead", "Alive")]


def _one_of(generator: Random, *options: Any) -> Any:
    return options[generator.integers(len(options))]


def _exact(generator: Random, time: Any, failed: Any) -> Columns:
    name = _one_of(generator, "time", "Hours", "life (km)", "cycles to failure", "ttf", "reading")
    (yes, no), way = _one_of(generator, *_STATUSES), generator.integers(5)
    if way == 0:
        return {name: [f"{t}{'' if f else '+'}" for t, f in zip(time, failed, strict=True)]}
    if way == 1:
        modes = np.where(
            failed,
            generator.choice(["seal", "shaft"], time.size),
            _one_of(generator, "Censored", "Suspended", ""),
        )
        return {name: time, _one_of(generator, "Mode", "Failure mode", "cause"): modes}
    if way == 2:
        names = _one_of(
            generator, ("failure time", "suspension time"), ("days_to_death", "days_to_last_visit")
        )
        return dict(
            zip(
                names, (np.where(failed, time, np.nan), np.where(failed, np.nan, time)), strict=True
            )
        )
    status = _one_of(generator, "status", "event", "Failed", "outcome", "flag")
    return {name: time, status: np.where(failed, yes, no)}


def _inspected(generator: Random, lower: Any, upper: Any) -> Columns:
    names = _one_of(
        generator,
        ("lower", "upper"),
        ("L", "R"),
        ("Last good", "First bad"),
        ("from", "to"),
        ("a", "b"),
        ("t1", "t2"),
    )
    opening = _one_of(generator, "", "*", "Inf")
    return {names[0]: lower, names[1]: [opening if np.isinf(each) else each for each in upper]}


def random_file(generator: Random) -> tuple[bytes, core.Sample]:
    size = int(generator.integers(8, 60))
    time = (100 * generator.weibull(1.5, size) + 1).round(2)
    failed = generator.permutation(np.arange(size) >= generator.integers(2, size // 2))
    lower, upper = time, np.where(failed, time, np.inf)
    if generator.random() < 0.3:
        upper = (upper + 30 * generator.random(size) + 1).round(2)
        columns = _inspected(generator, lower, upper)
    else:
        columns = _exact(generator, time, failed)
    count = generator.integers(1, 5, size) if generator.random() < 0.3 else None
    if count is not None:
        columns[_one_of(generator, "count", "n", "Qty", "freq", "weight")] = count
    extras = {
        "id": np.arange(1, size + 1),
        "Serial": [f"X{i}" for i in range(size)],
        "humidity": generator.integers(30, 90, size),
        "age": generator.integers(20, 80, size),
        "notes": generator.choice(["", "checked twice"], size),
    }
    for name in generator.choice(list(extras), generator.integers(4), replace=False):
        columns = _one_of(generator, columns | {name: extras[name]}, {name: extras[name]} | columns)
    text = pd.DataFrame(columns).to_csv(index=False, sep=_one_of(generator, *",;\t|"))
    text = _one_of(generator, "", "Endurance test\n\n", "# exported\n# by the rig\n") + text
    text = _one_of(generator, str, str.upper, str.lower)(text)
    content = text.encode(_one_of(generator, "utf-8", "utf-8-sig", "utf-16"))
    return content, core.Sample.from_intervals(lower, upper, count=count)


def _units(sample: core.Sample) -> list[tuple[float, ...]]:
    return sorted(zip(sample.lower, sample.upper, sample.entry, sample.count, strict=True))


def outcome(seed: int) -> str:
    content, truth = random_file(np.random.default_rng(seed))
    try:
        data = core.read_lifetimes(content, "file")
    except core.InputError as error:
        return "asked" if isinstance(error, core.Ambiguity) else "refused"
    if _units(data.pooled()) == _units(truth):
        return "right"
    reading = data.reading or core.Reading()
    return "warned" if reading.concerns or reading.assumptions else "misread"


def silent_misreads(count: int) -> list[int]:
    return [seed for seed in range(count) if outcome(seed) == "misread"]


def false_alarms(rows: int, count: int) -> float:
    """The share of files that get any warning, when six columns have no bearing on the lives."""
    generator, alarms = np.random.default_rng(14), []
    for _ in range(count):
        lives, ends = 100 * generator.weibull(0.8, rows), 300 * generator.random(rows)
        frame = pd.DataFrame({"hours": np.minimum(lives, ends), "failed": lives <= ends})
        frame["shift"], frame["site"] = (generator.choice(list("uvwxyz"[:k]), rows) for k in (2, 6))
        frame["rare"] = generator.choice([3, 4, 5], rows, p=[0.9, 0.07, 0.03])
        frame["mass"], frame["bay"] = generator.normal(50, 5, rows), generator.integers(1, 13, rows)
        frame["cohort"] = np.where(ends > 150, "early", "late")
        reading = core.read_frame(frame, group="").reading
        alarms.append(bool(reading and reading.warnings))
    return float(np.mean(alarms))


def main() -> None:
    count, kinds = repeats(__doc__, 2000), ["right", "asked", "warned", "refused", "misread"]
    found = [outcome(seed) for seed in range(count)]
    print_table(["Files", *kinds], [[count, *map(found.count, kinds)]])
    sizes = (20, 100, 1000)
    rates = percents(false_alarms(rows, count // 2) for rows in sizes)
    print_table(["Rows", *map(str, sizes)], [["False alarms, %", *rates]])


if __name__ == "__main__":
    main()
