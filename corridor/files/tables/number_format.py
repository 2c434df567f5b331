"""Numbers as people write them. Only the file as a whole can say what 2,340 means."""

import math
import re
from collections.abc import Iterable

from corridor.files.tables.headings import is_unit

_EXPONENT = r"(?:[eE][+-]?\d+)?"
_POINT = re.compile(rf"[+-]?(?:(?:\d+\.?\d*|\.\d+){_EXPONENT}|[1-9]\d{{0,2}}(?:[, '’]\d{{3}})+(?:\.\d*)?)")
_COMMA = re.compile(rf"[+-]?(?:(?:\d+,?\d*|,\d+){_EXPONENT}|[1-9]\d{{0,2}}(?:[. '’]\d{{3}})+(?:,\d*)?)")
_GROUPING = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(rf"([+-]?[\d.,][\d.,'’ ]*?{_EXPONENT}) ?((?:1?/|[^\W\d_]).*)")
_UNCERTAINTY = re.compile(r"(?<=\d) ?(?:(?:±|\+/-) ?[\d.,]+|\([\d.,]+\))")
_LONGEST = 64


class Exact(str):
    """A number that a workbook holds as a number, so that it has no format."""


def _formats(text: str) -> tuple[str, ...]:
    """Return the decimal marks with which the text is a number."""
    if len(text) > _LONGEST:
        return ()
    return tuple(name for name, pattern in (("point", _POINT), ("comma", _COMMA)) if pattern.fullmatch(text))


def split_unit(cell: str) -> tuple[str, str]:
    """Return the number and the unit of a cell such as "1.3 m/s" or "1.3 ± 0.1 m/s"."""
    if len(cell) > _LONGEST or _POINT.fullmatch(cell):
        return cell, ""
    cell = _UNCERTAINTY.sub("", cell)
    found = _WITH_UNIT.fullmatch(cell)
    return (found[1], found[2]) if found and is_unit(found[2]) else (cell, "")


def is_number(cell: str) -> bool:
    if len(cell) <= _LONGEST and _POINT.fullmatch(cell):
        return True
    return bool(_formats(split_unit(cell)[0])) and not cell.startswith("1/")


def numeric(cells: list[str]) -> list[int]:
    """Return the positions of the cells that hold a number."""
    return [index for index, cell in enumerate(cells) if is_number(cell)]


def is_ambiguous(text: str) -> bool:
    """Whether a number such as 2,340 may have decimals or thousands."""
    return not isinstance(text, Exact) and bool(_AMBIGUOUS.fullmatch(text))


def formats_shown(cells: Iterable[str]) -> set[str]:
    """Return the formats of those numbers that can be read in one only."""
    found = (_formats(cell) for cell in cells if not isinstance(cell, Exact))
    return {formats[0] for formats in found if len(formats) == 1}


def number(text: str, decimal: str) -> float:
    """Read a finite number, or return NaN. `decimal` settles what the text itself leaves open."""
    formats = ("point",) if isinstance(text, Exact) else _formats(text)
    if not formats:
        return math.nan
    value = float(text.translate(_GROUPING[decimal if decimal in formats else formats[0]]))
    return value if math.isfinite(value) else math.nan
