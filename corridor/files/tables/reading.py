"""One table read with a user's choices: its points or the refusal, and all that a preview shows."""

from dataclasses import dataclass, replace
from pathlib import Path

from corridor.errors import InputError, Message, suggestion
from corridor.files.measured import PER_WORDS, Measured
from corridor.files.tables.cells import Table, read_tables
from corridor.files.tables.choices import Roles, TableChoices
from corridor.files.tables.column_units import Units, choose_units, default_unit
from corridor.files.tables.columns import choose_columns, likely_columns, quantity_of
from corridor.files.tables.layout import Layout, find_layout
from corridor.files.tables.number_format import MARKS
from corridor.files.tables.points import choose_decimal, read_points
from corridor.files.tables.units import parse_unit, unit_text

PREVIEW_ROWS = 12


@dataclass(frozen=True)
class TableFile:
    """The cells of a file, kept so that other choices need not read it again."""

    path: Path
    name: str
    tables: list[Table]
    default_per: str

    @property
    def hidden_sheets(self) -> list[str]:
        return [table.sheet for table in self.tables if table.is_hidden]


@dataclass(frozen=True)
class Column:
    """A column in a preview. `role` is empty if it is not read, and `unit` if it is not understood."""

    heading: str
    role: str
    unit: str
    cells: list[str]


@dataclass(frozen=True, eq=False)
class Reading:
    """How a table reads: either `data` or `refusal` is set. With a refusal, roles are the likely ones."""

    file: TableFile
    choices: TableChoices
    sheet: str
    has_header: bool
    names_columns: bool
    lines: list[int]
    columns: list[Column]
    decimal: str | None
    data: Measured | None
    refusal: InputError | None

    @property
    def doubts(self) -> tuple[Message, ...]:
        """Why it is refused, or else all that was assumed or left out."""
        return (self.refusal.message,) if self.refusal else self.data.messages if self.data else ()

    def result(self) -> Measured:
        if self.data:
            return self.data
        raise self.refusal or AssertionError


def open_table(path: Path, name: str, default_per: str) -> TableFile:
    try:
        return TableFile(path.resolve(), name, read_tables(path), default_per)
    except InputError as error:
        raise _named(error, name) from None


def read_table(file: TableFile, choices: TableChoices) -> Reading:
    """Read the best sheet. Raises InputError only if no choice can make the file a table of data."""
    for per in (choices.per or file.default_per, file.default_per):
        if per not in PER_WORDS:
            raise InputError(f"per must be m or m2, not {per!r}.")
    if choices.decimal not in (None, *MARKS):
        raise InputError(f"decimal must be point or comma, not {choices.decimal!r}.")
    readings: list[Reading] = []
    errors = []
    for table in _sheets(file, choices.sheet):
        if table.is_hidden and any(reading.sheet not in file.hidden_sheets for reading in readings):
            break  # a hidden sheet is read only where no visible one has numbers
        try:
            readings.append(_read_sheet(file, table, choices))
        except InputError as error:
            errors.append(_named(error, file.name, table.warning))
    if not readings:
        raise errors[0]
    # The first sheet that names its columns, or else the first that fits the given ones.
    return min(readings, key=lambda reading: (not reading.names_columns, reading.data is None))


def _sheets(file: TableFile, sheet: str | None) -> list[Table]:
    """Return the sheet that is named, or else all of them with the hidden ones last."""
    names = [table.sheet for table in file.tables]
    if sheet is None or names == [""]:
        return sorted(file.tables, key=lambda table: table.is_hidden)
    if sheet not in names:
        raise InputError(f"{file.name}: No sheet {sheet!r} holds anything. {suggestion(sheet, names)}")
    return [file.tables[names.index(sheet)]]


def _read_sheet(file: TableFile, table: Table, choices: TableChoices) -> Reading:
    layout = find_layout(table)
    messages = _opening_messages(file, table, layout, choices)
    # What a refusal leaves unsettled is shown as it is likely to be.
    roles, decimal = likely_columns(layout), choices.decimal
    units: Units = {}
    data = refusal = None
    try:
        roles = choose_columns(layout, choices, messages)
        units = choose_units(layout, roles, choices, file.default_per, messages)
        decimal = decimal or choose_decimal(layout, roles, units)
        points = read_points(layout, roles, units, decimal)
        named = tuple(_with_name(message, file.name) for message in (*messages, *points.messages))
        data = replace(points, name=file.name, messages=named, source=file.path)
    except InputError as error:
        refusal = _named(error, file.name, table.warning)
    return Reading(
        file,
        choices,
        table.sheet,
        has_header=bool(layout.header.rows),
        names_columns=layout.is_complete,
        lines=[row.line for row in layout.body[:PREVIEW_ROWS]],
        columns=_preview_columns(layout, roles, units, file.default_per),
        decimal=decimal,
        data=data,
        refusal=refusal,
    )


def _opening_messages(file: TableFile, table: Table, layout: Layout, choices: TableChoices) -> list[Message]:
    """Note the choice of a sheet, and what is amiss with the workbook or the header."""
    messages = []
    if len(file.tables) > 1 and choices.sheet is None:
        names = {each.sheet: f"{each.sheet!r}{' (hidden)' if each.is_hidden else ''}" for each in file.tables}
        read, others = names.pop(table.sheet), ", ".join(list(names.values())[:10])
        messages.append(Message(f"Read the sheet {read}, and not {others}.", "--sheet picks another."))
    if table.warning:
        messages.append(Message(table.warning))
    if layout.header.lacks_index and not layout.body[0].text.startswith('"'):
        messages.append(Message("The header is one heading short: took the first column for names of rows."))
    return messages


def _preview_columns(layout: Layout, roles: Roles, units: Units, default_per: str) -> list[Column]:
    role_at = {index: role for role, index in roles.items()}
    columns = []
    for index, item in layout.headings.items():
        role, unit = role_at.get(index, ""), item.unit
        if role in units:
            unit = units[role].unit
        elif role and not unit:
            quantity = quantity_of(role, roles)
            unit = parse_unit(item.stated, quantity) if item.stated else default_unit(quantity, default_per)
        cells = [row.cell(index) for row in layout.body[:PREVIEW_ROWS]]
        columns.append(Column(item.text, role, unit_text(unit) if unit else "", cells))
    return columns


def _with_name(message: Message, name: str) -> Message:
    return replace(message, cause=f"{name}: {message.cause}")


def _named(error: InputError, name: str, warning: str = "") -> InputError:
    """Put the file's name before a refusal, and any warning that may be its true cause."""
    message = error.message
    cause = f"{warning} {message.cause}".strip()
    return InputError(f"{name}: {cause}", message.in_command, message.in_window)
