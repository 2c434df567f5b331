"""The lines under the plots, which show the notices."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QWidget

from ui.window.state.notices import Notice
from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import button, cross, plain_label
from ui.window.widgets.layouts import NO_MARGINS, hbox, vbox

_LONGEST = 420
_URGENT = ("loss", "error")  # what has just gone wrong comes before other warnings


class NoticeRow(QFrame):
    """One notice with its buttons. A long text is cut short until the user asks for all of it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setAutoFillBackground(True)
        self.workspace, self.topic = workspace, ""
        self.notice: Notice | None = None
        self.label = plain_label(wrap=True, minimumWidth=100)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons: list[QWidget] = []
        close = cross("Dismiss", lambda: workspace.notices.post(self.topic, None))
        self.more = button("Show all", "Show the whole text.", lambda: self.show_topic(self.topic))
        self.more.setCheckable(True)
        self._row = hbox((self.label, 1), self.more, close, on=self, margins=(10, 2, 4, 2))

    def show_topic(self, topic: str) -> None:
        old, self.topic, self.notice = self.notice, topic, self.workspace.notices.open.get(topic)
        self.setVisible(self.notice is not None)
        if self.notice:
            text, palette = self.notice.text, QPalette()
            is_long = len(text) > _LONGEST
            self.more.setVisible(is_long)
            self.label.setText(f"{text[:_LONGEST]}…" if is_long and not self.more.isChecked() else text)
            colour = self.workspace.view.style.colour("warning" if self.notice.warning else "hint")
            palette.setColor(QPalette.ColorRole.Window, colour)
            self.setPalette(palette)
        if self.notice and self.notice.buttons != (old and old.buttons):
            for widget in self.buttons:
                widget.hide()
                widget.deleteLater()
            self.buttons = [button(text, text, action) for text, action in self.notice.buttons]
            for place, widget in enumerate(self.buttons, 1):
                self._row.insertWidget(place, widget)


class NoticeBoard(QWidget):
    """The newest hint, the most urgent warning, and the warnings on the results, which nothing hides."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(accessibleName="Messages")
        self.workspace = workspace
        self.hint, self.warning, self.safety = (NoticeRow(workspace) for _ in range(3))
        vbox(self.hint, self.warning, self.safety, on=self, margins=NO_MARGINS, spacing=1)
        workspace.notices.changed.connect(self._show)
        workspace.view.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        notices = self.workspace.notices.open
        warnings = [topic for topic in notices if notices[topic].warning and topic != "safety"]
        warnings.sort(key=lambda topic: topic in _URGENT)
        hints = [topic for topic in notices if not notices[topic].warning]
        if self.workspace.view.settings.presenting or warnings:
            hints = [topic for topic in hints if topic not in ("preset", "caption", "tool")]
        elif "safety" in notices:
            hints = [topic for topic in hints if topic != "preset"]
        self.warning.show_topic(warnings[-1] if warnings else "")
        self.safety.show_topic("safety")
        self.hint.show_topic(hints[-1] if hints else "")
