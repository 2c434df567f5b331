"""Where the preamble, the header and the data of a table are."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

from corridor.errors import InputError
from corridor.files.tables.cells import Row, Table
from corridor.files.tables.header import Header, Shape, cuts, find_header, names_columns, with_index_name
from corridor.files.tables.headings import Heading, heading, is_complete, is_unit_of_a_value
from corridor.files.tables.number_format import is_number, numeric, split_unit
from corridor.files.tables.vocabulary import MISSING, NAMES, fold, is_a, words_of

NEEDED = "A table of density against speed or flow is needed"

_HEADER_WITHIN = 200
_LONGEST_HEADER = 3000
_SAMPLE_ROWS = 500
_HINT_OF_DENSITY = re.compile(rf"\b({NAMES['density']}|[dk]\b)|_(rho|[dk])|(m|ft)\W*2|/m\b")


@dataclass(frozen=True)
class Layout:
    """A table cut into its parts."""

    above: list[Row]
    """All that comes before the data, the header too."""
    header: Header
    body: list[Row]
    shape: Shape
    headings: dict[int, Heading]
    """By position, for the columns that hold anything."""

    @property
    def is_complete(self) -> bool:
        return is_complete(item.quantity for item in self.headings.values())

    @property
    def preamble(self) -> list[Row]:
        return [row for row in self.above if row not in self.header.rows]

    def describe(self, index: int) -> str:
        text = self.headings[index].text
        return f"column {index + 1}" + (f" ({text[:60]!r})" if text else "")


def find_layout(table: Table) -> Layout:
    """Find the first run of numbers under a header that names its columns, or else the main run."""
    starts = _starts_of_data(table.rows)
    if not starts:
        _refuse_other_kinds(table.rows[:_HEADER_WITHIN])
        raise InputError(f"No row holds two numbers. {NEEDED}.")
    layouts = [_layout(table, start, end) for start, end in pairwise([*starts, len(table.rows)])]
    layout = next((layout for layout in layouts if layout.is_complete), None)
    if not layout and _runs_across(table):
        columns = zip_longest(*(row.cells for row in table.rows if row.is_data), fillvalue="")
        rows = [Row(line, list(cells), "\t".join(cells)) for line, cells in enumerate(columns, 1)]
        return find_layout(Table(rows, None))
    layout = layout or _main_run(layouts)
    _refuse_other_kinds(layout.above, layout.is_complete)
    return layout


def is_another_header(row: Row, layout: Layout) -> bool:
    """Whether a row among the data is a header, rather than a remark that mentions the quantities."""
    size = max(layout.shape.width, len(layout.header.titles))
    if len(row.text) > _LONGEST_HEADER or numeric(row.cells) or not _HINT_OF_DENSITY.search(fold(row.text)):
        return False
    return any(len(cells) <= size and names_columns(cells) for cells in cuts(row))


def _is_text(row: Row) -> bool:
    """Whether a row may be a title or a header. That of a band may hold numbers: rho v 10 % v 90 %."""
    if row.is_data:
        is_named = len(row.text) <= _LONGEST_HEADER and all(split_unit(cell)[1] == "" for cell in row.cells)
        return is_named and is_complete(heading(c).name for c in row.cells if not is_number(c) and len(c) > 1)
    is_blank = all(is_a(f"|{MISSING}", cell.lower()) for cell in row.cells)
    return row.is_comment or row.numbers_the_columns or not (numeric(row.cells) or is_blank)


def _starts_of_data(rows: list[Row]) -> list[int]:
    """Find the first row of data, and each one near the top that comes after text."""
    starts: list[int] = []
    after_text = True
    for index, row in enumerate(rows):
        if starts and index > _HEADER_WITHIN:
            break
        if index <= _HEADER_WITHIN and _is_text(row):
            after_text = True
        elif after_text and row.is_data:
            starts.append(index)
            after_text = False
    return starts


def _layout(table: Table, start: int, end: int) -> Layout:
    """Work out the layout for the run of numbers in the rows from `start` to `end`."""
    body = table.rows[start:]
    sample = [row for row in body[: min(end - start, _SAMPLE_ROWS)] if row.is_data]
    shape = Shape(sample, table.separator)
    above = [row for row in table.rows[:start][-_HEADER_WITHIN:] if len(row.text) <= _LONGEST_HEADER]
    above = with_index_name(above)
    last_data = max((i for i, row in enumerate(above) if row.is_data and not _is_text(row)), default=-1)
    header = find_header(above[last_data + 1 :], shape)
    body = _with_units_attached(body, shape)
    titles = dict(enumerate(header.titles))
    used = sorted({*shape.used, *(index for index, title in titles.items() if heading(title).name)})
    headings = {index: _heading(titles.get(index, ""), body[: len(sample)], index) for index in used}
    if all(is_a(r"(V\d+)?", title) for title in header.titles):  # R's names for columns without any
        headings = {index: replace(item, name=None, percentile=None) for index, item in headings.items()}
    # A minimum or maximum with a unit is read if the table has no other speed or flow.
    motions = [index for index, item in headings.items() if {item.name, item.quantity} & {"speed", "flow"}]
    if len(motions) == 1 and (item := headings[motions[0]]).unit and item.is_extreme:
        headings[motions[0]] = replace(item, is_derived=False)
    return Layout(above, header, body, shape, headings)


def _with_units_attached(body: list[Row], shape: Shape) -> list[Row]:
    """Attach each column of nothing but units to the numbers on its left."""
    columns = {index: shape.column(index) for index in shape.used}
    units = [i for i in columns if all(map(is_unit_of_a_value, columns[i])) and not numeric(columns[i])]
    if not units:
        return body

    def attached(row: Row) -> list[str]:
        return [f"{cell} {row.cell(i + 1)}" if i + 1 in units else cell for i, cell in enumerate(row.cells)]

    return [row._replace(cells=attached(row)) for row in body]


def _heading(title: str, rows: list[Row], index: int) -> Heading:
    """Read a column's heading. A unit that is written behind the values counts as the heading's."""
    unit = Counter(split_unit(row.cell(index))[1] for row in rows).most_common(1)[0][0]
    if unit and not heading(title).stated:
        return replace(heading(f"{title} [{unit}]"), text=title)
    return heading(title)


def _main_run(layouts: list[Layout]) -> Layout:
    """Choose the longest run of numbers, or an earlier one whose rows look like its rows."""
    longest = max(layouts, key=lambda layout: len(layout.shape.sample))
    for layout in layouts[: layouts.index(longest)]:
        is_settings = len(layout.shape.sample) == 1 and longest.header.rows
        if layout.shape.width == longest.shape.width and not is_settings:
            return layout
    return longest


def _runs_across(table: Table) -> bool:
    """Whether each quantity has a row, in place of a column."""
    firsts = [heading(row.cells[0]) for row in table.rows[:_HEADER_WITHIN] if len(numeric(row.cells)) > 2]
    is_small = len(table.rows) <= 20
    return is_small and is_complete(item.quantity for item in firsts if item.unit or not item.is_symbol)


def _refuse_other_kinds(above: list[Row], is_density_table: bool = False) -> None:
    """Refuse a sweep in cells and steps, and trajectories, by their headings."""
    for row in above:
        if {cell.lower() for cell in row.cells} >= {"density", "flow", "flow_error", "speed", "p0"}:
            cause = "This is a sweep in cells and steps. Export it in metres and seconds,"
            raise InputError(cause, "with --units real.", "after switching to real units.")
        found = set(words_of(row.text[:_LONGEST_HEADER]))
        has_positions = found >= {"x", "y"} and found & {"id", "persid", "pedestrianid"}
        if not is_density_table and "density" not in found and has_positions:
            raise InputError("This file holds trajectories, which are read from text. Save it as CSV.")
