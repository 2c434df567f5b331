import subprocess
import sys
import time

import psutil
import pytest

from corridor.errors import Cancelled, InputError, never
from corridor.files.child import in_child


class Work:
    """Reaches the child as a function of `progress`, so that the child need not import these tests."""

    def __init__(self, expression):
        self.expression = expression

    def __reduce__(self):
        return eval, (f"lambda progress: {self.expression}",)


ENDLESS = "progress(__import__('os').getpid(), 0) or __import__('time').sleep(60)"


def has_ended(pid):
    deadline = time.monotonic() + 20
    try:
        while psutil.Process(pid).status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
            time.sleep(0.02)
    except psutil.NoSuchProcess:
        return True
    return time.monotonic() < deadline


def test_progress_results_and_errors_come_back():
    seen = []
    assert (
        in_child(Work("print('noise') or progress(1, 2) or 7"), 60, never, lambda *done: seen.append(done))
        == 7
    )
    assert seen == [(0, 1), (1, 2)]
    with pytest.raises(ZeroDivisionError):
        in_child(Work("1 / 0"), 60, never, max)


def test_a_hang_that_stalls_every_thread_gives_a_message():
    with pytest.raises(InputError, match="hung or crashed"):
        in_child(Work("sum(range(10**15))"), 0.1, never, max)


def test_cancelling_ends_the_child():
    seen = []
    with pytest.raises(Cancelled):
        in_child(Work(ENDLESS), 60, lambda: len(seen) == 2, lambda pid, _: seen.append(pid))
    assert has_ended(seen[1])


def test_the_child_ends_with_its_parent():
    parent = f"""
import os
from corridor.files.child import in_child
class Work:
    def __reduce__(self): return eval, ("lambda progress: {ENDLESS}",)
in_child(Work(), 60, bool, lambda pid, _: pid and (print(pid, flush=True), os._exit(0)))
"""
    assert has_ended(int(subprocess.check_output([sys.executable, "-c", parent])))
