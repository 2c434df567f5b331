"""Messages in the window itself, one per topic, that interrupt nothing."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from ui.window.session import Notice, Session
from ui.window.widgets.controls import button, plain_label

_MOST_SHOWN = 2
_LONGEST = 420


class _Row(QFrame):
    def __init__(self, board: "NoticeBoard", topic: str, notice: Notice) -> None:
        super().__init__()
        self.setAutoFillBackground(True)
        self.notice = notice
        self.label = plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.label.setMinimumWidth(100)
        close = QToolButton(autoRaise=True)
        close.setText("×")
        close.setToolTip("Dismiss")
        close.setAccessibleName("Dismiss")
        close.clicked.connect(lambda: board.dismiss(topic))
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 2, 4, 2)
        row.addWidget(self.label, 1)
        for text, action in notice.buttons:
            row.addWidget(button(text, text, action))
        row.addWidget(close)


class NoticeBoard(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__(accessibleName="Messages")
        self.session = session
        self.rows: dict[str, _Row] = {}
        self._dismissed: dict[str, str] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(1)
        session.noticed.connect(self._post)
        session.options_changed.connect(self._restyle)

    def text(self, topic: str) -> str:
        return self.rows[topic].notice.text if topic in self.rows else ""

    def dismiss(self, topic: str) -> None:
        if topic == "capacity":  # it would come back with every change
            self._dismissed[topic] = self.text(topic)
        self._post(topic, None)

    def _post(self, topic: str, notice: Notice | None) -> None:
        row = self.rows.get(topic)
        if notice and self._dismissed.get(topic) == notice.text:
            return
        if row and not (
            notice and (notice.buttons, notice.warning) == (row.notice.buttons, row.notice.warning)
        ):
            self.rows.pop(topic).hide()
            row.deleteLater()
        elif not notice:
            return
        if notice:
            if topic not in self.rows:
                self.rows[topic] = _Row(self, topic, notice)
                self._column.addWidget(self.rows[topic])
            self.rows[topic].notice = notice
            self.rows[topic].label.setText(
                notice.text[:_LONGEST] + ("…" if len(notice.text) > _LONGEST else "")
            )
        self._restyle()

    def _restyle(self) -> None:
        style = self.session.options.style
        for age, row in enumerate(reversed(self.rows.values())):
            palette = QPalette()
            palette.setColor(
                QPalette.ColorRole.Window, style.colour("warning" if row.notice.warning else "hint")
            )
            row.setPalette(palette)
            row.setVisible(age < _MOST_SHOWN)
