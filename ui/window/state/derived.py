"""A result that follows from the window's state, worked out in the background whenever that changes."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from corridor.errors import InputError, Stop
from ui.window.background.worker import Worker

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")
_KEPT = 6
_REST_MS = 120


class Derived(QObject, Generic[Key, Value]):
    """The last few results are kept, so that undoing, pinning and swapping wait for nothing."""

    changed = Signal()

    def __init__(self, parent: QObject, name: str, compute: Callable[[Key, Stop], Value]) -> None:
        super().__init__(parent)
        self._compute = compute
        self._wanted: list[Key] = []
        self._outcomes: dict[Key, Value | InputError] = {}
        self._under_way: Key | None = None
        self.worker = Worker(self, name, polite=True)
        self.worker.refused.connect(self._keep)
        self._rested = QTimer(self, singleShot=True, interval=_REST_MS)  # not for each notch of a slider
        self._rested.timeout.connect(self._next)

    def want(self, *keys: Key) -> None:
        if list(keys) != self._wanted:
            self._wanted = list(keys)
            if self._under_way not in keys:
                self.worker.cancel()
                self._under_way = None
                self._rested.start()
            self.changed.emit()

    def value(self, key: Key) -> Value | None:
        """None until it is known, or if it was refused."""
        outcome = self._outcomes.get(key)
        return None if isinstance(outcome, InputError) else outcome

    def refusal(self, key: Key) -> str:
        outcome = self._outcomes.get(key)
        return outcome.message.for_window if isinstance(outcome, InputError) else ""

    def _next(self) -> None:
        self._under_way = key = next((key for key in self._wanted if key not in self._outcomes), None)
        if key is not None:
            self.worker.submit(lambda job: self._compute(key, job.stop), self._keep)

    def _keep(self, outcome: Value | InputError) -> None:
        assert self._under_way is not None
        self._outcomes[self._under_way] = outcome
        for key in list(self._outcomes)[:-_KEPT]:
            if key not in self._wanted:
                del self._outcomes[key]
        self._next()
        self.changed.emit()
