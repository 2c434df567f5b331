"""The dialog that shows how a table or a recording will be read: its rows, a picture and the notes."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from corridor.files.tables.reading import Column
from ui.views.chart_view import ChartView
from ui.views.style import Style
from ui.window.background.worker import Worker
from ui.window.widgets.controls import Choice, button, plain_label

_MOST_COLUMNS = 100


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


class ColumnRoles(QTableWidget):
    """Each role belongs to one column at most, and so do the two `rivals` together."""

    changed = Signal()
    choice_rows: tuple[str, ...] = ("Holds",)

    def __init__(self, role_names: Mapping[str, str], rivals: tuple[str, str]) -> None:
        super().__init__()
        self.setAccessibleName("The first rows of the file")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.roles: dict[int, Choice] = {}
        self._role_names, self._rivals = {"": "Not read", **role_names}, rivals
        self._columns: Sequence[Column] = ()

    def show_columns(self, columns: Sequence[Column], row_numbers: Sequence[int]) -> None:
        self._columns, self.roles = columns, {}
        shown = [i for i, column in enumerate(columns) if i < _MOST_COLUMNS or column.role]
        self.setColumnCount(0)
        self.setColumnCount(len(shown))
        self.setRowCount(len(self.choice_rows) + len(row_numbers))
        self.setVerticalHeaderLabels([*self.choice_rows, *map(str, row_numbers)])
        for place, index in enumerate(shown):
            self._add_column(place, index, columns[index].heading[:40] or f"Column {index + 1}")
        self._dim_unread_columns()

    def columns_text(self) -> str:
        """Return the roles as `--columns` takes them."""
        names = {index: choice.currentData() for index, choice in self.roles.items()}
        return ",".join(names.get(index) or "-" for index in range(len(self._columns)))

    def _add_column(self, place: int, index: int, title: str) -> None:
        self.setHorizontalHeaderItem(place, QTableWidgetItem(title))
        role = self.roles[index] = Choice(f"What {title} holds", self._role_names, "What this column holds")
        role.show_value(self._columns[index].role)
        role.chosen.connect(partial(self._role_chosen, index))
        self.setCellWidget(0, place, role)
        for row, cell in enumerate(self._columns[index].cells, len(self.choice_rows)):
            item = QTableWidgetItem(cell[:100])
            item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.setItem(row, place, item)
        heading_width = self.horizontalHeader().sectionSizeHint(place)
        self.setColumnWidth(place, max(role.sizeHint().width(), heading_width))

    def _role_chosen(self, index: int, role: str) -> None:
        taken = self._rivals if role in self._rivals else (role,)
        for other, choice in self.roles.items():
            if other != index and choice.currentData() in taken:
                choice.show_value("")
        self._dim_unread_columns()
        self._roles_changed(index)

    def _roles_changed(self, index: int) -> None:
        """React to a new role in the column `index`."""
        self.changed.emit()

    def _dim_unread_columns(self) -> None:
        for place, choice in enumerate(self.roles.values()):
            ink = self.palette().text() if choice.currentData() else self.palette().placeholderText()
            for item in filter(None, (self.item(row, place) for row in range(self.rowCount()))):
                item.setForeground(ink)
