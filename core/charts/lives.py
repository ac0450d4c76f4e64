"""A dozen lives as lines, from which a wrong reading of a file is plain to see."""

import altair as alt
import numpy as np
import pandas as pd

from ..analysis.loaded import LoadedData
from ..wording.text import printable
from .figures import BLUE, GREY, RED, Picture

_SHOWN, _LEAST_OF_A_KIND, _HEIGHT = 12, 2, 400


def _spread(frame: pd.DataFrame, wanted: int) -> pd.DataFrame:
    """Units at even steps from the shortest life to the longest."""
    order = np.argsort(frame["time"].to_numpy())
    tops = np.cumsum(frame["count"].to_numpy()[order])
    if not (wanted and tops.size):
        return frame.iloc[:0]
    return frame.iloc[order[np.searchsorted(tops, np.linspace(1, tops[-1], wanted).round())]]


def _chosen(loaded: LoadedData, most_shown: int) -> pd.DataFrame:
    """Failures and survivors in their proportions, but never none of a kind that there is."""
    samples = loaded.dataset.groups
    names = ("entry", "lower", "time", "event", "count")
    frame = pd.DataFrame(
        {n: np.concatenate([getattr(s, n) for s in samples.values()]) for n in names}
    )
    sizes = [s.time.size for s in samples.values()]
    frame["group"] = pd.Categorical.from_codes(
        np.repeat(np.arange(len(sizes)), sizes), pd.Index(samples)
    )
    units, failures = int(frame["count"].sum()), int(frame["count"] @ frame["event"])
    shown = min(most_shown, units)
    fewest, most = min(failures, _LEAST_OF_A_KIND), shown - min(units - failures, _LEAST_OF_A_KIND)
    failed = int(np.clip(round(shown * failures / units), fewest, most))
    parts = _spread(frame[frame["event"]], failed), _spread(frame[~frame["event"]], shown - failed)
    return (
        pd.concat(parts).sort_values(["group", "time"]).drop(columns="count").reset_index(drop=True)
    )


def _outcomes(loaded: LoadedData, most_letters: int) -> list[str]:
    """Each with the file's own codes for it, if they fit."""
    reading, words = loaded.dataset.reading, loaded.words
    labels = []
    for failed, word in ((True, words.failed), (False, words.lasting)):
        codes = [
            c or "blank"
            for c, own in (reading.statuses if reading else {}).items()
            if own == failed
        ]
        fits = 0 < len(codes) < 3 and len(", ".join(codes)) <= most_letters
        written = f" (written {', '.join(codes)})" if fits else ""
        labels.append(printable(word.capitalize() + written))
    return labels


def some_lives(loaded: LoadedData, *, small: bool = False) -> Picture:
    frame, kinds = _chosen(loaded, _SHOWN // (1 + small)), _outcomes(loaded, 3 if small else 24)
    drawn = frame.assign(
        group=[printable(loaded.named(label))[:30] for label in frame["group"]],
        row=np.arange(len(frame)),
        outcome=np.where(frame["event"], *kinds),
        lower=np.maximum(frame["lower"], frame["entry"]),
        upper=frame["time"],
    )
    drawn["time"] = (drawn["lower"] + drawn["upper"]) / 2
    unit = printable(loaded.dataset.unit)
    title = f"Age ({unit})" if unit else "Age"
    x = alt.X("time:Q", title=title, scale=alt.Scale(zero=True))
    colour = alt.Color(
        "outcome:N",
        title=None,
        scale=alt.Scale(domain=kinds, range=[RED, BLUE]),
        legend=alt.Legend(labelLimit=130 if small else 300),
    )
    base = alt.Chart(drawn).encode(
        y=alt.Y("row:O", axis=None),
        tooltip=[
            "group:N",
            "outcome:N",
            *(alt.Tooltip(f"{end}:Q", format=",.6~g") for end in ("lower", "upper")),
        ],
    )
    between = base.transform_filter("datum.lower < datum.upper")
    shapes = alt.Scale(domain=kinds, range=["M-1,-1L1,1M-1,1L1,-1", "triangle-right"])
    layers = [
        base.mark_rule(strokeWidth=2.6, color=GREY).encode(x, x2="entry:Q"),
        between.mark_rule(strokeWidth=12, color=RED, opacity=0.3).encode(
            alt.X("upper:Q", title=title), x2="lower:Q"
        ),
        base.mark_point(size=50 if small else 150, strokeWidth=2.2, opacity=1).encode(
            x, colour, alt.Shape("outcome:N", title=None, scale=shapes)
        ),
    ]
    if len(loaded.groups) > 1 and not small:
        named = base.mark_text(align="right", dx=-8, color=GREY, limit=130)
        layers.append(named.encode(x=alt.value(0), text="group:N"))
    size = sum(sample.size for sample in loaded.dataset.groups.values())
    title = (
        f"{len(frame)} of the {size:,} lives, as read"
        if size > len(frame)
        else "The lives, as read"
    )
    return Picture(title, alt.layer(*layers), frame, _HEIGHT)
