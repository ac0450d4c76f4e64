"""The preloaded sets, each with its question and its outline."""

from dataclasses import replace

from pages.content import gallery
from pages.ui.analysis.data_sets import LoadedData
from pages.ui.analysis.subject import Subject
from pages.ui.charts import figures, survival
from pages.ui.charts.figures import Figure
from pages.ui.charts.repairs import mean_curve, mean_figure
from pages.ui.frame.view import Card
from pages.views.two_designs import all_groups

_MOST_CURVES = 4


def cards(subject: Subject) -> tuple[list[Card], list[Card]]:
    """The papers' sets, and the others."""

    def card(name: str, question: str) -> Card:
        loaded = subject.on_offer[name]
        link = "start", {"subject": name}
        return Card(question, _outline(subject, loaded), link, loaded.label)

    papers, others = (
        [card(*each) for each in sets.items()] for sets in (gallery.OF_THE_PAPERS, gallery.OTHERS)
    )
    return papers, others


def _outline(subject: Subject, loaded: LoadedData) -> Figure:
    whole = replace(subject, until=None, level=0.95).group(loaded, "all")
    if loaded.first_failures:
        repairs = loaded.fleet("all")[0]
        return mean_figure(whole, [mean_curve(whole, repairs, "Mean", figures.SURVIVAL)])
    sources = whole.groups[:_MOST_CURVES]
    drawn = [(s, s.label, style) for s, style in zip(sources, figures.SERIES, strict=False)]
    figure = survival.data_figure(whole, drawn, title=loaded.label)
    if loaded.dataset.stresses:
        figure = all_groups.survival_of(whole, [each.label for each in sources])
    if len(sources) == 1:
        return figure
    curves = [each.without_band() for each in figure.curves]
    return replace(figure, curves=curves)
