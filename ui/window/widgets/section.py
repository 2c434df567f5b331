"""A heading that folds its rows away."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QVBoxLayout, QWidget


class _SectionTitle(QAbstractButton):
    """A bold title behind a triangle that shows whether its section is unfolded."""

    def paintEvent(self, _: QPaintEvent) -> None:
        font, y = self.font(), self.height() / 2
        font.setBold(True)
        font.setUnderline(self.hasFocus())
        corners = ((3, -2), (11, -2), (7, 3)) if self.isChecked() else ((5, -4), (10, 0), (5, 4))
        with QPainter(self) as painter:
            painter.setFont(font)
            painter.drawText(self.rect().adjusted(17, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, self.text())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(self.palette().placeholderText())
            painter.drawPolygon([QPointF(x, y + dy) for x, dy in corners])


class Section(QWidget):
    """A heading that folds its rows away."""

    def __init__(self, title: str, unfolded: bool = True) -> None:
        super().__init__()
        self.heading = _SectionTitle(text=title, checkable=True)
        self.heading.setAccessibleName(title)
        self.heading.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.heading.setMinimumHeight(self.fontMetrics().height() + 6)
        self._body = QWidget()
        self.rows = QVBoxLayout(self._body)
        self.rows.setContentsMargins(4, 0, 0, 4)
        self.rows.setSpacing(3)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.heading)
        column.addWidget(self._body)
        self.heading.toggled.connect(self._body.setVisible)
        self.heading.setChecked(unfolded)
        self._body.setVisible(unfolded)
