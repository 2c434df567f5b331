"""Measured density–speed and density–flow tables from files and folders, in metres and seconds.

Nothing is assumed or left out without a note, and what cannot be told from the file is asked for.
"""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from corridor.errors import InputError, Message
from corridor.files.measured import PER_WORDS, Measured, distinct_name
from corridor.files.tables.choices import TableChoices
from corridor.files.tables.reading import Reading, open_table, read_table

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
"""The files that are read from a folder."""

Paths = Iterable[str | PathLike[str]]


def read_measured(
    path: str | PathLike[str], *, per: str | None = None, columns: str | None = None, default_per: str = "m2"
) -> Measured:
    """Read one table. With no density unit in the file or in `per`, `default_per` is taken."""
    file = open_table(Path(path), Path(path).name or str(path), default_per)
    return read_table(file, TableChoices(columns, per)).result()


def read_table_files(paths: Paths, choices: TableChoices, default_per: str = "m2") -> list[Measured]:
    """Read files, and the tables in folders. Raises the first refusal."""
    readings, messages = table_readings(paths, choices, default_per)
    datasets = [reading.result() for reading in readings]
    return [replace(data, messages=(*messages, *data.messages)) for data in datasets[:1]] + datasets[1:]


def table_readings(
    paths: Paths, choices: TableChoices, default_per: str
) -> tuple[list[Reading], list[Message]]:
    """How each table reads, and a note on the other files of a folder.

    A file with no header takes the density unit that the others share.
    """
    files, passed_over = _expand([Path(path) for path in paths])
    sources = [file.resolve() for file in files]
    names = [distinct_name(source, sources) for source in sources]
    readings = [
        read_table(open_table(file, name, default_per), choices)
        for file, name in zip(files, names, strict=True)
    ]
    shared = {reading.data.per for reading in readings if reading.data and reading.has_header}
    if len(shared) == 1 and (per := shared.pop()) != default_per:
        readings = [
            reading if reading.has_header else _like_the_others(reading, choices, per) for reading in readings
        ]
    return readings, [Message(f"Not read from the folder: {', '.join(passed_over)}.")] if passed_over else []


def _like_the_others(reading: Reading, choices: TableChoices, per: str) -> Reading:
    """Read a table with no header again, with the density unit of the other files."""
    again = read_table(replace(reading.file, default_per=per), choices)
    if not again.data or choices.per or choices.density_unit:
        return again
    note = Message(f"{again.data.name}: The density is {PER_WORDS[per]}, as in the other files.")
    return replace(again, data=replace(again.data, messages=(*again.data.messages, note)))


def _expand(paths: list[Path]) -> tuple[list[Path], list[str]]:
    """Replace each folder by its tables. Also return the names of its other files."""
    files, passed_over = [], []
    for path in paths:
        try:
            if not path.is_dir():
                files.append(path)
                continue
            # Names that begin so are hidden files and Excel's lock files.
            entries = sorted(entry for entry in path.iterdir() if not entry.name.startswith((".", "~$")))
            tables = [entry for entry in entries if entry.suffix.lower() in SUFFIXES and entry.is_file()]
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from None
        if not tables:
            raise InputError(f"The folder {path} holds no table ({', '.join(SUFFIXES)}).")
        files += tables
        passed_over += sorted(entry.name for entry in set(entries) - set(tables))
    return list({file.resolve(): file for file in files}.values()), passed_over
