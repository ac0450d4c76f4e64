"""One visitor's work does not hold up or change another's."""

import threading

from core.caching import cached_property
from tests.support import ROOT


def test_two_instances_compute_a_cached_property_at_the_same_time():
    both_inside, met = threading.Barrier(2, timeout=20), []

    class Slow:
        @cached_property
        def value(self):
            return both_inside.wait()

    threads = [threading.Thread(target=lambda: met.append(Slow().value)) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(met) == [0, 1]


def test_nothing_changes_the_warning_filters_which_all_threads_share():
    sources = [*ROOT.glob("core/**/*.py"), *ROOT.glob("pages/**/*.py")]
    assert [path.name for path in sources if "catch_warnings" in path.read_text("utf-8")] == []
