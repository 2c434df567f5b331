"""The rows of a table as points in metres and seconds. No row is left out without a note."""

import math
import re
from collections import defaultdict
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Message
from corridor.files.measured import Array, Measured
from corridor.files.tables import number_format
from corridor.files.tables.cells import SPACES, Row
from corridor.files.tables.column_units import Units
from corridor.files.tables.columns import Roles, quantity_of
from corridor.files.tables.layout import Layout, is_another_header
from corridor.files.tables.number_format import formats_shown, is_number, number, numeric, split_unit
from corridor.files.tables.units import EXAMPLES, Unit, parse_unit
from corridor.files.tables.vocabulary import MEAN, MISSING, SPREAD, TOTAL, is_a, words_of

# No crowd gets past these. Values that do are placeholders, or in another unit.
MAX_DENSITY = 20.0
MAX_SPEED_M_S = 10.0

LeftOut = dict[str, list[int]]
"""The lines that are left out for each reason."""
_LONGEST_FOOTER = 12
_LONGEST_LABEL = 40
_SUMMARY = f"{MEAN}|{SPREAD}|{TOTAL}"


def choose_decimal(layout: Layout, roles: Roles, units: Units) -> str:
    """Choose the decimal mark that the numbers show, or else the only one that gives possible values."""
    rows = [row for row in layout.body if not row.is_comment]
    read = [(role, row, split_unit(row.cell(index))[0]) for role, index in roles.items() for row in rows]
    shown = formats_shown(text for _, _, text in read)
    unclear = [(role, row, text) for role, row, text in read if number_format.is_ambiguous(text)]
    if unclear and not shown:
        shown = formats_shown(cell for row in rows for cell in row.cells)
    if len(shown) == 1 or not unclear:
        return max(shown, default="point")
    # Where 1.250 cannot be above a thousand, its mark is the decimal one.
    decimals = [text for role, _, text in unclear if not _may_be_thousands(units[role])]
    marks = {"point" if "." in text else "comma" for text in decimals}
    if len(marks) == 1:
        return marks.pop()
    _, row, text = unclear[0]
    as_decimal, as_group = ("point", "comma") if "." in text else ("comma", "point")
    raise InputError(
        f"Line {row.line}: {text} may have decimals or thousands.",
        f"Give --decimal {as_group} if it is {number(text, as_group):g}, "
        f"or --decimal {as_decimal} if it is {number(text, as_decimal):g}.",
        "Choose the number format.",
    )


def _may_be_thousands(unit: Unit) -> bool:
    is_any_flow = unit.quantity == "flow" and unit.origin == "assumed"
    return unit.inverse or 1000 * unit.factor <= MAX_DENSITY or is_any_flow


def read_points(layout: Layout, roles: Roles, units: Units, decimal: str) -> Measured:
    """Turn the rows into points, as yet without a name, with notes on the rows that are left out."""
    with np.errstate(all="ignore"):
        rows, values, left_out = _numbers(layout, roles, units, decimal)
        lines = np.array([row.line for row in rows], np.int64)
        keep = np.ones(len(rows), np.bool_)

        def drop(unusable: NDArray[np.bool_], reason: str) -> None:
            left_out[reason] += lines[keep & unusable].tolist()
            keep[unusable] = False

        drop(_summary_rows(rows, values, min(roles.values())), "a summary of other rows")
        speeds = {role: values[:, place] * units[role].factor for place, role in enumerate(roles)}
        density = speeds.pop("density") ** (-1 if units["density"].inverse else 1)
        if "flow" in roles:
            drop(density == 0, "a flow at density 0 gives no speed")
            speeds = {role.replace("flow", "speed"): flow / density for role, flow in speeds.items()}
        speed = speeds["speed"] if "speed" in speeds else (speeds["low"] + speeds["high"]) / 2
        if keep.any():
            _check_scale(density[keep], speed[keep], quantity_of("low", roles))
    drop(~((density >= 0) & (density <= MAX_DENSITY)), f"the density is not from 0 to {MAX_DENSITY:g}")
    for column in speeds.values():
        drop(~(np.abs(column) <= MAX_SPEED_M_S), f"the speed is beyond {MAX_SPEED_M_S:g} m/s")
    if "low" in roles:
        drop(speeds["low"] > speeds["high"], "the lower percentile is above the upper one")
    dropped = [f"Left out {_lines_text(found)}: {reason}." for reason, found in left_out.items() if found]
    if not keep.any():
        raise InputError(" ".join(["No row can be used.", *dropped[:2]]))
    order = np.flatnonzero(keep)
    if "low" in roles:  # a band is drawn and interpolated along the density
        order = order[np.argsort(density[order], kind="stable")]
    band = (speeds["low"][order], speeds["high"][order]) if "low" in roles else None
    per = str(units["density"].per)
    return Measured("", density[order], speed[order], per, band, tuple(map(Message, dropped)))


