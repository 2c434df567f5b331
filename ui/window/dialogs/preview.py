"""The dialog that shows how a table or a recording will be read: its rows, a picture and the notes."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPlainTextEdit, QVBoxLayout, QWidget

from ui.views.chart_view import ChartView
from ui.views.style import Style
from ui.window.background.worker import Worker
from ui.window.widgets.controls import button, plain_label


class DataPreview(QDialog):
    """The parts that both previews have. Each adds its own choices to the row `top`."""

    chosen = Signal(object)
    """What was read, once the user opens it."""
    other_kind = Signal(str)
    """The path of a file that the user wants read as a recording rather than a table, or the reverse."""

    def __init__(self, parent: QWidget, columns: QWidget, style: Style, other_kind: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.worker = Worker(self, "preview")
        self.finished.connect(self.worker.close)
        self.chart = ChartView(style)
        self.chart.setAccessibleName("The data as they will be read")
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("Notes on the file")
        self.notes.setFixedHeight(5 * self.fontMetrics().lineSpacing())
        self.summary = plain_label(wrap=True)
        self.switch = button(f"It is {other_kind}", f"Read this file as {other_kind} instead.", self._switch)
        self.open_button = button("Open", "Open it as shown.", self._open)
        self._refusal_look = f"QPlainTextEdit {{background: {style.colour('warning').name()}}}"

        self.top, middle, bottom = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        middle.addWidget(columns, 3)
        middle.addWidget(self.chart, 2)
        bottom.addWidget(self.summary, 1)
        for widget in (self.switch, self.open_button, button("Cancel", "Do not open it.", self.reject)):
            bottom.addWidget(widget)
        page = QVBoxLayout(self)
        page.addLayout(self.top)
        page.addLayout(middle, 1)
        page.addWidget(self.notes)
        page.addLayout(bottom)
        self.open_button.setDefault(True)
        self.resize(1000, 600)

    @property
    def path(self) -> Path:
        """The file on show."""
        raise NotImplementedError

    def outcome(self) -> object:
        """Return what `chosen` carries."""
        raise NotImplementedError

    def show_notes(self, text: str, is_refused: bool) -> None:
        self.notes.setPlainText(text or "Nothing is assumed or left out.")
        self.notes.setStyleSheet(self._refusal_look if is_refused else "")

    def _open(self) -> None:
        self.accept()
        self.chosen.emit(self.outcome())

    def _switch(self) -> None:
        self.reject()
        self.other_kind.emit(str(self.path))
