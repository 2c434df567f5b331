"""A result that follows from the window's state, worked out in the background whenever that changes."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from corridor.errors import Stop
from ui.window.background.worker import Worker

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")
_KEPT = 8


class Derived(QObject, Generic[Key, Value]):
    """Computes the value of the wanted key. The last few are kept, so that undoing waits for nothing.

    `compute` is given the key, a stop, and a function to which it may pass unfinished values.
    """

    changed = Signal()

    def __init__(
        self, parent: QObject, name: str, compute: Callable[[Key, Stop, Callable[[Value], None]], Value]
    ) -> None:
        super().__init__(parent)
        self._compute = compute
        self.wanted: Key | None = None
        self.kept: dict[Key, Value] = {}
        self._finished: set[Key] = set()
        self.worker = Worker(self, name, low_priority=True, rest_s=0.12)

    @property
    def value(self) -> Value | None:
        """The wanted key's value as far as it is known."""
        return None if self.wanted is None else self.kept.get(self.wanted)

    def want(self, key: Key | None) -> None:
        if key == self.wanted:
            return
        self.wanted = key
        self.worker.cancel()
        if key is not None and key not in self._finished:
            self.worker.submit(
                lambda job: self._compute(key, job.stop, partial(job.send, self._keep, key)),
                partial(self._keep, key, is_finished=True),
            )
        self.changed.emit()

    def _keep(self, key: Key, value: Value, is_finished: bool = False) -> None:
        others = [item for item in self.kept.items() if item[0] != key]
        self.kept = dict(others[1 - _KEPT :]) | {key: value}  # a new one, since the worker may be reading
        self._finished &= self.kept.keys()
        if is_finished:
            self._finished.add(key)
        self.changed.emit()
