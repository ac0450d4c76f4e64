"""The library's front door: from data to findings in one call."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any, overload

import numpy as np
import pandas as pd

from ..analysis.data_subject import everyone_in
from ..analysis.loaded import LoadedData
from ..checks import InputError, finite, fraction, in_words, positive
from ..models.lifetime import Lifetime
from ..reading.datasets import Dataset
from ..reading.reader import read_frame
from ..samples.repairs import Repairs
from ..samples.sample import Sample
from ..wording.text import as_html, as_plain_text, message
from ..wording.words import KINDS
from .finding import Finding, Given
from .plan import assurance, describe, findings_of, say_left_out

_NOT_A_TABLE = (str, bytes, list, tuple, dict, np.ndarray, pd.Series, PurePath, Lifetime)


@dataclass(frozen=True, eq=False, repr=False)
class Findings(Sequence[Finding]):
    """The findings on a data set, the most important first.

    Attributes
    ----------
    items : tuple of Finding
    about : str
        What they are of, in Markdown.
    remarks : tuple of str
        What the reader of the table had to assume, and its warnings.
    """

    items: tuple[Finding, ...]
    about: str
    assurance: str
    remarks: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.items)

    @overload
    def __getitem__(self, key: int | str) -> Finding: ...
    @overload
    def __getitem__(self, key: slice) -> Sequence[Finding]: ...
    def __getitem__(self, key: int | str | slice) -> Finding | Sequence[Finding]:
        """Return a finding by its place, or by its topic."""
        if not isinstance(key, str):
            return self.items[key]
        by_topic = {each.topic: each for each in self.items}
        if key not in by_topic:
            raise KeyError(f"No finding is on {key!r}. The topics are {in_words(by_topic)}.")
        return by_topic[key]

    def __contains__(self, item: object) -> bool:
        """Return whether there is such a finding, or one on such a topic."""
        return any(item is each or item == each.topic for each in self.items)

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each finding."""
        names = ["topic", "status", "text", "numbers"]
        return pd.DataFrame([[getattr(each, n) for n in names] for each in self], columns=names)

    def __repr__(self) -> str:
        lines = [as_plain_text(self.about), *(f"- {each.text}" for each in self)]
        return "\n".join([*lines, *self.remarks, self.assurance])

    def _repr_html_(self) -> str:
        items = "".join(f"<li>{each._repr_html_()}</li>" for each in self)
        notes = "<br>".join(as_html(message(each)) for each in (*self.remarks, self.assurance))
        return (
            f"<div><p>{as_html(self.about)}</p><ol>{items}</ol><p><small>{notes}</small></p></div>"
        )


def findings(
    data: Any,
    *,
    level: float = 0.95,
    use: float | Sequence[float] | None = None,
    costs: tuple[float, float] | None = None,
    words: str | None = None,
    **options: Any,
) -> Findings:
    """Say what is worth knowing about some lives. These are the app's own findings.

    Parameters
    ----------
    data : Dataset, Sample, Repairs or data frame
        The lives. A data frame is read as `read_frame` reads it.
    level : float
        The confidence level.
    use : float or sequence of float, optional
        For an accelerated test, each stress in use.
    costs : pair of float, optional
        The cost of a planned replacement, and that of a failure.
    words : str, optional
        What the lives are of, such as "units", "patients" or "customers".
    **options
        For a data frame, the options of `read_frame`, such as `time="hours"`.

    Returns
    -------
    Findings
        A sequence of `Finding`, which can also be indexed by topic. It has `.to_frame()`.

    Examples
    --------
    >>> from ..reading.preloaded import load_dataset
    >>> findings(load_dataset("gehan"))["groups"].numbers["winner"]
    '6-MP'
    """
    loaded = loaded_from(data, words, options)
    subject = everyone_in(loaded, fraction("level", level))
    given = np.atleast_1d(np.array([] if use is None else use, dtype=object))
    stresses = [None if each is None else finite("use", each) for each in given]
    names = [each.name for each in loaded.stresses]
    if len(stresses) > len(names) or 0 < len(stresses) < len(loaded.dataset.stresses):
        known = in_words(names) if names else "none"
        raise InputError(f"use needs one value for each stress, and these data have {known}.")
    if costs is not None:
        if np.shape(costs) != (2,):
            raise InputError("costs must be a pair: a planned replacement's, and a failure's.")
        costs = positive("The planned cost", costs[0]), positive("A failure's cost", costs[1])
    found = findings_of(subject, Given(use=stresses, costs=costs))
    remarks = [f"Assumed: {each.text}" for each in loaded.reading.assumptions]
    remarks += [f"Warning: {each.text}" for each in loaded.reading.concerns if not each.factors]
    remarks += filter(None, [as_plain_text(say_left_out(subject))])
    if costs is not None and "replacement" not in {each.topic for each in found}:
        remarks.append(
            "The costs were not used. Advice on replacement needs equipment, in at most three "
            "groups whose lives do not depend on other factors."
        )
    return Findings(tuple(found), describe(subject), assurance(subject), tuple(remarks))


def loaded_from(data: Any, words: str | None = None, options: Any = None) -> LoadedData:
    """Return any kind of data as a data set under study."""
    if options and isinstance(data, Dataset | Sample | Repairs):
        raise InputError(
            f"These data have been read already, so they take no option {in_words(options)}. Give "
            "the reader's options with a data frame, or to read_lifetimes."
        )
    if isinstance(data, Repairs):
        data = Dataset({"all": data.first_failures()}, "", "The fleet", repairs={"all": data})
    elif isinstance(data, Sample):
        data = Dataset({"all": data}, "", "The sample")
    elif not isinstance(data, Dataset):
        if isinstance(data, _NOT_A_TABLE):
            raise InputError(
                f"data must be a Dataset, a Sample or a data frame, not a {type(data).__name__}. "
                "Read a file with read_lifetimes, or wrap times as Sample(times, events)."
            )
        data = replace(read_frame(data, **options or {}), source="The data frame")
    if words is not None and words not in KINDS:
        raise InputError(f"words must be one of {', '.join(KINDS)}, not {words!r}.")
    loaded = LoadedData.of(data)
    return loaded.of_kind(words) if words else loaded
