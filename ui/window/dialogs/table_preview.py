"""Shows how tables will be read wherever there is a doubt, and takes the user's corrections."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from corridor.errors import InputError, Message
from corridor.files.paths import distinct_name
from corridor.files.tables.column_units import TableChoices
from corridor.files.tables.columns import QUANTITIES, quantity_of
from corridor.files.tables.reading import Reading, read_table
from corridor.files.tables.units import EXAMPLES, Unit, unit_text
from ui.views.plots.recording import points_chart
from ui.views.style import Style
from ui.window.dialogs.preview import PREVIEW_ROWS, ColumnRoles, DataPreview, offer
from ui.window.widgets.controls import Choice, plain_label

_ROLES = {"density": "Density", "speed": "Speed", "flow": "Flow", "low": "Band, low", "high": "Band, high"}
_FORMATS = {"": "Numbers as found", "point": "1,234.5 (decimal point)", "comma": "1.234,5 (decimal comma)"}


class TablePreview(DataPreview):
    """The preview of tables. A choice holds for all the files that have the same headings."""

    def __init__(self, parent: QWidget, style: Style, readings: Sequence[Reading]) -> None:
        super().__init__(parent, style, ColumnRoles(_ROLES, rivals=("speed", "flow")), "a recording")
        self.setWindowTitle("Open measured data")
        self.readings, paths = list(readings), [reading.file.path for reading in readings]
        names = {str(index): distinct_name(path, paths) for index, path in enumerate(paths)}
        self.file = Choice("File", names, maximumWidth=260)
        self.sheet, self._sheet_label = Choice("Sheet", {}), plain_label("Sheet")
        self.sheet.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        for widget in (plain_label("File"), self.file, self._sheet_label, self.sheet):
            self.top.addWidget(widget)
        self.top.addStretch()
        self.density_unit = self.add_field("Density in", "Choose a unit, or type one such as 1/100m2.")
        self.motion_unit = self.add_field("Speed or flow in", "Choose a unit, or type one such as 1/m/5min.")
        self.decimal = Choice("Number format", _FORMATS, "It settles what a number such as 2,340 means.")
        self.top.addWidget(self.decimal)
        self.file.chosen.connect(self._show_file)
        self.sheet.chosen.connect(lambda sheet: self._read(TableChoices(sheet=sheet), anew=True))
        self.columns.changed.connect(self._role_chosen)
        self.decimal.chosen.connect(self._changed)
        self.density_unit.editTextChanged.connect(self._changed)
        self.motion_unit.editTextChanged.connect(self._changed)
        self.worker.refused.connect(self._refused)
        worst = max(readings, key=lambda reading: (not reading.data, bool(reading.doubts)))
        self.file.show_value(str(self.readings.index(worst)))
        self._show_file()

    @property
    def reading(self) -> Reading:
        return self.readings[self.file.currentIndex()]

    def _show_file(self) -> None:
        reading, layout = self.reading, self.reading.layout
        self.path = reading.file.path
        sheets = {t.sheet: t.sheet + (" (hidden)" if t.is_hidden else "") for t in reading.file.tables}
        self.sheet.show_items(sheets)
        self.sheet.show_value(reading.sheet)
        for widget in (self._sheet_label, self.sheet):
            widget.setVisible(self.sheet.count() > 1)
        self.decimal.show_value(reading.choices.decimal or "")
        headings = {index: item.text for index, item in layout.headings.items()}
        rows = {row.line: row.cells for row in layout.body[:PREVIEW_ROWS]}
        self.columns.show_rows(headings, rows, reading.roles)
        for role in reading.roles:
            self._offer_units(role, reading.units.get(role))
        self.switch.setVisible(len(headings) > 2 and not reading.sheet)
        self._show_reading()
        if not reading.data:  # the likely roles give a picture to judge them by
            self._read(self._choices(), question=reading.doubts)

    def _offer_units(self, role: str, unit: Unit | None = None) -> None:
        """Show a role's unit: as read, or as its column states it, or else the default."""
        roles, reading = self.columns.roles, self.reading
        quantity, item = quantity_of(role, roles), reading.layout.headings[roles[role]]
        default = Unit(quantity, per=None if quantity == "speed" else reading.file.default_per)
        unit = unit or item.unit_as(quantity)
        text = "" if item.stated and not unit else unit_text(unit or default)
        offer(self.density_unit if role == "density" else self.motion_unit, EXAMPLES[quantity], text)

    def _role_chosen(self, role: str) -> None:
        if role in QUANTITIES:
            self._offer_units(role)
        self._changed()

    def _changed(self) -> None:
        self._read(self._choices())

    def _choices(self) -> TableChoices:
        density, motion = (field.currentText().strip() for field in (self.density_unit, self.motion_unit))
        decimal = self.decimal.currentData() or None
        return TableChoices(self.columns.text(), None, density, motion, motion, decimal, self.reading.sheet)

    def _read(self, choices: TableChoices, anew: bool = False, question: Sequence[Message] = ()) -> None:
        """Read this file, and those like it, with the choices. With `anew`, its columns are shown again."""
        names = _sheets_and_headings(self.reading)
        alike = {i: each.file for i, each in enumerate(self.readings) if _sheets_and_headings(each) == names}

        def done(readings: dict[int, Reading]) -> None:
            self.readings = [readings.get(index, reading) for index, reading in enumerate(self.readings)]
            if anew:
                self._show_file()
            else:
                self._show_reading(question)

        self.open_button.setEnabled(False)
        self.file.setEnabled(False)
        self.worker.submit(lambda _: {i: read_table(file, choices) for i, file in alike.items()}, done)

    def _refused(self, error: InputError) -> None:
        """Go back to the last sheet, since the chosen one holds no table at all."""
        self.sheet.show_value(self.reading.sheet)
        self._show_reading([error.message])

    def _show_reading(self, question: Sequence[Message] = ()) -> None:
        summary = ""
        if data := self.reading.data:
            summary = (
                f"Points: {len(data.density):,}. Mean density: {data.density.mean():.3g} "
                f"persons/{data.per.replace('2', '²')}. Mean speed: {data.speed.mean():.3g} m/s."
            )
        self.show_result(points_chart(data), [*question, *self.reading.doubts], summary)
        self.file.setEnabled(True)
        if len(self.readings) > 1:
            usable = sum(reading.data is not None for reading in self.readings)
            self.open_button.setEnabled(usable > 0)
            self.open_button.setText(f"Open {usable} of {len(self.readings)}")


def _sheets_and_headings(reading: Reading) -> list[str]:
    sheets = [table.sheet for table in reading.file.tables]
    return sheets + [heading.text for heading in reading.layout.headings.values()]