def _numbers(layout: Layout, roles: Roles, units: Units, decimal: str) -> tuple[list[Row], Array, LeftOut]:
    """Return the rows that have a number for every role, those numbers, and the lines that are left out."""
    left_out: LeftOut = defaultdict(list)
    top = layout.header.rows[0].line if layout.header.rows else 0
    # Titles are no data. But a row with a number, or one under the header, may have been meant as such.
    left_out["text above the data"] = [r.line for r in layout.preamble if r.line > top or numeric(r.cells)]
    rows, found = [], []
    reasons: dict[str, str] = {}
    for row in layout.body:
        values = [_value(row.cell(index), units[role], decimal) for role, index in roles.items()]
        missing = [role for role, value in zip(roles, values, strict=True) if math.isnan(value)]
        if missing or row.is_comment:
            if row.text not in reasons:
                reasons[row.text] = _why_no_data(row, layout, missing)
            left_out[reasons[row.text]].append(row.line)
        elif _is_shifted(row, layout):
            left_out["not as many cells as the other rows"].append(row.line)
        else:
            rows.append(row)
            found.append(values)
    return rows, np.array(found, np.float64).reshape(len(found), len(roles)), left_out


def _value(cell: str, unit: Unit, decimal: str) -> float:
    """Read the number in a cell, in the unit of its column. Return NaN if there is none."""
    text, suffix = split_unit(cell)
    if not suffix or unit.origin == "given":
        return number(text, decimal)
    own = parse_unit(suffix, unit.quantity)
    if not own or (own.per, own.inverse) != (unit.per, unit.inverse):
        return math.nan
    return number(text, decimal) * (own.factor / unit.factor)


def _why_no_data(row: Row, layout: Layout, missing: list[str]) -> str:
    """Say why a row is left out. A second header is refused instead."""
    if any(row.text.split() == header.text.split() for header in layout.header.rows):
        return "the header again"
    if is_another_header(row, layout):
        raise InputError(f"Line {row.line} starts a table with another header. Give it its own file.")
    if row.is_comment:
        return "a comment"
    return f"no number for the {'band' if missing[0] in ('low', 'high') else missing[0]}"


def _is_shifted(row: Row, layout: Layout) -> bool:
    """Whether a stray comma or blank has moved cells into the next column."""
    separator, width = layout.shape.separator, layout.shape.width
    has_more = separator in (SPACES, ",") and numeric(row.cells[max(width, len(layout.header.titles)) :])
    return bool(has_more) or (separator == SPACES and len(row.cells) < width)


def _check_scale(density: Array, speed: Array, kind: str) -> None:
    """Refuse a table that as a whole is not of people walking, rather than leave most of it out."""
    usual_density, usual_speed = float(np.median(density)), float(np.median(speed))
    if not 0 <= usual_density <= MAX_DENSITY:
        cause, quantity = f"Densities around {usual_density:.3g} are not those of a crowd.", "density"
    elif not -0.05 <= usual_speed <= MAX_SPEED_M_S / 2:
        cause, quantity = f"Speeds around {usual_speed:.3g} m/s are not those of people walking.", kind
    else:
        return
    examples = ", ".join(EXAMPLES[quantity][1:5])
    advice = f"Check the columns, or give their unit with --{quantity}-unit, such as {examples}."
    raise InputError(cause, advice, "Check the columns and their units.")


def _lines_text(lines: list[int]) -> str:
    """Write line numbers with runs drawn together: "3 rows (lines 2, 7–8)"."""
    runs = np.split(lines, np.flatnonzero(np.diff(lines) != 1) + 1)
    shown = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:30])
    if len(runs) > 30:
        shown += f" and more up to {lines[-1]}"
    return f"1 row (line {shown})" if len(lines) == 1 else f"{len(lines):,} rows (lines {shown})"


