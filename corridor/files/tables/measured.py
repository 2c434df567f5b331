"""Measured density–speed and density–flow tables, in metres and seconds.

Nothing is assumed or left out without a note, and what cannot be told from the file is asked for.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Message
from corridor.files.measured import PER_WORDS, Measured, merged
from corridor.files.tables.cells import SPACES, Table, number, numeric, read_tables
from corridor.files.tables.choices import TableChoices
from corridor.files.tables.headings import Unit, unit_of
from corridor.files.tables.layout import (
    ColumnsNeeded,
    Layout,
    find_layout,
    is_comment,
    is_header,
    lines_text,
    names_columns,
    parse_columns,
)

__all__ = ["PER_WORDS", "SUFFIXES", "ColumnsNeeded", "Measured", "read_all", "read_measured"]

Array = NDArray[np.float64]

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm")
"""The files that are read from a folder."""
# No crowd gets past these. Values that do are placeholders, or in another unit.
MAX_DENSITY = 20.0
MAX_SPEED_M_S = 10.0


def read_measured(
    path: str | PathLike[str], *, per: str | None = None, columns: str | None = None, default_per: str = "m2"
) -> Measured:
    """Read one table. `per` and `columns` supply what its header does not say.

    With no density unit in either, `default_per` is taken. Raises ColumnsNeeded or another InputError.
    """
    return _read(Path(path), per, columns, default_per)[0]


def read_all(
    paths: Iterable[str | PathLike[str]],
    *,
    per: str | None = None,
    columns: str | None = None,
    default_per: str = "m2",
) -> list[Measured]:
    """Read files, and the tables in folders. A file with no header takes the others' density unit."""
    files, passed_over = _expand([Path(path) for path in paths])
    read = [_read(file, per, columns, default_per) for file in files]
    datasets = [data for data, _ in read]
    units = {data.per for data, has_header in read if has_header}
    if len(units) == 1:
        (shared,) = units
        for index, (data, has_header) in enumerate(read):
            if not has_header and not per and data.per != shared:
                again = read_measured(files[index], columns=columns, per=shared)
                note = f"{data.name}: No density unit: took it {PER_WORDS[shared]}, as in the other files."
                datasets[index] = replace(again, messages=(*again.messages, Message(note)))
    if passed_over:
        note = f"Not read from the folder: {', '.join(passed_over)}."
        datasets[0] = replace(datasets[0], messages=(Message(note), *datasets[0].messages))
    return datasets


def read_table_files(
    paths: Iterable[str | PathLike[str]], choices: TableChoices, default_per: str = "m2"
) -> list[Measured]:
    return merged(read_all(paths, per=choices.per, columns=choices.columns, default_per=default_per))


def _expand(paths: list[Path]) -> tuple[list[Path], list[str]]:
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


def _read(path: Path, per: str | None, columns: str | None, default_per: str) -> tuple[Measured, bool]:
    """The data, and whether a header came with them."""
    for value in (per or default_per, default_per):
        if value not in PER_WORDS:
            raise InputError(f"per must be m or m2, not {value!r}.")
    given = None if columns is None else parse_columns(columns)
    try:
        table, layout = _find_table(read_tables(path), given)
        data = _convert(path.name, table, layout, per, default_per)
    except InputError as error:
        error.args = (f"{path.name or path}: {error}",)
        raise
    return replace(data, source=path.resolve()), bool(layout.headings)


def _find_table(tables: list[Table], columns: dict[str, int] | None) -> tuple[Table, Layout]:
    """The first sheet that names its columns, or else the first that fits the given ones."""
    found, errors = [], []
    for table in tables:
        try:
            found.append((table, find_layout(table, columns)))
        except InputError as error:
            errors.append(error)
    if not found:
        raise next((error for error in errors if isinstance(error, ColumnsNeeded)), errors[0])
    table, layout = min(found, key=lambda pair: not any(names_columns(row) for row in pair[1].header))
    if len(tables) > 1:
        others = ", ".join(repr(other.sheet) for other in tables if other is not table)
        layout.notes.insert(0, f"Read the sheet {table.sheet!r}, and not {others}.")
    return table, layout


def _convert(name: str, table: Table, layout: Layout, per: str | None, default_per: str) -> Measured:
    units, per = _units(layout, per, default_per)
    left_out: dict[str, list[int]] = defaultdict(list)
    lines, values = _numbers(table, layout, units, left_out)
    keep = np.ones(len(lines), np.bool_)

    def drop(unusable: NDArray[np.bool_], reason: str) -> None:
        left_out[reason] += lines[keep & unusable].tolist()
        keep[unusable] = False

    with np.errstate(all="ignore"):
        values = {key: column * units[key].factor for key, column in values.items()}
        density = values.pop("density")
        if units["density"].inverse:
            density = 1 / density
        if "flow" in values:
            drop(density == 0, "a flow at density 0 gives no speed")
            values = {"speed" if key == "flow" else key: flow / density for key, flow in values.items()}
        if "speed" not in values:
            values["speed"] = (values["low"] + values["high"]) / 2
    if keep.any():
        _check_scale(density[keep], values["speed"][keep])
    drop(~((density >= 0) & (density <= MAX_DENSITY)), f"the density is not from 0 to {MAX_DENSITY:g}")
    for speeds in values.values():
        drop(np.abs(speeds) > MAX_SPEED_M_S, f"the speed is beyond {MAX_SPEED_M_S:g} m/s")
    if "low" in values:
        drop(values["low"] > values["high"], "the lower percentile is above the upper one")
    dropped = [f"Left out {lines_text(rows)}: {reason}." for reason, rows in left_out.items() if rows]
    if not keep.any():
        raise InputError(" ".join(["No row can be used.", *dropped[:2]]))
    # A band is drawn and interpolated along the density.
    order = np.flatnonzero(keep)
    if "low" in values:
        order = order[np.argsort(density[order], kind="stable")]
    band = (values["low"][order], values["high"][order]) if "low" in values else None
    notes = tuple(Message(f"{name}: {note}") for note in layout.notes + dropped)
    return Measured(name, density[order], values["speed"][order], per, band, notes)


