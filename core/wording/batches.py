"""What must be said of units that come in batches."""

from collections.abc import Sequence

from ..estimation.batches import BatchScatter
from ..samples.sample import Sample
from .text import listed, percent, plain

NOT_ALLOWED_FOR = "Some of this ignores the batches, so it may seem more certain than it is."
POOLED_FALL = "Pooled, the lives seem to show a trend, but unlike batches can explain that."
METHOD = (
    "Units of one batch may be alike, so batches count as the replicates. The test is that of the "
    "regression, divided by a design effect from the robust variance, with Bell and McCaffrey's "
    "correction for few batches. Where the designs share each batch, units are compared within it."
)


def batches_of(sample: Sample) -> str:
    """Name a sample's batches, in Markdown."""
    assert sample.batch_rows is not None
    name = sample.batch_rows.name
    return "batches" if name.lower() == "batch" else f"batches ({plain(name)})"


def say_scatter(sample: Sample, scatter: BatchScatter | None, level: float) -> str:
    """Say that a result allows for the batches, and how much they differ."""
    if scatter is None or scatter.batches < 2:
        return ""
    allowed = f"This allows for the {scatter.batches:,} {batches_of(sample)}"
    if not scatter.share >= 0:
        return f"{allowed}."
    if scatter.pvalue >= 1 - level:
        return f"{allowed}, which do not clearly differ."
    return f"{allowed}: {percent(round(scatter.share, 2))} of the scatter lies between them."


def say_confounded(sample: Sample, design: str) -> str:
    """Say that each design had one batch to itself."""
    assert sample.batch_rows is not None
    name = plain(sample.batch_rows.name)
    return (
        f"**The {plain(design)} and the {name} cannot be told apart.** A group was tested with one "
        f"{name} only, so any difference may come from that. Test each group with several."
    )


def say_lone(sample: Sample, groups: Sequence[str]) -> str:
    """Say which of many groups had only one batch, if any did."""
    if not groups or sample.batch_rows is None:
        return ""
    names, verb = listed([plain(each) for each in groups]), "have" if len(groups) > 1 else "has"
    return f"{names} {verb} only one {plain(sample.batch_rows.name)}, and so cannot be judged."
