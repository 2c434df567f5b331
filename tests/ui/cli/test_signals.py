"""Ctrl-C and its like end a command at once, whatever it is doing."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

WINDOWS = sys.platform == "win32"
# A command that writes a draft and is then out of KeyboardInterrupt's reach.
STUCK = """
import hashlib, itertools, signal, sys, threading
from corridor.files.atomic import atomic_folder
from ui.cli.signals import end_on_interrupt

def long_call(draft):
    hashlib.pbkdf2_hmac("sha256", b"", b"", 2**31 - 1)

def swallow_errors(draft):
    for number in itertools.count():
        try:
            (draft / str(number % 100)).write_text("new")
        except BaseException:
            pass

end_on_interrupt()
with atomic_folder(sys.argv[1]) as draft, (draft / "open").open("w"):
    threading.Timer(0.05, signal.raise_signal, [getattr(signal, sys.argv[3])]).start()
    globals()[sys.argv[2]](draft)
"""


@pytest.mark.parametrize(
    ("work", "name"),
    [
        ("long_call", "SIGINT"),
        ("swallow_errors", "SIGTERM"),
        ("long_call", "SIGBREAK" if WINDOWS else "SIGHUP"),
    ],
)
def test_a_signal_ends_work_that_no_exception_would(tmp_path, work, name):
    line = [sys.executable, "-c", STUCK, tmp_path / "frames", work, name]
    ended = subprocess.run(line, cwd=Path(__file__).parents[3], capture_output=True, text=True, timeout=60)
    assert (ended.returncode, ended.stderr.strip()) == (130, "Interrupted.")
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(WINDOWS, reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_ends_an_export_and_keeps_the_old_file(process, tmp_path):
    (target := tmp_path / "a.mp4").write_text("old")
    started = process(
        "animate", "--seconds", 3000, "--size", "320x200", "--layout", "corridor", "--out", target
    )
    while started.poll() is None and not list(tmp_path.glob(".corridor-*/draft")):
        time.sleep(0.02)
    started.send_signal(signal.SIGINT)
    assert (started.communicate()[1].strip(), started.returncode) == ("Interrupted.", 130)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.mp4", "old")]
