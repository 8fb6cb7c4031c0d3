import threading

import pytest

from core import turns


@pytest.fixture
def waits(monkeypatch):
    """A clock that moves only when someone sleeps, with the sleeps."""
    slept = []
    monkeypatch.setattr(turns, "_goes_first_until", {turns._LAST: 0.0})
    clock = type("Clock", (), {"sleep": slept.append, "monotonic": staticmethod(lambda: 100 + sum(slept))})
    monkeypatch.setattr(turns, "time", clock)
    return slept


def another_visitor_clicks():
    """Starts a run in another thread, and gives the function that ends it."""
    has_begun, may_end = threading.Event(), threading.Event()

    def run():
        with turns.answering():
            has_begun.set()
            may_end.wait()

    thread = threading.Thread(target=run)
    thread.start()
    has_begun.wait()
    return lambda: (may_end.set(), thread.join())


def test_long_work_waits_for_a_click_until_that_proves_long_too(waits):
    with turns.answering():
        waits.append(5)
        turns.give_way()
        assert waits == [5]
        end = another_visitor_clicks()
        turns.give_way()
        end()
    assert sum(waits) - 5 == pytest.approx(0.8, abs=0.011)


def test_a_click_and_a_script_never_wait(waits):
    end = another_visitor_clicks()
    turns.give_way()
    with turns.answering():
        turns.give_way()
    end()
    assert waits == []


def test_a_stream_of_clicks_does_not_stop_long_work(waits):
    with turns.answering():
        waits.append(5)
        turns._goes_first_until["endless clicks"] = 1e9
        turns.give_way()
        waited = sum(waits)
        turns.give_way()
    assert sum(waits) == waited == pytest.approx(6, abs=0.021)
