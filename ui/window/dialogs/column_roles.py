"""The first rows of a file, under a choice of what each column holds."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from corridor.files.tables.reading import Column
from ui.window.widgets.controls import Choice

_MOST_COLUMNS = 100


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
