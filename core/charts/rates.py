"""Each group's rate of failure, from counts over exposure."""

from collections.abc import Mapping

from ..inference.repairs.rates import failure_rate
from ..samples.exposures import Exposures
from .figures import Figure
from .ranges import ranges

_MOST_DRAWN = 8


def rates_figure(groups: Mapping[str, Exposures], unit: str, level: float = 0.95) -> Figure:
    rates = [(name, failure_rate(own, level)) for name, own in groups.items()]
    rates.sort(key=lambda row: row[1].estimate)
    title = "The rate of failure"
    if len(rates) > _MOST_DRAWN:
        rates, title = [*rates[:4], *rates[-4:]], "The lowest and the highest rates"
    return ranges(title, f"Failures / {unit or 'exposure'}", rates)