def _summary_rows(rows: list[Row], values: Array, first_read: int) -> NDArray[np.bool_]:
    """Mark the summaries among `rows`. Labels are left of the column `first_read`."""
    labels = [_label(row, first_read) for row in rows]
    is_called_so = {label: _has(_SUMMARY, label) for label in set(labels)}
    called = np.array([is_called_so[label] for label in labels], np.bool_)
    if called.all():  # each row is a statistic of one run
        means = {label for label in is_called_so if _has(MEAN, label)}
        return np.array([bool(means) and label not in means for label in labels], np.bool_)
    starts = range(max(3, len(rows) - _LONGEST_FOOTER), len(rows))
    footer = next((start for start in starts if _starts_footer(start, rows, labels, values)), len(rows))
    return _called_summaries(called, labels, values) | (np.arange(len(rows)) >= footer)


def _label(row: Row, first_read: int) -> str:
    """Return the text before a row's numbers, or a single word behind them. S.D. becomes SD."""
    texts = (
        cell[:_LONGEST_LABEL]
        for index, cell in enumerate(row.cells)
        if cell.strip("<-=() ").isalpha() or (cell and index < first_read and not is_number(cell))
    )
    label = " ".join(text for text in texts if not is_a(MISSING, text.lower()))
    return re.sub(r"(?<=\b\w)\.", "", label)


def _called_summaries(called: NDArray[np.bool_], labels: list[str], values: Array) -> NDArray[np.bool_]:
    """Mark the rows with a label such as Max, which might also be a person's name, that are summaries.

    Their numbers bear the label out; or they are a block of different statistics, or a total at the end.
    """
    found = np.zeros_like(called)
    start, statistics = 0, _statistics(values[~called])
    for is_called, group in groupby(range(len(called)), called.__getitem__):
        run = list(group)
        if not is_called:
            start = run[0]
            continue
        expected, names = statistics + _totals(values[start : run[0]]), [labels[index] for index in run]
        is_borne_out = any(_equals_any(row, expected) for row in values[run[:_LONGEST_FOOTER]])
        is_block = len(names) > 1 and any(_is_only(_SUMMARY, name) for name in names)
        is_last = run[-1] == len(labels) - 1 and names[0] not in labels[: run[0]]
        is_total = is_last and _has(f"{MEAN}|{TOTAL}", " ".join(names))
        if is_borne_out or (len(set(names)) == len(names) and (is_block or is_total)):
            found[run] = True
    return found


def _has(pattern: str, label: str) -> bool:
    return any(is_a(pattern, word) for word in words_of(label))


def _is_only(pattern: str, label: str) -> bool:
    return {is_a(pattern, word) for word in words_of(label)} == {True}


def _starts_footer(start: int, rows: list[Row], labels: list[str], values: Array) -> bool:
    """Whether the rows from `start` on hold the mean, sum or count of those above."""
    above, below, earlier, label = values[:start], values[start:], labels[:start], labels[start]
    is_first_label = label and not any(earlier)
    # A letter or a number names a run.
    is_new_word = len(label.encode()) > 2 and not any(map(str.isdigit, label)) and label not in earlier
    is_count = label and (below[0] == len(above)).all()
    if is_count or (is_first_label and _is_only(f"{_SUMMARY}|all", label)):
        return True
    totals, follows_gap = _totals(above), rows[start].line > rows[start - 1].line + 1
    if follows_gap or (is_first_label and is_new_word):
        return any(_equals_any(row, totals) for row in below)
    if not _equals_any(below[0], totals):
        return False
    # With nothing to set them apart, all of the rows have to be statistics.
    return is_new_word or (len(above) > 3 and all(_equals_any(row, _statistics(above)) for row in below))


def _totals(values: Array) -> list[Array]:
    varies = len(values) > 1 and np.ptp(values, axis=0).any()
    return [values.mean(axis=0), values.sum(axis=0)] if varies else []


def _statistics(values: Array) -> list[Array]:
    spread = values.std(axis=0, ddof=len(values) > 1)
    return [*_totals(values), values.min(axis=0), values.max(axis=0), spread]


def _equals_any(row: Array, totals: list[Array]) -> bool:
    """Whether a row is one of the totals, rounded to two decimals or more."""
    scales = 10.0 ** np.arange(2, 10)[:, None]
    near = (total for total in totals if abs(total[0] - row[0]) < 0.01)
    return any(np.isclose(np.round(total * scales) / scales, row, 1e-9).any(axis=0).all() for total in near)
