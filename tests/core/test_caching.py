import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from tests.support.data import analyse, digits


def test_one_visitors_fit_does_not_keep_another_waiting():
    is_fitting, may_go_on = threading.Event(), threading.Event()

    def stall(share, step):
        is_fitting.set()
        may_go_on.wait()

    with ThreadPoolExecutor(2) as threads:
        first = threads.submit(replace(analyse("yellowfin_1972", curve="average"), progress=stall).fit)
        try:
            assert is_fitting.wait(60)
            second = threads.submit(analyse("bluefin_1980").fit)
            assert second.result(60).log_likelihood == digits("-268.071")
            assert not first.done()
        finally:
            may_go_on.set()
