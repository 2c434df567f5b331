"""The header of a table: which rows it has, and the heading that they give each column."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, zip_longest
from typing import NamedTuple

from corridor.files.tables.cells import SPACES, Row, split
from corridor.files.tables.headings import heading, is_complete, is_statistic, is_unit
from corridor.files.tables.number_format import is_number, numeric
from corridor.files.tables.units import parse_unit
from corridor.files.tables.vocabulary import MEAN, QUALIFIER, fold, is_a

_LEADS = f"{QUALIFIER}|{MEAN}|pedestrian|in|per"


class Header(NamedTuple):
    """The rows that head a table, and the title that they give each column."""

    rows: list[Row]
    titles: list[str]
    lacks_index: bool = False
    """Whether there is no heading above the names of the rows, as R and pandas write them."""


class Shape:
    """What the rows of data look like, which a header has to fit."""

    def __init__(self, sample: list[Row], separator: str | None) -> None:
        self.sample, self.separator = sample, separator
        self.width = Counter(numeric(row.cells)[-1] + 1 for row in sample).most_common(1)[0][0]
        """The number of cells up to the last number."""
        self.length = Counter(len(row.cells) for row in sample).most_common(1)[0][0]
        self.used = sorted({index for row in sample for index, cell in enumerate(row.cells) if cell})

    def column(self, index: int) -> list[str]:
        return [row.cell(index) for row in self.sample]

    @property
    def commas_are_ambiguous(self) -> bool:
        """Whether 0,5,1,3 may be two numbers."""
        unmarked = not any(mark in row.text for row in self.sample for mark in '."')
        return self.separator == "," and len(self.used) > 2 and unmarked

    @property
    def may_have_row_names(self) -> bool:
        names = self.column(0)
        has_fractions = any(is_number(name) and not name.isdigit() for name in names)
        return len(set(names)) == len(names) and not has_fractions and not self.commas_are_ambiguous

    def fitted(self, row: Row) -> Iterator[list[str]]:
        """Yield each way to cut a row into one heading for every column."""
        own, *others = cuts(row)
        if self.separator is None or self._fits_as_it_is(own):
            yield own
        for cells in others if self.separator else ():
            if self.separator == SPACES and len(cells) in (self.width, self.length):
                yield cells
            elif len(cells) == len(self.used):
                placed = dict(zip(self.used, cells, strict=True))
                yield [placed.get(index, "") for index in range(self.used[-1] + 1)]

    def _fits_as_it_is(self, cells: list[str]) -> bool:
        if self.separator == SPACES:
            return len(cells) in (self.width, self.length)
        # Extra tabs line a header up with the numbers below it.
        overhangs = len(cells) > self.length or any(heading(cell).name for cell in cells[self.width :])
        is_padded = self.separator == "\t" and cells[0] and not all(cells[: self.width]) and overhangs
        return len(cells) >= self.width and not is_padded


def cuts(row: Row) -> Iterator[list[str]]:
    """Yield ways to cut a header into headings, since it may be typed with other gaps than the data."""
    yield row.cells
    text = row.text.strip().lstrip("#%").removeprefix("//").strip()
    for gap in (r"\s*\t\s*", r"\s{2,}|\t", r"\s*[;,|]\s*"):
        yield [cell.strip('"') for cell in re.split(gap, text)]
    phrases: list[str] = []
    for word in split(text, SPACES):
        last = fold(phrases[-1]) if phrases else ""
        is_open = last.count("[") + last.count("(") > last.count("]") + last.count(")")
        follows = word.startswith(("[", "(", "/")) or word in ("in", "per", "rate", "%")
        if phrases and (is_open or follows or is_a(_LEADS, last.rpartition(" ")[2])):
            phrases[-1] += f" {word}"
        else:
            phrases.append(word)
    yield phrases


def names_columns(cells: list[str]) -> bool:
    """Whether cells say, by their words or their units, which is the density and which the speed or flow."""
    return is_complete(heading(cell).quantity for cell in cells)


def with_index_name(above: list[Row]) -> list[Row]:
    """Move the name of the index up from the third row of headings, where pandas puts it."""
    if len(above) < 3:
        return above
    *preamble, titles, details, index = above
    if titles.cell(0) or details.cell(0) or len(index.cells) != len(titles.cells) or any(index.cells[1:]):
        return above
    return [*preamble, titles._replace(cells=index.cells[:1] + titles.cells[1:]), details]


def find_header(above: list[Row], shape: Shape) -> Header:
    """Find the last row that names the columns, or else the last that fits them, and its rows of units."""
    fitting = [(index, cells, False) for index, row in enumerate(above) for cells in shape.fitted(row)]
    if above and shape.separator and shape.may_have_row_names:
        short = [cells for cells in cuts(above[-1]) if len(cells) == shape.length - 1 and all(cells)]
        fitting += [(len(above) - 1, ["", *cells], True) for cells in short[:1]]
    candidates: dict[tuple, tuple[int, list[str], bool]] = {}
    for index, cells, lacks_index in fitting:
        are_words = not numeric(cells) and sum(map(bool, cells)) >= 2
        if names_columns(cells) or above[index].numbers_the_columns or are_words:
            rank = (not names_columns(cells) or _is_details(cells), _is_details(cells), lacks_index, -index)
            candidates.setdefault(rank, (index, cells, lacks_index))
    if not candidates:
        return Header([], [])
    index, titles, lacks_index = candidates[min(candidates)]
    rows = [above[index]]
    for row in above[max(index - 1, 0) : index] + above[index + 1 : index + 3]:
        unfitted = [] if shape.separator == SPACES or row.is_comment else [row.cells]
        details = next(filter(_is_details, (*shape.fitted(row), *unfitted)), None)
        is_above = row.line < above[index].line
        if details and (not is_above or sum(is_statistic(c) or bool(parse_unit(c)) for c in details) > 1):
            titles = _joined(titles, details, is_above)
            rows.append(row)
    return Header(sorted(rows), [title.lstrip("#% ") for title in titles], lacks_index)


def _is_details(cells: list[str]) -> bool:
    """Whether a row gives the units of the columns, or statistics such as min, mean and max."""
    has_details = any(is_unit(cell) or is_statistic(cell) for cell in cells)
    is_titled = any(heading(cell).name and not is_unit(cell) and not is_statistic(cell) for cell in cells)
    return has_details and not is_titled and not numeric(cells)


def _joined(titles: list[str], details: list[str], details_above: bool) -> list[str]:
    """Join each title with its cell from a row of units or statistics."""
    are_statistics = any(is_statistic(cell) and not is_unit(cell) for cell in details)
    if are_statistics and details_above:
        details = _spanned(details)
    elif are_statistics:
        titles = _spanned(titles + [""] * (len(details) - len(titles)))
    joined = []
    for title, detail in zip_longest(titles, details, fillvalue=""):
        is_bare_unit = detail and not is_statistic(detail) and not are_statistics and detail[0] not in "[("
        joined.append(f"{title} [{detail.lstrip('/')}]" if is_bare_unit else f"{title} {detail}")
    return [title.strip() for title in joined]


def _spanned(cells: list[str]) -> list[str]:
    """Repeat each cell in the empty ones to its right, as a merged cell heads them all."""
    return list(accumulate(cells, lambda left, cell: cell or left, initial=""))[1:]
