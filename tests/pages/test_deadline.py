"""Work ends when it takes too long or nobody waits for it, and private calls may go missing."""

import itertools
import sys
from contextlib import suppress
from dataclasses import replace

import pytest

import core
from pages.ui import registry
from pages.ui.data_sets import on_offer
from pages.ui.pickers.subject import pick_subject
from pages.ui.server import internals
from pages.ui.settings.controls import Settings
from tests.pages.harness import Visit


def endless(*_):
    """It goes on past every question that the data cannot answer."""
    while True:
        with suppress(core.CannotTell):
            core.spline_hazard(core.Sample([1, 2]))


def test_a_view_without_end_gives_a_plain_message():
    settings = Settings()
    view = replace(registry.pages()["start"].views[0], function=endless, seconds=0.2)
    (refusal,) = view(pick_subject(settings, on_offer(), "leukemia"), settings).blocks
    assert "too much computing" in refusal.markdown


def test_work_stops_when_its_visitor_leaves():
    def leave():
        raise ConnectionAbortedError

    with pytest.raises(ConnectionAbortedError), core.time_limit(600, leave):
        endless()


@pytest.mark.parametrize("checks", [1, 5, 40, 300])
def test_results_are_right_after_work_was_stopped_at_any_point(checks, monkeypatch):
    monkeypatch.setattr("core.numerics.budget._SECONDS_BETWEEN_CHECKS", 0)
    expected = [each.text for each in core.findings(core.load_dataset("gehan"))]
    data, count = core.load_dataset("gehan"), itertools.count(1)

    def stop():
        if next(count) >= checks:
            raise core.TooMuchWork("Stop.")

    with pytest.raises(core.TooMuchWork), core.time_limit(600, stop):
        core.findings(data)
    assert [each.text for each in core.findings(data)] == expected


def test_each_private_call_does_nothing_when_it_is_gone(monkeypatch):
    for name in ("starlette.formparsers", "streamlit.runtime", "streamlit.runtime.scriptrunner"):
        monkeypatch.setitem(sys.modules, name, None)
    internals.keep_uploads_in_memory(1)
    internals.drop_uploaded("file")
    internals.close_session("session")
    assert (internals.session_id(), internals.is_connected("session")) == ("", None)


@pytest.mark.slow
def test_an_upload_is_analysed_with_no_word_on_the_session(monkeypatch):
    monkeypatch.setattr(internals, "session_id", lambda: "")
    assert "5 units, of which 5 failed" in Visit().upload("3 5 8 13 21").go("start").text


@pytest.mark.slow
def test_a_visitor_can_wait_for_a_slow_view_of_their_own_data(monkeypatch):
    limit = core.time_limit

    def impatient(seconds, check):
        return limit(0 if seconds < 999 else seconds, check)

    visit = Visit().upload("3 5 8 13 21")
    monkeypatch.setattr("core.time_limit", impatient)
    monkeypatch.setattr("pages.ui.screen.shell.LONG_SECONDS", 999)
    assert "too much computing" in visit.go("start").warnings[0]
    assert "5 units, of which 5 failed" in visit.click("Keep going").text
