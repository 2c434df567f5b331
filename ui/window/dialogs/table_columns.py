"""The first rows of a table, under a choice of role and unit for each column."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox

from corridor.files.tables.choices import TableChoices
from corridor.files.tables.columns import quantity_of
from corridor.files.tables.reading import Reading
from corridor.files.tables.units import EXAMPLES, parse_unit
from ui.window.dialogs.column_roles import ColumnRoles

_ROLES = {"density": "Density", "speed": "Speed", "flow": "Flow", "low": "Band, low", "high": "Band, high"}


class TableColumns(ColumnRoles):
    """Adds a row of units to the roles."""

    choice_rows = ("Holds", "Unit")

    def __init__(self) -> None:
        super().__init__(_ROLES, rivals=("speed", "flow"))
        self.units: dict[int, QComboBox] = {}

    def show_reading(self, reading: Reading) -> None:
        self.units = {}
        self.show_columns(reading.columns, reading.lines)
        for index in self.units:
            self._offer_units(index, reading.columns[index].role, reading.columns[index].unit)

    def choices(self) -> TableChoices:
        """Return the roles and the units as they stand."""
        roles = {choice.currentData(): index for index, choice in self.roles.items() if choice.currentData()}
        units = {quantity_of(role, roles): self.units[i].currentText().strip() for role, i in roles.items()}
        density, speed, flow = (units.get(quantity) or None for quantity in ("density", "speed", "flow"))
        return TableChoices(self.columns_text(), density_unit=density, speed_unit=speed, flow_unit=flow)

    def _add_column(self, place: int, index: int, title: str) -> None:
        super()._add_column(place, index, title)
        unit = self.units[index] = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        unit.setCompleter(None)  # type: ignore[arg-type]  # it would turn 1/m into 1/m2
        unit.setAccessibleName(f"Unit of {title}")
        unit.setToolTip("Choose a unit, or type one such as 1/100m2 or 1/m/5min.")
        unit.editTextChanged.connect(partial(self._unit_typed, index))
        self.setCellWidget(1, place, unit)

    def _quantity(self, role: str) -> str:
        return quantity_of(role, [choice.currentData() for choice in self.roles.values()])

    def _offer_units(self, index: int, role: str, text: str) -> None:
        unit = self.units[index]
        with QSignalBlocker(unit):
            unit.clear()
            unit.addItems(EXAMPLES[self._quantity(role)] if role else ())
            unit.setEditText(text if role else "")
        unit.setEnabled(bool(role))

    def _roles_changed(self, index: int) -> None:
        for other, choice in self.roles.items():
            if not choice.currentData():
                self._offer_units(other, "", "")
        role = self.roles[index].currentData()
        quantity, stated = self._quantity(role), self._columns[index].unit
        self._offer_units(index, role, stated if parse_unit(stated, quantity) else EXAMPLES[quantity][0])
        self._unit_typed(index, self.units[index].currentText())

    def _unit_typed(self, index: int, text: str) -> None:
        """Copy the unit of a speed or flow to the other columns of its band."""
        band = [i for i, choice in self.roles.items() if choice.currentData() not in ("", "density")]
        if index in band:
            for other in set(band) - {index}:
                self._offer_units(other, self.roles[other].currentData(), text)
        self.changed.emit()
