"""The errors that are a user's to fix, and the checks that raise them."""

import difflib
import operator
from collections.abc import Callable, Iterable
from typing import Any

Stop = Callable[[], bool]
"""Polled by long work; returning True makes that work raise `Cancelled`."""


class InputError(ValueError):
    """Bad input. The message names the cause and is fit to show as it is."""


class Cancelled(Exception):
    """The work is no longer wanted."""


def never() -> bool:
    return False


def check(stop: Stop) -> None:
    if stop():
        raise Cancelled


def whole_number(name: str, value: Any, low: int, high: int = 10**15) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        number = None
    if number is None or isinstance(value, bool) or not low <= number <= high:
        raise InputError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}.")
    return number


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or all of them."""
    words = list(known)
    nearest = difflib.get_close_matches(word.lower(), words, n=1, cutoff=0.5)
    return f"Did you mean {nearest[0]}?" if nearest else f"Choose from {', '.join(words)}."
