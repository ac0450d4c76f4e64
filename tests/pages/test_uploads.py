"""The server's budget for uploads, and that they really go."""

import weakref

import numpy as np
import pytest
from numpy.testing import assert_allclose

from core.analysis.loaded import UPLOAD
from core.charts import figures, survival
from pages.ui.data_sets import on_offer, read_file
from pages.ui.pickers.subject import pick_subject
from pages.ui.server import uploads
from pages.ui.server.uploads import STORE, File, Store
from pages.ui.settings.controls import Settings
from tests.pages.harness import Visit


def times(count):
    return File("times.txt", "\n".join(map(str, range(1, count + 1))).encode(), {})


def test_past_the_budget_a_new_upload_is_refused_and_nobody_loses_theirs(monkeypatch):
    monkeypatch.setenv("AGINGLAB_UPLOAD_MB", "3")
    store = Store()
    assert store.attempt("a", times(10_000))
    assert store.attempt("b", times(10))
    assert not store.attempt("b", times(10_000))
    assert "no room" in str(store.of("b").refusal)
    assert (store.of("a").loaded.rows, store.of("b").loaded.rows) == (10_000, 10)
    assert store.of("a").cost + store.of("b").cost <= 3e6
    store.forget("a")
    assert store.attempt("b", times(10_000))


def test_the_budget_follows_the_containers_limit(tmp_path, monkeypatch):
    (limit := tmp_path / "memory.max").write_text("690000000\n", encoding="utf-8")
    monkeypatch.setattr(uploads, "_CGROUP_LIMITS", (limit,))
    monkeypatch.setenv("AGINGLAB_UPLOAD_MB", "plenty")
    assert 100e6 < Store().budget < 345e6


def test_data_are_released_only_after_the_time_of_grace(monkeypatch):
    store, now = Store(), [0.0]
    monkeypatch.setattr(uploads.time, "monotonic", lambda: now[0])
    for visitor in "ab":
        store.attempt(visitor, times(5))
    sample = weakref.ref(store.of("a").loaded.dataset.groups["all"])
    for now[0], gone in ((0, []), (59, []), (60, ["a"])):
        assert store.release_absent(lambda visitor: visitor == "b") == gone
    assert sample() is None
    assert store.of("b").loaded


@pytest.mark.slow
def test_forget_my_data_leaves_no_reference_to_them():
    visit = Visit().upload("design,time\n" + "".join(f"{'AB'[t % 2]},{t}\n" for t in range(1, 40)))
    sample = weakref.ref(STORE.of(visit.app.session_state["visitor"]).loaded.dataset.groups["A"])
    for page in ("start", "two_designs", "decisions", "your_data"):
        visit.go(page)
    visit.click("Yes, forget them")
    assert sample() is None
    assert "papers' data" in visit.go("start").text


def test_the_server_keeps_a_large_upload_off_the_disk():
    import asyncio

    from starlette.datastructures import Headers
    from starlette.formparsers import MultiPartParser

    Visit("your_data")

    async def body():
        yield b'--x\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n'
        yield b"1\n" * 10_000_000 + b"\r\n--x--\r\n"

    async def parse():
        return await MultiPartParser(
            Headers({"Content-Type": "multipart/form-data; boundary=x"}), body()
        ).parse()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tempfile.TemporaryFile", lambda *_, **__: pytest.fail("written to disk"))
        assert asyncio.run(parse())["f"].size == 20_000_000


def test_a_curve_of_very_many_steps_is_kept_short_and_true():
    size = 120_000
    loaded = read_file("times.txt", times(size).content, {})
    subject = pick_subject(Settings({"subject": UPLOAD}), on_offer(loaded), UPLOAD)
    curve, _ = survival.data_curve(subject.data, "Data", figures.SERIES[0], None)
    assert curve.x.size < size / 2
    assert_allclose(curve.y, 1 - curve.x / size, atol=1e-9)
    assert np.diff(curve.x).max() <= 4
    assert curve.x[:4].tolist() == [0, 1, 2, 3]
