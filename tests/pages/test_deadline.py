"""Work ends when it takes too long or nobody waits for it, and private calls may go missing."""

import sys
import threading
import time
from dataclasses import replace

import pytest

from pages.ui.analysis.data_sets import on_offer
from pages.ui.frame import registry
from pages.ui.frame.settings import Settings
from pages.ui.pickers.subject import pick_subject
from pages.ui.server import internals
from pages.ui.server.deadline import within
from tests.pages.harness import Visit


class Endless:
    """It checks nothing, and swallows every error."""

    def __init__(self):
        self.ended = threading.Event()

    def __call__(self, *_):
        try:
            while True:
                try:  # noqa: SIM105
                    time.sleep(0.001)
                except Exception:
                    pass
        finally:
            self.ended.set()


def test_a_view_without_end_gives_a_plain_message_and_its_work_stops():
    work, settings = Endless(), Settings()
    view = replace(registry.pages()["start"].views[0], function=work, seconds=0.2)
    (refusal,) = view(pick_subject(settings, on_offer(), "leukemia"), settings).blocks
    assert "too much computing" in refusal.markdown
    assert work.ended.wait(30)


def test_work_stops_when_its_visitor_leaves():
    def leave():
        raise ConnectionAbortedError

    work = Endless()
    with pytest.raises(ConnectionAbortedError):
        within(600, work, leave)
    assert work.ended.wait(30)


def test_a_result_or_an_error_comes_through():
    assert within(60, lambda: 7) == 7
    with pytest.raises(ZeroDivisionError):
        within(60, lambda: 1 / 0)


def test_each_private_call_does_nothing_when_it_is_gone(monkeypatch):
    for name in ("starlette.formparsers", "streamlit.runtime", "streamlit.runtime.scriptrunner"):
        monkeypatch.setitem(sys.modules, name, None)
    internals.keep_uploads_in_memory(1)
    internals.drop_uploaded("file")
    internals.close_session("session")
    assert (internals.session_id(), internals.is_connected("session")) == ("", None)


def test_an_upload_is_analysed_with_no_word_on_the_session(monkeypatch):
    monkeypatch.setattr(internals, "session_id", lambda: "")
    assert "5 units, of which 5 failed" in Visit().upload("3 5 8 13 21").go("start").text


def test_a_visitor_can_wait_for_a_slow_view_of_their_own_data(monkeypatch):
    def impatient(seconds, work, check):
        return within(0, Endless()) if seconds < 999 else work()

    visit = Visit().upload("3 5 8 13 21")
    monkeypatch.setattr("pages.ui.frame.view.within", impatient)
    monkeypatch.setattr("pages.ui.screen.shell.LONG_SECONDS", 999)
    assert "too much computing" in visit.go("start").warnings[0]
    assert "5 units, of which 5 failed" in visit.click("Keep going").text
