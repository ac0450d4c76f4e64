"""The preloaded sets, each with its question and its outline."""

from dataclasses import replace

from core.analysis.data_subject import everyone_in, groups_of
from core.analysis.loaded import LoadedData
from core.analysis.subject import Subject
from core.charts import figures, survival
from core.charts.designs import survival_of
from core.charts.figures import Figure
from core.charts.repairs import mean_curve, mean_figure
from pages.content import gallery
from pages.ui.frame.view import Card

_MOST_CURVES = 4


def cards(subject: Subject) -> tuple[list[Card], list[Card]]:
    """The papers' sets, and the others."""

    def card(name: str, question: str) -> Card:
        loaded = subject.on_offer[name]
        link = "start", {"subject": name}
        return Card(question, _outline(loaded), link, loaded.label)

    papers, others = (
        [card(*each) for each in sets.items()] for sets in (gallery.OF_THE_PAPERS, gallery.OTHERS)
    )
    return papers, others


def _outline(loaded: LoadedData) -> Figure:
    whole = everyone_in(loaded)
    if loaded.first_failures:
        repairs = loaded.fleet("all")
        return mean_figure(whole, [mean_curve(whole, repairs, "Mean", figures.SURVIVAL)])
    sources = groups_of(whole)[:_MOST_CURVES]
    drawn = [(s, s.label, style) for s, style in zip(sources, figures.SERIES, strict=False)]
    figure = survival.data_figure(whole, drawn, title=loaded.label)
    if loaded.dataset.stresses:
        figure = survival_of(whole, [each.label for each in sources])
    if len(sources) == 1:
        return figure
    curves = [each.without_band() for each in figure.curves]
    return replace(figure, curves=curves)
