import subprocess
import sys
import time

import psutil
import pytest

from corridor.child import ChildFailed, ChildHung, in_child
from corridor.errors import Cancelled, InputError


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


def test_results_and_errors_come_back_whatever_the_work_prints():
    assert in_child(Work("print('noise') or __import__('os').write(1, b'noise') and 7")) == 7
    with pytest.raises(ZeroDivisionError):
        in_child(Work("1 / 0"))
    with pytest.raises(InputError) as raised:
        in_child(Work("__import__('corridor.errors').errors.whole_number('n', 0, 1)"))
    assert raised.value.message.cause.startswith("n must be")


def test_a_crash_or_a_hang_that_stalls_every_thread_gives_a_message():
    with pytest.raises(ChildFailed, match="hung or crashed"):
        in_child(Work("__import__('os')._exit(3)"))
    with pytest.raises(ChildHung, match="hung or crashed"):
        in_child(Work("sum(range(10**15))"), 0.1)


def test_cancelling_ends_the_child():
    seen = []
    with pytest.raises(Cancelled):
        in_child(Work(ENDLESS), 60, lambda: bool(seen), lambda pid, _: seen.append(pid))
    assert has_ended(seen[0])


def test_a_missing_program_gives_a_message(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    with pytest.raises(InputError, match="cannot start a second process"):
        in_child(Work("7"))


def test_the_child_ends_with_its_parent():
    parent = f"""
import os
from corridor.child import in_child
class Work:
    def __reduce__(self): return eval, ("lambda progress: {ENDLESS}",)
in_child(Work(), 60, bool, lambda pid, _: (print(pid, flush=True), os._exit(0)))
"""
    assert has_ended(int(subprocess.check_output([sys.executable, "-c", parent])))
