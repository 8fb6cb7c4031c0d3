"""Letting one visitor's click go ahead of another's long fit.

A server's visitors are threads of one Python process, and only one thread runs at a time. Left to Python, a
click and a long fit would take turns, and the click would wait for hundreds of them. So long work stands
still while a click is being answered.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_CLICK = 0.8  # seconds; a run that is older than this is long work
_SENDING = 0.05  # seconds after a run in which the server still sends its answer
_LONGEST_WAIT, _OWN_TURN = 1.0, 0.25  # seconds; so a stream of clicks slows long work, and never stops it
_POLL = 0.01

_thread = threading.local()
_LAST = "the run that ended last"
_goes_first_until: dict[object, float] = {_LAST: 0.0}  # by run


@contextmanager
def answering() -> Iterator[None]:
    """Marks one run of a page. For its first moments it goes ahead of the runs that are older."""
    run, until = object(), time.monotonic() + _CLICK
    _goes_first_until[run] = _thread.gives_way_from = until
    try:
        yield
    finally:
        _thread.gives_way_from = None
        _goes_first_until[_LAST] = max(_goes_first_until[_LAST], min(until, time.monotonic() + _SENDING))
        del _goes_first_until[run]


def give_way() -> None:
    """For long work to call often. It waits while a newer run goes first, and does nothing outside a run."""
    start, gives_way_from = time.monotonic(), getattr(_thread, "gives_way_from", None)
    if gives_way_from is None or start < gives_way_from:
        return
    while max(_goes_first_until.copy().values()) > (now := time.monotonic()):
        if now - start > _LONGEST_WAIT:
            _thread.gives_way_from = now + _OWN_TURN
            return
        time.sleep(_POLL)
