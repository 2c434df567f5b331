"""Tables from files and folders, read with a user's choices: their points, or the reason why not yet."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from corridor.errors import InputError, Message, suggestion
from corridor.files.atomic import PathLike
from corridor.files.measured import PER_WORDS, Measured
from corridor.files.paths import distinct_name, entries_of, naming
from corridor.files.tables.cells import Table, read_tables
from corridor.files.tables.column_units import TableChoices, Units, choose_units
from corridor.files.tables.columns import Roles, choose_columns, likely_columns
from corridor.files.tables.layout import Layout, find_layout
from corridor.files.tables.number_format import numeric
from corridor.files.tables.points import choose_decimal, read_points

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
"""The files that are read from a folder."""


class TableFile(NamedTuple):
    """The cells of a file, kept so that other choices need not read it again."""

    path: Path
    name: str
    default_per: str
    tables: list[Table]
    warning: str
    """A fault of the workbook that may be why cells are empty or wrong."""


@dataclass(eq=False)
class Reading:
    """How far a sheet could be read. A refused one has no `data`, and the likely roles."""

    file: TableFile
    choices: TableChoices
    sheet: str
    layout: Layout
    roles: Roles
    units: Units = field(default_factory=dict)
    data: Measured | None = None
    doubts: list[Message] = field(default_factory=list)
    """Why it is refused, or else all that was assumed or left out."""

    def result(self) -> Measured:
        """Return the points with their doubts, or raise the refusal."""
        if self.data:
            return replace(self.data, name=self.file.name, doubts=tuple(self.doubts), source=self.file.path)
        (refusal,) = self.doubts
        raise InputError(f"{self.file.name}: {refusal.cause}", refusal.in_command, refusal.in_window)


def read_measured(path: PathLike, default_per: str = "m2", **choices: str | None) -> Measured:
    """Read one table. With no density unit in the file or the choices, `default_per` is taken."""
    return table_readings([path], TableChoices(**choices), default_per)[0].result()


def table_readings(paths: Iterable[PathLike], choices: TableChoices, default_per: str) -> list[Reading]:
    """Try to read files and folders. A table with no header takes the density unit that the others share."""
    files, passed_over = _expand(map(Path, paths))
    readings = []
    for source, path in files.items():
        name = distinct_name(source, list(files))
        with naming(name):
            readings.append(read_table(TableFile(source, name, default_per, *read_tables(path)), choices))
    shared = {reading.data.per for reading in readings if reading.data and reading.layout.header.rows}
    if len(shared) == 1 and (per := shared.pop()) != default_per:
        for index in (index for index, reading in enumerate(readings) if not reading.layout.header.rows):
            readings[index] = again = read_table(readings[index].file._replace(default_per=per), choices)
            if again.data and not (choices.per or choices.density_unit):
                again.doubts.append(Message(f"The density is {PER_WORDS[per]}, as in the other files."))
    if passed_over and readings[0].data:
        readings[0].doubts.insert(0, Message(f"Not read from the folder: {', '.join(passed_over)}."))
    return readings


def _expand(paths: Iterable[Path]) -> tuple[dict[Path, Path], list[str]]:
    """Return the files and the folders' tables by their resolved paths, and the names of other files."""
    files, passed_over = [], []
    for path in paths:
        if not path.is_dir():
            files.append(path)
            continue
        entries = entries_of(path)
        tables = [entry for entry in entries if entry.suffix.lower() in SUFFIXES and entry.is_file()]
        if not tables:
            raise InputError(f"The folder {path} holds no table or recording. Name a file or folder in it.")
        files += tables
        passed_over += [entry.name for entry in entries if entry not in tables]
    return {file.resolve(): file for file in files}, passed_over


def read_table(file: TableFile, choices: TableChoices) -> Reading:
    """Read the best sheet. Raises InputError only if no choice can make the file a table of data."""
    sheets, wanted = {table.sheet: table for table in file.tables}, choices.sheet
    tables = [table for table in file.tables if not table.is_hidden]
    if wanted is not None and "" not in sheets:
        if wanted not in sheets:
            raise InputError(f"No sheet {wanted!r} holds anything. {suggestion(wanted, sheets)}")
        tables = [sheets[wanted]]
    elif not (file.warning or any(numeric(row.cells) for table in tables for row in table.rows)):
        tables = file.tables  # hidden sheets count only if no visible one has numbers, or formulas for them
    readings, refusals = [], []
    for table in tables:
        try:
            readings.append(_read_sheet(file, table, choices))
        except InputError as error:
            refusals.append(error)
    if not readings:
        raise InputError(file.warning) if file.warning else refusals[0]
    # The first sheet that names its columns, or else the first that fits the given ones.
    return min(readings, key=lambda reading: (not reading.layout.is_complete, reading.data is None))


def _read_sheet(file: TableFile, table: Table, choices: TableChoices) -> Reading:
    layout = find_layout(table)
    reading = Reading(file, choices, table.sheet, layout, likely_columns(layout))
    notes = reading.doubts
    if len(file.tables) > 1 and choices.sheet is None:
        names = {each.sheet: f"{each.sheet!r}{' (hidden)' if each.is_hidden else ''}" for each in file.tables}
        read, others = names.pop(table.sheet), ", ".join(list(names.values())[:10])
        notes.append(Message(f"Read the sheet {read}, and not {others}.", "--sheet picks another."))
    if file.warning:
        notes.append(Message(file.warning))
    if layout.header.lacks_index and not layout.body[0].text.startswith('"'):
        notes.append(Message("The header is one heading short: took the first column for names of rows."))
    try:
        reading.roles = roles = choose_columns(layout, choices.columns, choices.units, notes)
        reading.units = units = choose_units(layout, roles, choices, file.default_per, notes)
        decimal = choices.decimal or choose_decimal(layout, roles, units)
        reading.data = read_points(layout, roles, units, decimal)
        notes += reading.data.doubts
    except InputError as error:
        reading.doubts = [replace(error.message, cause=f"{file.warning} {error.message.cause}".strip())]
    return reading
