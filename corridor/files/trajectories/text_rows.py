"""The rows of a text file, a piece at a time. Every line is either read, or named as damaged.

PedPy passes over a line that is too short or too long, and knows only UTF-8. So each piece is checked here,
and then handed to it as a small file of its own. What it cannot read is taken for a plain CSV.
"""

import reprlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count, islice
from pathlib import Path
from typing import TextIO

import numpy as np

from corridor.errors import InputError, Message, Progress
from corridor.files.text import wide_encoding
from corridor.files.trajectories.loaders import add_vadere_walls, read_piece
from corridor.files.trajectories.text_layout import TextLayout, find_layout, holds_data, number, split
from corridor.files.trajectories.tracks import PIECE_ROWS, Contents, Rows, check_row_count

_FIRST_CHARACTERS = 100_000
_MAX_BYTES = 2 * 10**9
Lines = dict[int, str]
"""By their numbers in the file."""


def _open(path: Path) -> TextIO:
    with path.open("rb") as file:
        encoding = wide_encoding(file.read(4))
    return path.open(encoding=encoding or "utf-8-sig", errors="replace")


def first_lines(path: Path) -> list[str]:
    with _open(path) as file:
        text = file.read(_FIRST_CHARACTERS)
    lines = text.split("\n")
    return lines if len(text) < _FIRST_CHARACTERS else lines[:-1]


def read_text(path: Path, copy: Path, progress: Progress) -> Contents:
    start = first_lines(path)
    layout = find_layout(start)
    if layout is None:
        raise InputError("It holds no trajectories: rows of id, frame or time, x and y.")
    names: dict[str, int] = defaultdict(count(1).__next__)
    read_id = (lambda name: names[name.strip()]) if layout.ids_are_names else number
    notes: list[Message] = []
    contents = Contents(
        (_rows(lines, layout, copy, read_id) for lines in _pieces(path, layout, notes, progress)),
        layout.length_unit,
        layout.frame_rate,
        layout.time_unit,
        is_own_export=start[0].startswith("# Corridor "),
        notes=notes,
    )
    if "pedestrianId" in layout.header:
        add_vadere_walls(contents, path)
    return contents


def _count_rows(path: Path, layout: TextLayout) -> int:
    """Counting is quick, so a file that is too long is refused before any of it is parsed."""
    if path.stat().st_size > _MAX_BYTES:
        raise InputError(f"It is larger than {_MAX_BYTES / 1e9:g} GB, which is the limit for text.")
    rows = -layout.first_row
    with _open(path) as file:
        while block := file.read(2**20):
            rows += block.count("\n")
            check_row_count(rows)
    return rows


def _pieces(path: Path, layout: TextLayout, notes: list[Message], progress: Progress) -> Iterator[Lines]:
    done, total = 0, _count_rows(path, layout)
    with _open(path) as file:
        body = islice(enumerate(file, 1), layout.first_row, None)
        while piece := list(islice(body, PIECE_ROWS)):
            lines = {line_number: line for line_number, line in piece if holds_data(line)}
            _check_columns(lines, layout)
            if lines and not lines[max(lines)].endswith("\n"):
                _doubt_last_line(lines, layout, notes)
            if lines:
                yield lines
            done += len(piece)
            progress(done, max(done, total))


def _damaged(line_number: int, line: str, fault: str) -> InputError:
    state = "is damaged" if line.endswith("\n") else "is cut off, and the file ends there"
    return InputError(f"Line {line_number:,} {state}: {fault}. Mend or delete that line.")


def _check_columns(lines: Lines, layout: TextLayout) -> None:
    for line_number, line in lines.items():
        if "\0" in line:
            raise _damaged(line_number, line, "it holds bytes that are not text")
        if (width := len(split(line, layout.delimiter))) != layout.width:
            raise _damaged(line_number, line, f"it has {width} of {layout.width} columns")


def _doubt_last_line(lines: Lines, layout: TextLayout, notes: list[Message]) -> None:
    """A file that stops within its last number looks whole, but for that number being short."""
    *before, last = (len(split(line, layout.delimiter)[-1]) for line in list(lines.values())[-20:])
    cause = "The last line has no line end, so the file may be cut off."
    if last < min(filter(None, before), default=0) and layout.width - 1 in layout.columns:
        lines.popitem()
        cause += " That line was left out."
    notes.append(Message(cause))


def _rows(lines: Lines, layout: TextLayout, copy: Path, read_id: Callable[[str], float]) -> Rows:
    # If PedPy fails, the plain reading succeeds or names the line.
    with suppress(Exception), np.errstate(invalid="ignore"):
        rows = read_piece("".join(lines.values()), layout, copy)
        if rows and len(rows.id) == len(lines):
            return rows
    readers = list(zip(layout.columns, (read_id, number, number, number), strict=True))
    values = []
    for line_number, line in lines.items():
        cells = split(line, layout.delimiter)
        for column, read in readers:
            try:
                values.append(read(cells[column]))
            except ValueError:
                raise _damaged(line_number, line, f"{reprlib.repr(cells[column])} is not a number") from None
    return Rows(*np.reshape(values, (-1, 4)).T)
