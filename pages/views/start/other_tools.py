"""One fit as other tools report it, for the view of the probability plot."""

import core
from core.analysis.data_subject import DataSubject
from pages.ui.frame.tables import Row, Table

WHICH_TOOL = (
    "Minitab, R and lifelines give Wald's limits, and JMP also gives likelihood limits. Weibull++ "
    "regresses ranks on X, and Excel's trend line on Y. Our limits are the only ones in the table "
    "that keep their confidence level with few failures."
)
METHOD = (
    "The first three rows are one maximum likelihood (ML) estimate, with different limits. Wald's, "
    "also called Fisher matrix bounds, and the likelihood ratio's are too narrow with few "
    "failures. Rank regression uses Benard's median ranks, with Johnson's adjustment for "
    "suspensions. A tool that takes exact median ranks differs in the third digit."
)
_LIMITS = {"conditional": "ML, our limits", "wald": "ML, Wald", "likelihood": "ML, likelihood"}


def table(source: DataSubject, fit: core.Fit) -> Table:
    return Table("As other tools report it", source.remember(_rows, fit, source.level), digits=4)


def _rows(fit: core.Fit, level: float) -> list[Row]:
    rows: list[Row] = [
        {
            "Method": label,
            **{name: fit.interval(name, level=level, method=method) for name in fit.parameters},
            "B10": fit.life(0.1, level, method=method),
        }
        for method, label in _LIMITS.items()
    ]
    try:
        for on in "xy":
            model = core.rank_regression(fit.sample, type(fit.model), on=on).model
            b10 = float(model.quantile(0.1))
            rows.append({"Method": f"Ranks, on {on.upper()}", **model.parameters, "B10": b10})
    except core.CannotTell:
        rows.append({"Method": "Ranks: these need two exact failures, and no late entry"})
    return rows
