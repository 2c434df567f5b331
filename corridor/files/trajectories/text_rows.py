"""The rows of a text file, a piece at a time. Every line is either read, or named as damaged.

PedPy is not used here, since it passes over lines that are too short or too long, and knows only UTF-8.
"""

import re
import reprlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np

from corridor.errors import InputError, Message, Progress
from corridor.files.text import open_text
from corridor.files.trajectories import headings
from corridor.files.trajectories.columns import Places, choose_columns
from corridor.files.trajectories.loaders import add_vadere_walls
from corridor.files.trajectories.scale import known_scale
from corridor.files.trajectories.text_sample import TextSample, holds_data, is_number, number, split
from corridor.files.trajectories.tracks import PIECE_ROWS, Contents, Rows, TrajectoryFile, check_row_count

ONE_FLOOR = "All count as one floor, so the density is too high where they overlap. Keep one storey's rows."
_MAX_BYTES = 2 * 10**9
Lines = dict[int, str]
"""Lines of text by their numbers in the file."""
Readers = dict[int, Callable[[str], float]]
"""What turns a cell into a number, for each column that is read."""


def read_text(file: TrajectoryFile, sample: TextSample, progress: Progress) -> Contents:
    """Read a text. While its scale is unknown, read only its first piece, so that the question is quick."""
    contents = Contents(Rows(*np.empty((4, 0))))
    places = choose_columns(sample, file.columns, contents.notes)
    clock = _read_statements(sample, places, contents)
    readers: Readers = dict.fromkeys((clock, places["x"], places["y"]), number)
    if not sample.has_numbers(clock):
        raise InputError(f"Column {clock + 1} must hold frames or seconds, as numbers. {sample.first_row}")
    ids: dict[str, int] = {}
    if "id" in places and sample.has_numbers(places["id"]):
        readers[places["id"]] = number
    elif "id" in places:
        readers[places["id"]] = lambda name: ids.setdefault(name.strip(), len(ids) + 1)
    needed = list(readers)
    if (height := _height_column(sample, places)) is not None:
        readers[height] = lambda cell: number(cell) if is_number(cell) else np.nan

    tables = []
    for lines in _pieces(file.path, sample, progress):
        if not lines[max(lines)].endswith("\n"):
            _doubt_last_line(lines, sample.delimiter, sample.width - 1 in needed, contents.notes)
        tables.append(_parse(lines, sample.delimiter, readers, has_names=bool(ids)))
        if not all(known_scale(file, contents)):
            break
    columns = dict(zip(readers, np.concatenate(tables).T, strict=True))
    who = columns[places["id"]] if "id" in places else np.ones(len(columns[clock]))
    contents.rows = Rows(who, columns[clock], columns[places["x"]], columns[places["y"]])
    contents.heights = () if height is None else columns[height].astype(np.float32)
    contents.names = {person: name for name, person in ids.items()}
    if any("pedestrianId" in text for text in sample.headings):
        add_vadere_walls(contents, file.path)
    return contents


def _read_statements(sample: TextSample, places: Places, contents: Contents) -> int:
    """Put what the lines above the rows state into `contents`. Return the column to read as the clock."""
    units = _column_units(sample)
    x_unit, y_unit = units.get(places["x"]), units.get(places["y"])
    if x_unit and y_unit and x_unit != y_unit:
        raise InputError(f"It has x in {x_unit} and y in {y_unit}. Give both in one unit.")
    contents.length_unit = x_unit or y_unit or headings.stated_length_unit(sample.above)
    if re.search(r"(?i)startX|COORDCENTX", " ".join(sample.headings)):  # Vadere and Viswalk write metres
        contents.length_unit = contents.length_unit or "m"
    for text, cells in zip(sample.headings, zip(*sample.rows, strict=True), strict=False):
        if headings.read_heading(text).role == "storey" and len(set(cells)) > 1:
            contents.notes.append(Message(f"Its column {text!r} names several storeys. {ONE_FLOOR}"))
    contents.is_own_export = "".join(sample.above).startswith("# Corridor ")
    frame_rate = headings.stated_frame_rate(sample.above)
    has_times = "time" in places and sample.has_numbers(places["time"])
    if "frame" in places and (frame_rate or not has_times):
        contents.frame_rate = frame_rate
        return places["frame"]
    if (unit := units.get(places["time"]) or "s") not in headings.SECONDS:
        raise InputError(f"Its times are in {unit!r}. Give them in {', '.join(headings.SECONDS)}.")
    contents.time_unit = headings.SECONDS[unit]
    return places["time"]


