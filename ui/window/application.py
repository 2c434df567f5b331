"""The process around the window: start, interruption, unexpected errors and exit."""

import gc
import signal
import socket
import sys
import traceback
from collections.abc import Callable
from types import TracebackType

from PySide6.QtCore import QSocketNotifier, Qt
from PySide6.QtWidgets import QApplication

from corridor.scenario import Scenario
from ui.system import ending_signals
from ui.window.main_window import MainWindow


def report_errors(window: MainWindow) -> None:
    """Show any unexpected error as a message, after storing the scenario."""

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        traceback.print_exception(kind, error, trace)
        window.remember()
        window.workspace.notices.complain(
            f"Something went wrong inside Corridor ({kind.__name__}: {error}). Your scenario is kept."
        )

    sys.excepthook = report


def open_window(scenario: Scenario | None, leave: Callable[[int], object]) -> MainWindow:
    """Show the window. `leave` gets the exit status as soon as it closes."""
    # Background threads hand the GIL back sooner, and garbage is collected on this thread alone.
    sys.setswitchinterval(0.0005)
    gc.disable()
    application = QApplication.instance() or QApplication(["corridor"])
    application.setApplicationName("Corridor")
    window = MainWindow(scenario)
    report_errors(window)
    window.closed.connect(lambda: leave(130 if window.interrupted else 0))

    # Python sees a signal only when it runs, so the signal has to wake Qt's event loop.
    sockets = writer, reader = socket.socketpair()
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.fileno())
    notifier = QSocketNotifier(reader.fileno(), QSocketNotifier.Type.Read, window)
    notifier.activated.connect(lambda: sockets[1].recv(1))  # naming the pair keeps both ends open
    for number in ending_signals():
        signal.signal(number, lambda *_: window.interrupt())

    # Exempt what is loaded from garbage collection, now and with the kernels: scanning it would stall.
    gc.freeze()
    window.workspace.runs.arrived.connect(lambda: gc.freeze(), Qt.ConnectionType.SingleShotConnection)
    window.show()
    return window
