"""The first rows of a table, under a choice of role and unit for each column."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from corridor.files.tables.choices import TableChoices
from corridor.files.tables.columns import quantity_of
from corridor.files.tables.reading import Column, Reading
from corridor.files.tables.units import EXAMPLES, parse_unit
from ui.window.widgets.controls import Choice

_ROLES = {
    "": "Not read",
    "density": "Density",
    "speed": "Speed",
    "flow": "Flow",
    "low": "Band, low",
    "high": "Band, high",
}
_MOST_COLUMNS = 100
_CHOICE_ROWS = ("Holds", "Unit")


class TableColumns(QTableWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The first rows of the table")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.roles: dict[int, Choice] = {}
        self.units: dict[int, QComboBox] = {}
        self._columns: list[Column] = []

    def show_reading(self, reading: Reading) -> None:
        self._columns, self.roles, self.units = reading.columns, {}, {}
        shown = [i for i, column in enumerate(reading.columns) if i < _MOST_COLUMNS or column.role]
        self.setColumnCount(0)
        self.setColumnCount(len(shown))
        self.setRowCount(len(_CHOICE_ROWS) + len(reading.lines))
        self.setVerticalHeaderLabels([*_CHOICE_ROWS, *map(str, reading.lines)])
        for place, index in enumerate(shown):
            self._add_column(place, index)
        for index in shown:
            self._offer_units(index, reading.columns[index].role, reading.columns[index].unit)
        self._shade()

    def choices(self) -> TableChoices:
        """The roles and the units as they stand."""
        roles = {choice.currentData(): index for index, choice in self.roles.items() if choice.currentData()}
        names = {index: role for role, index in roles.items()}
        columns = ",".join(names.get(index, "-") for index in range(len(self._columns)))
        units = {quantity_of(role, roles): self.units[i].currentText().strip() for role, i in roles.items()}
        density, speed, flow = (units.get(quantity) or None for quantity in ("density", "speed", "flow"))
        return TableChoices(columns, density_unit=density, speed_unit=speed, flow_unit=flow)

    def _add_column(self, place: int, index: int) -> None:
        column = self._columns[index]
        title = column.heading[:40] or f"Column {index + 1}"
        self.setHorizontalHeaderItem(place, QTableWidgetItem(title))
        role = self.roles[index] = Choice(f"What {title} holds", _ROLES, "What this column holds")
        role.show_value(column.role)
        role.chosen.connect(partial(self._role_chosen, index))
        unit = self.units[index] = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        unit.setCompleter(None)  # type: ignore[arg-type]  # it would turn 1/m into 1/m2
        unit.setAccessibleName(f"Unit of {title}")
        unit.setToolTip("Choose a unit, or type one such as 1/100m2 or 1/m/5min.")
        unit.editTextChanged.connect(partial(self._unit_typed, index))
        self.setCellWidget(0, place, role)
        self.setCellWidget(1, place, unit)
        for row, cell in enumerate(column.cells, len(_CHOICE_ROWS)):
            item = QTableWidgetItem(cell[:100])
            item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.setItem(row, place, item)
        self.setColumnWidth(
            place, max(role.sizeHint().width(), self.horizontalHeader().sectionSizeHint(place))
        )

    def _quantity(self, role: str) -> str:
        return quantity_of(role, [choice.currentData() for choice in self.roles.values()])

    def _offer_units(self, index: int, role: str, text: str) -> None:
        unit = self.units[index]
        with QSignalBlocker(unit):
            unit.clear()
            unit.addItems(EXAMPLES[self._quantity(role)] if role else ())
            unit.setEditText(text if role else "")
        unit.setEnabled(bool(role))

    def _role_chosen(self, index: int, role: str) -> None:
        rivals = ("speed", "flow") if role in ("speed", "flow") else (role,)
        for other, choice in self.roles.items():
            if other != index and choice.currentData() in rivals:
                choice.show_value("")
                self._offer_units(other, "", "")
        quantity, stated = self._quantity(role), self._columns[index].unit
        self._offer_units(index, role, stated if parse_unit(stated, quantity) else EXAMPLES[quantity][0])
        self._shade()
        self._unit_typed(index, self.units[index].currentText())

    def _unit_typed(self, index: int, text: str) -> None:
        """The columns of a band share their unit."""
        motion = [i for i, choice in self.roles.items() if choice.currentData() not in ("", "density")]
        for other in motion if index in motion else ():
            if other != index:
                self._offer_units(other, self.roles[other].currentData(), text)
        self.changed.emit()

    def _shade(self) -> None:
        for place, choice in enumerate(self.roles.values()):
            ink = self.palette().text() if choice.currentData() else self.palette().placeholderText()
            for item in filter(None, (self.item(row, place) for row in range(self.rowCount()))):
                item.setForeground(ink)
