"""The rows of a text file. Every line is either read, or named as damaged."""

import re
import reprlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import count, islice
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from corridor.errors import InputError, Message, Stop, check
from corridor.files.text import wide_encoding
from corridor.files.trajectories.geometry import vadere_outline
from corridor.files.trajectories.text_layout import TextLayout, find_layout, holds_data, number, split
from corridor.files.trajectories.tracks import PIECE_ROWS, Contents, Rows, check_row_count

_FIRST_CHARACTERS = 100_000
_MAX_BYTES = 2 * 10**9
Converters = dict[Any, Callable[[str], float]]


def _open(path: Path) -> TextIO:
    with path.open("rb") as file:
        encoding = wide_encoding(file.read(4))
    return path.open(encoding=encoding or "utf-8-sig", errors="replace")


def first_lines(path: Path) -> list[str]:
    with _open(path) as file:
        text = file.read(_FIRST_CHARACTERS)
    lines = text.split("\n")
    return lines if len(text) < _FIRST_CHARACTERS else lines[:-1]


def read_text(path: Path, stop: Stop) -> Contents:
    lines = first_lines(path)
    layout = find_layout(lines)
    if layout is None:
        raise InputError("It holds no trajectories: rows of id, frame or time, x and y.")
    notes: list[Message] = []
    row_count = _count_rows(path, layout, stop)
    is_vadere = any("pedestrianId" in line for line in lines[: layout.first_row])
    return Contents(
        _pieces(path, layout, notes),
        row_count,
        layout.length_unit,
        layout.frame_rate,
        layout.time_unit,
        outline=vadere_outline(path, notes) if is_vadere else (),
        is_own_export=lines[0].startswith("# Corridor "),
        notes=notes,
    )


def _count_rows(path: Path, layout: TextLayout, stop: Stop) -> int:
    """Counting is quick, so a file that is too long is refused before any of it is parsed."""
    if path.stat().st_size > _MAX_BYTES:
        raise InputError(f"It is larger than {_MAX_BYTES / 1e9:g} GB, which is the limit for text.")
    rows = -layout.first_row
    with _open(path) as file:
        while block := file.read(2**20):
            check(stop)
            rows += block.count("\n")
            check_row_count(rows)
    return rows


def _pieces(path: Path, layout: TextLayout, notes: list[Message]) -> Iterator[Rows]:
    names: dict[str, int] = defaultdict(count(1).__next__)
    ids: Converters = {layout.columns[0]: lambda name: names[name.strip()]} if layout.ids_are_names else {}
    with _open(path) as file:
        body = islice(file, layout.first_row, None)
        for first_line in count(layout.first_row + 1, PIECE_ROWS):
            lines = list(islice(body, PIECE_ROWS))
            if not lines:
                return
            if not lines[-1].endswith("\n") and holds_data(lines[-1]):
                lines = _without_doubtful_end(lines, layout, notes)
            if any(map(holds_data, lines)):
                yield _read_lines(lines, first_line, layout, ids)


def _without_doubtful_end(lines: list[str], layout: TextLayout, notes: list[Message]) -> list[str]:
    """A file that stops within its last number looks whole, but for that number being short."""
    *before, last = (split(line.strip("\n"), layout.delimiter) for line in lines[-20:] if holds_data(line))
    if len(last) != layout.width:
        return lines  # it will be named as damaged
    cause = "The last line has no line end, so the file may be cut off."
    is_short = len(last[-1]) < min((len(row[-1]) for row in before if row and row[-1]), default=0)
    if is_short and layout.width - 1 in layout.columns:
        notes.append(Message(f"{cause} That line was left out."))
        return lines[:-1]
    notes.append(Message(cause))
    return lines


def _read_lines(lines: list[str], first_line: int, layout: TextLayout, ids: Converters) -> Rows:
    """Plain numbers are parsed quickly. Others go cell by cell, and what then still fails is named."""
    data = list(filter(holds_data, lines))
    lenient: Converters = dict.fromkeys(layout.columns, number) | ids
    for converters in (ids, lenient):
        try:
            return _parse(data, layout, converters)
        except ValueError:
            continue
    for line_number, line in enumerate(lines, first_line):
        if holds_data(line) and (fault := _fault(line, layout, lenient)):
            state = "is damaged" if line.endswith("\n") else "is cut off, and the file ends there"
            raise InputError(f"Line {line_number:,} {state}: {fault}. Mend or delete that line.")
    raise InputError(f"A line from {first_line:,} on is damaged, perhaps by a stray quotation mark.")


def _parse(lines: list[str], layout: TextLayout, converters: Converters) -> Rows:
    # With a field for every column, numpy refuses a row that has more or fewer.
    fields = [(str(k), "f8" if k in layout.columns else "U1") for k in range(layout.width)]
    table = np.loadtxt(
        lines,
        np.dtype(fields),
        comments=None if layout.delimiter else "#",
        delimiter=layout.delimiter,
        converters=converters,
        quotechar='"',
        ndmin=1,
    )
    if len(table) != len(lines):
        raise ValueError("an open quotation mark has swallowed lines")
    return Rows(*(table[str(k)].copy() for k in layout.columns))


def _fault(line: str, layout: TextLayout, converters: Converters) -> str | None:
    cells = split(line.strip("\n"), layout.delimiter)
    if re.search(r"[\x00-\x08]", line):
        return "it holds bytes that are not text"
    if len(cells) != layout.width:
        return f"it has {len(cells)} of {layout.width} columns"
    for column, convert in converters.items():
        try:
            convert(cells[column])
        except ValueError:
            return f"{reprlib.repr(cells[column])} is not a number"
    return None
