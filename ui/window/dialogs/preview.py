"""The dialog that shows how a table or a recording will be read: its rows, a picture and the notes."""

from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QComboBox, QDialog, QPlainTextEdit, QTableWidget, QTableWidgetItem, QWidget

from corridor.errors import Message
from ui.views.chart import Chart
from ui.views.chart_view import ChartView
from ui.views.style import Style
from ui.window.background.worker import Worker
from ui.window.widgets.controls import Choice, button, plain_label
from ui.window.widgets.layouts import hbox, vbox

PREVIEW_ROWS = 12
_MOST_COLUMNS = 100


class ColumnRoles(QTableWidget):
    """A file's first rows, under a choice of what each column holds. Only one of the `rivals` is read."""

    changed = Signal(str)
    """The role that the user has given to a column."""

    def __init__(self, role_names: Mapping[str, str], rivals: tuple[str, str]) -> None:
        super().__init__(accessibleName="The first rows of the file", tabKeyNavigation=False)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.choices: dict[int, Choice] = {}
        self._role_names, self._rivals = {"": "Not read", **role_names}, rivals
        self._indices: list[int] = []

    @property
    def roles(self) -> dict[str, int]:
        return {choice.currentData(): index for index, choice in self.choices.items() if choice.currentData()}

    def text(self) -> str:
        """Return the roles as `--columns` takes them."""
        role_at = {index: role for role, index in self.roles.items()}
        return ",".join(role_at.get(index, "-") for index in self._indices)

    def show_rows(self, headings: dict[int, str], rows: dict[int, list[str]], roles: dict[str, int]) -> None:
        """Show the columns that have `headings`, all by their index, and `rows` by their number."""
        self._indices, self.choices = list(headings), {}
        role_at = {index: role for role, index in roles.items()}
        shown = [index for place, index in enumerate(headings) if place < _MOST_COLUMNS or index in role_at]
        titles = [headings[index].strip()[:40] or f"Column {index + 1}" for index in shown]
        self.clear()
        self.setColumnCount(len(shown))
        self.setRowCount(1 + len(rows))
        self.setHorizontalHeaderLabels(titles)
        self.setVerticalHeaderLabels(["Holds", *map(str, rows)])
        for place, index in enumerate(shown):
            choice = self.choices[index] = Choice(f"What {titles[place]} holds", self._role_names)
            choice.show_value(role_at.get(index, ""))
            choice.chosen.connect(partial(self._role_chosen, choice))
            self.setCellWidget(0, place, choice)
            for row, cells in enumerate(rows.values(), 1):
                item = QTableWidgetItem(cells[index][:100] if index < len(cells) else "")
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.setItem(row, place, item)
        self.resizeColumnsToContents()
        self._dim_unread_columns()

    def _role_chosen(self, chosen: Choice, role: str) -> None:
        taken = self._rivals if role in self._rivals else (role,)
        for choice in self.choices.values():
            if choice is not chosen and choice.currentData() in taken:
                choice.show_value("")
        self._dim_unread_columns()
        self.changed.emit(role)

    def _dim_unread_columns(self) -> None:
        for place, choice in enumerate(self.choices.values()):
            ink = self.palette().text() if choice.currentData() else self.palette().placeholderText()
            for item in filter(None, (self.item(row, place) for row in range(self.rowCount()))):
                item.setForeground(ink)


class DataPreview(QDialog):
    """The parts that both previews have. Each adds its own choices to the row `top`."""

    other_kind = Signal(str)
    """The path of a file that the user wants read as a recording rather than a table, or the reverse."""
    path: Path

    def __init__(self, parent: QWidget, style: Style, columns: ColumnRoles, other_kind: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.columns, self.chart, self.worker = columns, ChartView(style), Worker(self, "preview")
        self.finished.connect(self.worker.close)
        self.chart.setAccessibleName("The data as they will be read")
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True, accessibleName="Notes on the file")
        self.notes.setFixedHeight(6 * self.fontMetrics().lineSpacing())
        self.summary = plain_label(wrap=True)
        self.switch = button(f"It is {other_kind}", f"Read this file as {other_kind} instead.", self._switch)
        self.open_button = button("Open", "Open it as shown.", self.accept)
        cancel = button("Cancel", "Do not open it.", self.reject)
        self._refusal_look = f"QPlainTextEdit {{background: {style.colour('warning').name()}}}"
        self.top, middle = hbox(), hbox((columns, 3), (self.chart, 2))
        bottom = hbox((self.summary, 1), self.switch, self.open_button, cancel)
        vbox(self.top, (middle, 1), self.notes, bottom, on=self)
        self.open_button.setDefault(True)
        self.resize(1100, 620)

    def add_field(self, name: str, tip: str) -> QComboBox:
        """Add a box to the top row, in which the user chooses or types."""
        field = QComboBox(editable=True, accessibleName=name, toolTip=tip, minimumContentsLength=11)
        field.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        field.setCompleter(None)  # type: ignore[arg-type]  # it would turn 1 into 10, and 1/m into 1/m2
        self.top.addWidget(plain_label(name))
        self.top.addWidget(field)
        return field

    def show_result(self, chart: Chart, doubts: Iterable[Message], summary: str) -> None:
        """Show what has been read. Without a summary, the doubts say why nothing has."""
        notes = dict.fromkeys(doubt.for_window.removeprefix(f"{self.path.name}: ") for doubt in doubts)
        self.notes.setPlainText("\n".join(notes) or "Nothing is assumed or left out.")
        self.notes.setStyleSheet("" if summary else self._refusal_look)
        self.chart.show_chart(chart)
        self.summary.setText(summary or "It cannot be read yet.")
        self.open_button.setEnabled(bool(summary))

    def _switch(self) -> None:
        self.reject()
        self.other_kind.emit(str(self.path))


def offer(field: QComboBox, offers: Iterable[str], text: str) -> None:
    """Fill a field of a preview, without a signal."""
    with QSignalBlocker(field):
        field.clear()
        field.addItems(list(offers))
        field.setCurrentIndex(field.findText(text))
        field.setEditText(text)
