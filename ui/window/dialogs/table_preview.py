"""Shows how tables will be read wherever there is a doubt, and takes the user's corrections."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QWidget

from corridor.errors import InputError
from corridor.files.measured import distinct_name
from corridor.files.tables.choices import TableChoices
from corridor.files.tables.columns import quantity_of
from corridor.files.tables.reading import Reading, read_table
from corridor.files.tables.units import EXAMPLES, parse_unit
from ui.views.plots.measured import measured_chart
from ui.views.style import Style
from ui.window.dialogs.preview import ColumnRoles, DataPreview
from ui.window.widgets.controls import Choice, plain_label

_ROLES = {"density": "Density", "speed": "Speed", "flow": "Flow", "low": "Band, low", "high": "Band, high"}
_FORMATS = {"": "As the file shows", "point": "1,234.5 (decimal point)", "comma": "1.234,5 (decimal comma)"}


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


class TablePreview(DataPreview):
    """The preview of tables. A choice holds for all the files that have the same headings."""

    def __init__(self, parent: QWidget, readings: Sequence[Reading], style: Style) -> None:
        columns = TableColumns()
        super().__init__(parent, columns, style, other_kind="a recording")
        self.setWindowTitle("Open measured data")
        self.columns, self.readings = columns, list(readings)
        self.worker.refused.connect(self._refused)
        paths = [reading.file.path for reading in readings]
        self.file = Choice("File", {str(i): distinct_name(path, paths) for i, path in enumerate(paths)})
        self.sheet = Choice("Sheet", {})
        self.decimal = Choice("Number format", _FORMATS, "It settles what a number such as 2,340 means.")
        self._sheet_label = plain_label("Sheet")
        self._lay_out()
        self.file.chosen.connect(self._show_file)
        self.sheet.chosen.connect(lambda sheet: self._read(TableChoices(sheet=sheet), anew=True))
        self.decimal.chosen.connect(self._changed)
        self.columns.changed.connect(self._changed)
        worst = max(readings, key=lambda reading: (bool(reading.refusal), bool(reading.doubts)))
        self.file.show_value(str(self.readings.index(worst)))
        self._show_file()

    @property
    def reading(self) -> Reading:
        return self.readings[self.file.currentIndex()]

    @property
    def path(self) -> Path:
        return self.reading.file.path

    def outcome(self) -> list[Reading]:
        return [reading for reading in self.readings if reading.data]

    def _lay_out(self) -> None:
        self.file.setMaximumWidth(360)
        for choice in (self.sheet, self.decimal):
            choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        for widget in (plain_label("File"), self.file, self._sheet_label, self.sheet):
            self.top.addWidget(widget)
        self.top.addStretch()
        self.top.addWidget(plain_label("Number format"))
        self.top.addWidget(self.decimal)

    def _show_file(self) -> None:
        reading = self.reading
        with QSignalBlocker(self.sheet):
            self.sheet.clear()
            for table in reading.file.tables:
                self.sheet.addItem(table.sheet, table.sheet)
        self.sheet.show_value(reading.sheet)
        for widget in (self._sheet_label, self.sheet):
            widget.setVisible(self.sheet.count() > 1)
        self.decimal.show_value(reading.choices.decimal or "")
        self.columns.show_reading(reading)
        self.switch.setVisible(len(reading.columns) > 2 and not reading.sheet)
        self._show_result()
        if reading.refusal:  # the likely roles give a picture to judge them by
            self._read(self._choices(), question=self._text(reading))

    def _choices(self) -> TableChoices:
        decimal = self.decimal.currentData() or None
        return replace(self.columns.choices(), sheet=self.reading.sheet, decimal=decimal)

    def _changed(self) -> None:
        self._read(self._choices())

    def _read(self, choices: TableChoices, anew: bool = False, question: str = "") -> None:
        """Read this file, and those like it, with the choices. With `anew`, its columns are shown again."""
        names = _sheets_and_headings(self.reading)
        alike = {i: each.file for i, each in enumerate(self.readings) if _sheets_and_headings(each) == names}

        def done(readings: dict[int, Reading]) -> None:
            for index, reading in readings.items():
                self.readings[index] = reading
            self.file.setEnabled(True)
            if anew:
                self._show_file()
            else:
                self._show_result(question)

        self.open_button.setEnabled(False)
        self.file.setEnabled(False)
        self.worker.submit(lambda _: {i: read_table(file, choices) for i, file in alike.items()}, done)

    def _refused(self, error: InputError) -> None:
        """Go back to the last sheet, since the chosen one holds no table at all."""
        self.file.setEnabled(True)
        self.sheet.show_value(self.reading.sheet)
        self._show_result(error.message.for_window)

    def _text(self, reading: Reading) -> str:
        return "\n".join(doubt.for_window.removeprefix(f"{reading.file.name}: ") for doubt in reading.doubts)

    def _show_result(self, question: str = "") -> None:
        data = self.reading.data
        found = "" if self.decimal.currentData() else self.reading.decimal
        self.decimal.setItemText(0, f"As found: {_FORMATS[found]}" if found else _FORMATS[""])
        self.chart.show_chart(measured_chart(data))
        notes = dict.fromkeys(filter(None, (question, self._text(self.reading))))
        self.show_notes("\n".join(notes), is_refused=not data)
        self.summary.setText(_summary(self.reading))
        usable = sum(reading.data is not None for reading in self.readings)
        self.open_button.setEnabled(usable > 0)
        self.open_button.setText(
            f"Open {usable} of {len(self.readings)}" if len(self.readings) > 1 else "Open"
        )


def _sheets_and_headings(reading: Reading) -> tuple[list[str], list[str]]:
    return [table.sheet for table in reading.file.tables], [column.heading for column in reading.columns]


def _summary(reading: Reading) -> str:
    if not (data := reading.data):
        return "This table cannot be read yet."
    return (
        f"Points: {len(data.density):,}. Mean density: {data.density.mean():.3g} "
        f"persons/{data.per.replace('2', '²')}. Mean speed: {data.speed.mean():.3g} m/s."
    )
