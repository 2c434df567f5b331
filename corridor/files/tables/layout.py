"""Where the header and the data of a measured table are, and which columns to read."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from corridor.errors import InputError, suggestion
from corridor.files.tables.cells import SPACES, Row, Table, numeric, split
from corridor.files.tables.headings import QUALIFIERS, Heading, heading, is_unit

QUANTITIES = ("density", "speed", "flow")

_HEADER_WITHIN = 200
_LONGEST_HEADER = 3000
_SAMPLE_ROWS = 500
_PREVIEW_ROWS = 8
_NEEDED = "A table of density against speed or flow is needed"


class ColumnsNeeded(InputError):
    """The file does not say what its columns hold. `preview` has its first rows."""

    def __init__(self, message: str, preview: list[list[str]]) -> None:
        super().__init__(message)
        self.preview = preview


@dataclass
class Layout:
    """`columns` has the position of density, of speed or flow, and for a band of low and high."""

    body: list[Row]
    width: int
    """Cells in a row of data, up to its last number."""
    headings: list[Heading] = field(default_factory=list)
    header: list[Row] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def title(self, index: int) -> str:
        return self.headings[index].text if index < len(self.headings) else ""


def parse_columns(columns: str) -> dict[str, int]:
    """The position of each quantity in a list such as "density,speed" or "-,flow,density"."""
    found: dict[str, int] = {}
    words = [word.strip().lower() for word in columns.split(",")]
    for index, word in enumerate(words):
        word = "speed" if word == "velocity" else word
        if word in QUANTITIES and word not in found:
            found[word] = index
        elif word not in ("", "-", "_", "skip", "ignore", "frame", "time", "id"):
            advice = "It is named twice." if word in found else suggestion(word, QUANTITIES)
            raise InputError(f"columns cannot hold {word!r}. {advice} Write - for a column to skip.")
    if "density" not in found or len(found) < 2:
        raise InputError(f"columns must be like density,speed or density,flow, not {columns!r}.")
    if "speed" in found:
        found.pop("flow", None)
    return found


def names_columns(row: Row) -> bool:
    """Whether a row could be the header of a density table."""
    if len(row.text) > _LONGEST_HEADER:
        return False
    return any(_complete([heading(cell) for cell in cells]) for cells in _splits(row))


def is_header(row: Row, layout: Layout) -> bool:
    """Whether a row among the data is another header, rather than a remark that mentions the quantities."""
    if len(row.text) > _LONGEST_HEADER or not re.search(r"(?i)dens|dicht|rho|ρ|\b[dk]\b", row.text):
        return False
    size = max(layout.width, len(layout.headings))
    return any(len(cells) <= size and _complete([heading(cell) for cell in cells]) for cells in _splits(row))


def find_layout(table: Table, columns: dict[str, int] | None) -> Layout:
    rows = table.rows
    start = _first_data_row(rows)
    above, body = [row for row in rows[:start] if len(row.text) <= _LONGEST_HEADER], rows[start:]
    _refuse_other_kinds(above[-_HEADER_WITHIN:])
    sample = [row.cells for row in body[:_SAMPLE_ROWS] if _is_data(row)]
    if not sample:
        raise InputError(f"No row holds two numbers. {_NEEDED}.")
    width = Counter(numeric(cells)[-1] + 1 for cells in sample).most_common(1)[0][0]
    layout = Layout(body, width)
    _find_header(layout, above[-_HEADER_WITHIN:], sample, table.separator)
    if _complete(layout.headings):
        _choose_by_header(layout, columns)
    elif columns:
        _choose_as_given(layout, columns, sample, table.separator)
    else:
        raise _unnamed(layout, above, sample)
    # Titles are no data. But a row with a number, or one right under the header, may have been meant as such.
    top = layout.header[0].line if layout.header else 0
    strays = [
        row for row in rows[:start] if row not in layout.header and (row.line > top or numeric(row.cells))
    ]
    if strays:
        layout.notes.append(f"Left out {lines_text([row.line for row in strays])}: text above the data.")
    return layout


def lines_text(lines: list[int]) -> str:
    """Line numbers with runs drawn together: "3 rows (lines 2, 7–8)"."""
    runs: list[list[int]] = []
    for line in lines:
        if runs and line == runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    shown = ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs[:30])
    if len(runs) > 30:
        shown += f" and more up to {lines[-1]}"
    return f"1 row (line {shown})" if len(lines) == 1 else f"{len(lines):,} rows (lines {shown})"


def is_comment(row: Row) -> bool:
    return bool(re.match(r"\s*(#(?![A-Z/0]+[!?]|N/A|NV)|%|//)", row.text))  # but not #DIV/0! or #N/A


def _is_data(row: Row) -> bool:
    return not is_comment(row) and len(numeric(row.cells)) >= 2


def _first_data_row(rows: list[Row]) -> int:
    """Details of an export above the header can hold numbers too, so the header is looked for first."""
    start, run = None, 0
    for index, row in enumerate(rows[:_HEADER_WITHIN]):
        if _complete([heading(cell) for cell in row.cells]) if _is_data(row) else names_columns(row):
            # Rows of nothing but numbers are data, whatever follows them.
            if start is not None and len(numeric(rows[start].cells)) == sum(map(bool, rows[start].cells)):
                break
            start, run = None, 0
        elif _is_data(row):
            start, run = index if start is None else start, run + 1
        if run >= 20:
            break
    if start is None:
        return next((index for index, row in enumerate(rows) if _is_data(row)), len(rows))
    return start


def _complete(headings: list[Heading]) -> bool:
    found = {item.quantity for item in headings}
    return "density" in found and bool(found & {"speed", "flow"})


def _splits(row: Row) -> Iterator[list[str]]:
    """Ways to cut a header into headings: it is often typed by hand, with other gaps than the data."""
    yield row.cells
    text = row.text.strip().lstrip("#%").removeprefix("//").strip()
    for gap in (r"\s*\t\s*", r"\s{2,}|\t", r"\s*[;,|]\s*"):
        yield [cell.strip('"') for cell in re.split(gap, text)]
    words: list[str] = []
    for word in split(text, SPACES):
        last = words[-1].lower() if words else ""
        unclosed = last.count("[") + last.count("(") > last.count("]") + last.count(")")
        leads = last.rpartition(" ")[2] in QUALIFIERS | {"in"}
        follows = word.startswith(("[", "(", "/")) or word in ("in", "%")
        if words and (unclosed or leads or follows):
            words[-1] += f" {word}"
        else:
            words.append(word)
    yield words


def _aligned(row: Row, sample: list[list[str]], width: int, separator: str | None) -> Iterator[list[str]]:
    """Each way to cut a row into one heading for every column of data."""
    if separator is None:
        yield row.cells
        return
    filled = sorted({index for cells in sample for index, cell in enumerate(cells) if cell})
    usual = Counter(len(cells) for cells in sample).most_common(1)[0][0]
    for cells in _splits(row):
        if cells is row.cells and separator not in (SPACES, "\t"):
            if len(cells) >= width:
                yield cells
        elif cells is row.cells and separator == "\t":
            padded = cells[0] and not all(cells[:width]) and (len(cells) > usual or _named(cells[width:]))
            if len(cells) >= width and not padded:
                yield cells
        elif separator == SPACES and len(cells) in (width, usual):
            yield cells
        elif len(cells) == len(filled):
            placed = dict(zip(filled, cells, strict=True))
            yield [placed.get(index, "") for index in range(filled[-1] + 1)]


def _find_header(layout: Layout, above: list[Row], sample: list[list[str]], separator: str | None) -> None:
    """Takes the last row that names the columns, joined with a row of units next to it."""

    def cuts(row: Row) -> list[list[str]]:
        return list(_aligned(row, sample, layout.width, separator))

    def units_in(row: Row) -> list[str] | None:
        for cells in (*cuts(row), *([row.cells] if separator != SPACES and not is_comment(row) else [])):
            units = [cell for cell in cells if is_unit(cell)]
            if units and not numeric(cells) and not any(heading(cell).doubt < 2 for cell in _named(cells)):
                return cells
        return None

    found = None
    for index in reversed(range(len(above))):
        for cells in cuts(above[index]):
            names = [heading(cell) for cell in cells]
            if _complete(names):
                found = index, cells
                break
            if (
                not found
                and not numeric(cells)
                and sum(map(bool, cells)) >= 2
                and not all(map(is_unit, cells))
            ):
                found = index, cells  # unknown names, whose units still count
        else:
            continue
        break
    if not found:
        # A row of units alone is a header too, once the columns are given.
        found = next(((len(above) - 1, units) for row in above[-1:] if (units := units_in(row))), None)
    if not found:
        return
    index, cells = found
    layout.header = [above[index]]
    for row in above[index + 1 : index + 3] or above[max(index - 1, 0) : index]:
        if (units := units_in(row)) and (row.line > above[index].line or sum(map(is_unit, units)) > 1):
            size = max(len(cells), len(units))
            pairs = zip(cells + [""] * size, units + [""] * size, strict=False)
            cells = [f"{name} {unit}".strip() for name, unit in pairs][:size]
            layout.header.append(row)
    layout.headings = [heading(cell.lstrip("#% ")) for cell in cells]


def _named(cells: list[str]) -> list[str]:
    return [cell for cell in cells if heading(cell).quantity]


def _choose_by_header(layout: Layout, columns: dict[str, int] | None) -> None:
    headings = layout.headings
    found = {kind: [i for i, item in enumerate(headings) if item.quantity == kind] for kind in QUANTITIES}
    kind = "speed" if found["speed"] else "flow"
    levels = {level: i for i in reversed(found[kind]) if (level := headings[i].percentile)}
    band = bool(levels) and min(levels) < 50 < max(levels)
    if columns and all(index in found[name] for name, index in columns.items()) and not band:
        layout.columns = columns
        return
    if band:
        layout.columns = {"low": levels[min(levels)], "high": levels[max(levels)]}
        found[kind] = [levels[50]] if 50 in levels else [i for i in found[kind] if not headings[i].percentile]
    for name in ("density", kind):
        if not found[name]:
            layout.notes.append("There is no median column: the middle of the band stands for it.")
            continue
        best = min(found[name], key=lambda i: (headings[i].percentile not in (None, 50), headings[i].doubt))
        layout.columns[name] = best
        if headings[best].percentile not in (None, 50):
            layout.notes.append(
                f"A band needs a low and a high percentile: took {layout.title(best)!r} alone."
            )
        if len(found[name]) > 1:
            others = ", ".join(f"{i + 1} ({layout.title(i)!r})" for i in found[name] if i != best)
            layout.notes.append(
                f"Took the {name} from column {best + 1} ({layout.title(best)!r}), not from {others}. "
                "Use --columns for another."
            )
    if band and kind == "flow" and "flow" not in layout.columns:
        raise InputError("A table of flow percentiles needs a column with the median.")
    if columns and any(index not in found[name] for name, index in columns.items()):
        read = " and ".join(f"{name} in column {index + 1}" for name, index in layout.columns.items())
        layout.notes.append(f"The header contradicts the columns given. Followed the header: {read}.")


def _choose_as_given(
    layout: Layout, columns: dict[str, int], sample: list[list[str]], separator: str | None
) -> None:
    # Columns count from the first one in use: a sheet often has an empty margin.
    used = sorted({index for cells in sample for index, cell in enumerate(cells) if cell})
    if max(columns.values()) >= len(used):
        raise InputError(f"columns names {max(columns.values()) + 1} columns, but the table has {len(used)}.")
    if separator == "," and len(used) > 2 and not any("." in cell for cells in sample for cell in cells):
        raise InputError("Commas seem to mark both decimals and columns. Save the table with semicolons.")
    layout.columns = {name: used[index] for name, index in columns.items()}
    for name, index in layout.columns.items():
        stated = heading(layout.title(index)).quantity
        if stated not in (None, name):
            raise InputError(
                f"Column {index + 1} is headed {layout.title(index)!r}, so it is not the {name}."
            )
    read = " and ".join(f"column {index + 1} as {name}" for name, index in layout.columns.items())
    rest = ", and no other" if len(used) > 2 else ""
    layout.notes.append(f"Read {read}, as given{rest}.")


def _unnamed(layout: Layout, above: list[Row], sample: list[list[str]]) -> InputError:
    if _moves_like_trajectories(sample):
        return _trajectories("seems to hold")
    if layout.headings:
        names = ", ".join(repr(item.text) for item in layout.headings[:8] if item.text)
        missing = (
            "speed or flow" if any(item.quantity == "density" for item in layout.headings) else "density"
        )
        cause = f"The header ({names}) names no {missing} column."
    elif misfit := next((row for row in above[-3:] if names_columns(row)), None):
        cause = f"The header on line {misfit.line} does not match the {layout.width} columns of data."
    else:
        cause = "There is no header, so speed and flow cannot be told apart."
    preview = [row.cells for row in (layout.header + layout.body)[:_PREVIEW_ROWS]]
    advice = "If it is a density table, give --columns density,speed or --columns density,flow."
    return ColumnsNeeded(f"{cause} {advice}", preview)


def _moves_like_trajectories(sample: list[list[str]]) -> bool:
    """Whole numbers for person and frame, one of which mostly repeats, followed by coordinates."""
    if not all(len(numeric(cells)) >= 4 and cells[0].isdigit() and cells[1].isdigit() for cells in sample):
        return False
    return 2 * sum(a[0] == b[0] or a[1] == b[1] for a, b in pairwise(sample)) > len(sample)


def _trajectories(verb: str) -> InputError:
    return InputError(
        f"This file {verb} trajectories: the position of each person in each frame. {_NEEDED}; "
        "PedPy or JPSreport compute one from trajectories."
    )


def _refuse_other_kinds(above: list[Row]) -> None:
    for row in above:
        names = {cell.lower() for cell in row.cells}
        if names >= {"density", "flow", "flow_error", "speed", "p0"}:
            raise InputError(
                "This is a sweep in cells and steps. Export it in metres and seconds, with --units real."
            )
    if any(names_columns(row) for row in above):
        return
    for row in above:
        words = set(re.findall(r"[a-z]+", row.text.lower()))
        who_or_when = {"id", "persid", "pedestrianid", "frame", "fr", "time", "timestep", "t"}
        if (
            "framerate" in words
            or "<trajectories" in row.text
            or (words >= {"x", "y"} and words & who_or_when)
        ):
            raise _trajectories("holds")
