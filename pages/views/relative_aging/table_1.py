"""Table 1 of Kayid and Alanazi, computed."""

import core
from core.analysis.subject import Subject
from core.questions.verdicts import relative_class
from pages.content.printed import TABLE_1
from pages.ui.data_sets import SHARED
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result
from pages.ui.pickers.family import describe
from pages.ui.settings.controls import Settings


def _row(model: core.Family, printed: str) -> Row:
    found = SHARED.remember(core.classify, model, brief=True)
    return {
        "Distribution": describe(model),
        "Hazard": found.shape,
        "Computed": relative_class(found),
        "Printed": printed,
    }


def view(subject: Subject, settings: Settings) -> Result:
    rows = [_row(*each) for each in TABLE_1.items()]
    same = sum(row["Computed"] == row["Printed"] for row in rows)
    return Result(
        f"**{same} of the {len(rows)} classes come out as printed.** The Weibull and the Pareto "
        "have a constant ratio, so they are in both classes.",
        [Table("Table 1", rows)],
    )
