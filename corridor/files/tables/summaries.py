"""Rows that sum up the others, such as a mean under the data."""

import re
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from corridor.files.measured import Array
from corridor.files.tables.cells import Row
from corridor.files.tables.number_format import is_number
from corridor.files.tables.vocabulary import MEAN, MISSING, SPREAD, TOTAL, is_a, words_of

_LONGEST_FOOTER = 12
_LONGEST_LABEL = 40
_SUMMARY = f"{MEAN}|{SPREAD}|{TOTAL}"


def summary_rows(rows: list[Row], values: Array, first_read: int) -> set[int]:
    """Return the indices of the summaries among `rows`. Labels are left of the column `first_read`."""
    labels = [_label(row, first_read) for row in rows]
    is_called_so = {label: _has(_SUMMARY, label) for label in set(labels)}
    called = np.array([is_called_so[label] for label in labels], np.bool_)
    if called.all():  # each row is a statistic of one run
        means = {label for label in is_called_so if _has(MEAN, label)}
        return {index for index, label in enumerate(labels) if means and label not in means}
    footer = range(_start_of_footer(rows, labels, values), len(rows))
    return _called_summaries(called, labels, values) | set(footer)


def _label(row: Row, first_read: int) -> str:
    """The text before the numbers, or a single word behind them. S.D. becomes SD."""
    texts = (
        cell[:_LONGEST_LABEL]
        for index, cell in enumerate(row.cells)
        if cell.strip("<-=() ").isalpha() or (cell and index < first_read and not is_number(cell))
    )
    label = " ".join(text for text in texts if not is_a(MISSING, text.lower()))
    return re.sub(r"(?<=\b\w)\.", "", label)


def _called_summaries(called: NDArray[np.bool_], labels: list[str], values: Array) -> set[int]:
    """Find rows whose numbers bear out a label such as Max, which might also be a person's name."""
    found: set[int] = set()
    start, statistics = 0, _statistics(values[~called])
    for is_called, group in groupby(range(len(called)), called.__getitem__):
        run = list(group)
        if not is_called:
            start = run[0]
            continue
        expected = statistics + _totals(values[start : run[0]])
        is_borne_out = any(_equals_any(row, expected) for row in values[run[:_LONGEST_FOOTER]])
        if is_borne_out or _are_plainly_summaries(run, labels):
            found.update(run)
    return found


def _are_plainly_summaries(run: list[int], labels: list[str]) -> bool:
    """Whether rows are a block of different statistics, or a total at the end."""
    names = [labels[index] for index in run]
    if len(set(names)) < len(names):
        return False
    is_last = run[-1] == len(labels) - 1 and names[0] not in labels[: run[0]]
    is_block = len(names) > 1 and any(_is_only(_SUMMARY, name) for name in names)
    return is_block or (is_last and _has(f"{MEAN}|{TOTAL}", " ".join(names)))


def _has(pattern: str, label: str) -> bool:
    return any(is_a(pattern, word) for word in words_of(label))


def _is_only(pattern: str, label: str) -> bool:
    return {is_a(pattern, word) for word in words_of(label)} == {True}


def _start_of_footer(rows: list[Row], labels: list[str], values: Array) -> int:
    for start in range(max(3, len(rows) - _LONGEST_FOOTER), len(rows)):
        follows_gap = rows[start].line > rows[start - 1].line + 1
        if _is_footer(labels[: start + 1], values[:start], values[start:], follows_gap):
            return start
    return len(rows)


def _is_footer(labels: list[str], above: Array, below: Array, follows_gap: bool) -> bool:
    """Whether the rows `below` hold the mean, sum or count of those above. The last label is theirs."""
    *earlier, label = labels
    is_first_label, is_new_word = label and not any(earlier), _is_word(label) and label not in earlier
    is_count = label and (below[0] == len(above)).all()
    if is_count or (is_first_label and _is_only(f"{_SUMMARY}|all", label)):
        return True
    totals = _totals(above)
    if follows_gap or (is_first_label and is_new_word):
        return any(_equals_any(row, totals) for row in below)
    if not _equals_any(below[0], totals):
        return False
    # With nothing to set them apart, all of the rows have to be statistics.
    return is_new_word or (len(above) > 3 and all(_equals_any(row, _statistics(above)) for row in below))


def _is_word(label: str) -> bool:
    """Whether a label is more than a letter or a number that names a run."""
    return len(label.encode()) > 2 and not any(map(str.isdigit, label))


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