def _column_units(sample: TextSample) -> dict[int, str | None]:
    """Return each column's unit: from its heading or, as Pathfinder has it, from a row under that."""
    if not sample.headings_fit:
        return {}
    units = {place: headings.read_heading(text).unit for place, text in enumerate(sample.headings)}
    for index in range(sample.header_line + 1, len(sample.above)):
        cells = split(sample.above[index], sample.delimiter) if holds_data(sample.above[index]) else []
        if any(map(is_number, cells)):
            raise InputError(f"Line {index + 1} is damaged: it holds neither units nor a whole row.")
        units |= {place: unit for place, cell in enumerate(cells) if (unit := headings.unit_named(cell))}
    return units


def _height_column(sample: TextSample, read: Places) -> int | None:
    """Find z: by its heading or, without headings, as the one column of five that is not read."""
    if sample.headings_fit:
        roles = [headings.read_heading(text).role for text in sample.headings[: sample.width]]
        found = [place for place, role in enumerate(roles) if role == "z"]
    else:
        found = list(range(5)) if sample.width == 5 and len(read) == 4 else []
    return next((place for place in found if place not in read.values() and sample.has_numbers(place)), None)


def _pieces(path: Path, sample: TextSample, progress: Progress) -> Iterator[Lines]:
    """Yield the lines of data, a piece at a time, with their number of columns checked."""
    if path.stat().st_size > _MAX_BYTES:
        raise InputError(f"It is larger than {_MAX_BYTES / 1e9:g} GB, which is the limit for text.")
    done, total = 0, -len(sample.above)
    with open_text(path) as file:  # a file that is too long is refused before any of it is parsed
        while block := file.read(2**20):
            total += block.count("\n")
            check_row_count(total)
    with open_text(path) as file:
        body = islice(enumerate(file, 1), len(sample.above), None)
        while piece := list(islice(body, PIECE_ROWS)):
            lines = {line_number: line for line_number, line in piece if holds_data(line)}
            for line_number, line in lines.items():
                if "\0" in line:
                    raise _damaged(line_number, line, "it holds bytes that are not text")
                if (width := len(split(line, sample.delimiter))) != sample.width:
                    raise _damaged(line_number, line, f"it has {width} of {sample.width} columns")
            if lines:
                yield lines
            done += len(piece)
            progress(done, max(done, total))


def _damaged(line_number: int, line: str, fault: str, advice: str = "") -> InputError:
    state = "is damaged" if line.endswith("\n") else "is cut off, and the file ends there"
    return InputError(f"Line {line_number:,} {state}: {fault}. Mend or delete that line.", advice)


def _doubt_last_line(lines: Lines, delimiter: str | None, is_end_read: bool, notes: list[Message]) -> None:
    """Note a last line with no line end, and leave it out if its last number is shorter than usual."""
    *before, last = (len(split(line, delimiter)[-1]) for line in list(lines.values())[-20:])
    cause = "The last line has no line end, so the file may be cut off."
    if is_end_read and last < min(filter(None, before), default=0):
        lines.popitem()
        cause += " That line was left out."
    notes.append(Message(cause))


def _parse(lines: Lines, delimiter: str | None, readers: Readers, has_names: bool) -> np.ndarray:
    """Parse lines at once with NumPy or, where that fails, cell by cell, which succeeds or names the line."""
    marks: dict = {"comments": None, "quotechar": '"'} if delimiter else {"comments": "#"}
    with suppress(ValueError):
        if not has_names:
            return np.loadtxt([*lines.values()], delimiter=delimiter, usecols=[*readers], ndmin=2, **marks)
    values = []
    for line_number, line in lines.items():
        cells = split(line, delimiter)
        for column, read in readers.items():
            try:
                values.append(read(cells[column]))
            except ValueError:
                fault = f"{reprlib.repr(cells[column])} is not a number"
                raise _damaged(line_number, line, fault, "Or pick other columns with --columns.") from None
    return np.reshape(values, (-1, len(readers)))
