"""Messages to the user, one per topic, that interrupt nothing."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from corridor.errors import InputError


@dataclass(frozen=True)
class Notice:
    """A text, perhaps with buttons that act on it."""

    text: str
    warning: bool = False
    buttons: tuple[tuple[str, Callable[[], object]], ...] = ()


class Notices(QObject):
    """The notices that are up. `NoticeBoard` shows them."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.open: dict[str, Notice] = {}
        """The notices by topic, the newest last."""

    def text(self, topic: str) -> str:
        return self.open[topic].text if topic in self.open else ""

    def post(self, topic: str, notice: Notice | None) -> None:
        """Show a notice in place of the topic's last one. None takes that away."""
        if notice != self.open.get(topic):
            self.open.pop(topic, None)
            if notice:
                self.open[topic] = notice
            self.changed.emit()

    def complain(self, error: InputError | str) -> None:
        text = error if isinstance(error, str) else error.message.for_window
        self.post("error", Notice(text, warning=True))

    def confirm(self, text: str) -> None:
        """Say that something was done. It goes with the next change."""
        self.post("error", None)
        self.post("done", Notice(text))