def _units(layout: Layout, per: str | None, default_per: str) -> tuple[dict[str, Unit], str]:
    """The unit of each column that is read, and what the density is per."""
    kind = "flow" if "flow" in layout.columns else "speed"
    stated = {
        key: unit_of(layout.title(index), key if key == "density" else kind)
        for key, index in layout.columns.items()
    }
    density = stated.pop("density")
    # The columns of a band often share one unit, written once.
    motion = next(filter(None, stated.values()), None)
    if density and motion and motion.per not in (None, density.per):
        wanted = "persons/(m·s): divide it by the width" if density.per == "m2" else "persons/s"
        raise InputError(f"With a density {PER_WORDS[str(density.per)]}, the flow must be in {wanted}.")
    found = density.per if density else None
    if found and per not in (None, found):
        layout.notes.append(
            f"The header gives the density {PER_WORDS[found]}, so --per {per} is not applied."
        )
    if not found and motion and motion.per:
        found = motion.per
        if per not in (None, found) or (found == "m" and (per or default_per) == "m2"):
            raise InputError(
                f"The unit of the flow fits only a density {PER_WORDS[found]}. Give --per {found} if it is "
                "one; a density per square metre needs the flow in persons/(m·s)."
            )
        if not per:
            layout.notes.append(f"No density unit: took it {PER_WORDS[found]}, to match the flow.")
    if not found and not per:
        other = "m" if default_per == "m2" else "m2"
        layout.notes.append(f"No density unit: took it {PER_WORDS[default_per]}. --per {other} overrides.")
    per = found or per or default_per
    if not motion:
        unit = "m/s" if kind == "speed" else "persons/s" if per == "m" else "persons/(m·s)"
        layout.notes.append(f"No known {kind} unit: took {unit}.")
    return {"density": density or Unit()} | {
        key: unit or motion or Unit() for key, unit in stated.items()
    }, per


def _numbers(
    table: Table, layout: Layout, units: dict[str, Unit], left_out: dict[str, list[int]]
) -> tuple[NDArray[np.int64], dict[str, Array]]:
    """The line and the values of every row that has them all. The other rows go into `left_out`."""
    header = {"".join(row.text.split()) for row in layout.header}
    loose = table.separator in (SPACES, ",")  # a stray one of these shifts the cells of its row
    size = max(layout.width, len(layout.headings))
    lines, found = [], []
    for row in layout.body:
        cells = [row.cells[index] if index < len(row.cells) else "" for index in layout.columns.values()]
        values = [number(cell) for cell in cells]
        if is_comment(row) or None in values:
            if "".join(row.text.split()) in header:
                reason = "the header again"
            elif not numeric(row.cells) and is_header(row, layout):
                raise InputError(f"Line {row.line} starts a table with another header. Give it its own file.")
            elif is_comment(row):
                reason = "a comment"
            else:
                key = list(layout.columns)[values.index(None)]
                reason = f"no number for the {'band' if key in ('low', 'high') else key}"
            left_out[reason].append(row.line)
        elif loose and (
            numeric(row.cells[size:]) or (table.separator == SPACES and len(row.cells) < layout.width)
        ):
            left_out["not as many cells as the other rows"].append(row.line)
        else:
            lines.append(row.line)
            found.append(values)
    for key, index in layout.columns.items():
        if units[key].factor < 0.002:  # per hour or in millimetres, where values run into thousands
            _refuse_thousands(layout, index)
    array = np.array(found, np.float64).reshape(len(found), len(layout.columns))
    return np.array(lines, np.int64), dict(zip(layout.columns, array.T, strict=True))


def _refuse_thousands(layout: Layout, index: int) -> None:
    cells = [(row.line, row.cells[index]) for row in layout.body if index < len(row.cells)]
    marked = [(line, cell) for line, cell in cells if number(cell) is not None and re.search("[.,]", cell)]
    if marked and all(re.fullmatch(r"[1-9]\d?[.,]\d{3}", cell) for _, cell in marked):
        line, cell = marked[0]
        raise InputError(
            f"Line {line}: {cell} may be a decimal or thousands. Save it without digit grouping."
        )


def _check_scale(density: Array, speed: Array) -> None:
    """Refuses a table that as a whole is not of people walking, rather than leave most of it out."""
    advice = "Check the columns, and put each unit in the header, as in 'speed [cm/s]'."
    with np.errstate(all="ignore"):
        usual_density, usual_speed = float(np.median(density)), float(np.median(speed))
    if not 0 <= usual_density <= MAX_DENSITY:
        raise InputError(f"Densities around {usual_density:.3g} are not those of a crowd. {advice}")
    if not -0.05 <= usual_speed <= MAX_SPEED_M_S / 2:
        raise InputError(f"Speeds around {usual_speed:.3g} m/s are not those of people walking. {advice}")
