"""Keeps a stream of changes from redrawing more often than is useful."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer


class Throttle(QTimer):
    """Calls a function soon after each request, but at most once in so many milliseconds."""

    def __init__(self, parent: QObject, milliseconds: int, function: Callable[[], object]) -> None:
        super().__init__(parent, singleShot=True)
        self._pause, self._function, self._wanted = milliseconds, function, False
        self.timeout.connect(self._fire)

    def request(self) -> None:
        self._wanted = True
        if not self.isActive():
            self.start(0)

    def hurry(self, milliseconds: int) -> None:
        """Request a call, and wait no longer than this for it."""
        self.request()
        if self.remainingTime() > milliseconds:
            self.start(milliseconds)

    def _fire(self) -> None:
        if self._wanted:
            self._wanted = False
            self.start(self._pause)
            self._function()
