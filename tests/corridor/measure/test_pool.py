import threading

import pytest

from corridor.errors import check
from corridor.measure.pool import run_all


def test_a_failure_stops_the_items_under_way_and_is_the_error_raised():
    both = threading.Barrier(2)

    def work(item, stop):
        both.wait()
        if item:
            raise ValueError("the cause")
        while True:
            check(stop)

    with pytest.raises(ValueError, match="the cause"):
        run_all(work, [0, 1], jobs=2)
