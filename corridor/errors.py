"""The errors that are a user's to fix, and the checks that raise them."""

import difflib
import operator
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

Stop = Callable[[], bool]
"""A function that long work polls. Returning True makes that work raise `Cancelled`."""
Progress = Callable[[int, int], None]
"""A function that is told how much is done, and of how much."""


@dataclass(frozen=True)
class Message:
    """A cause and its remedy, kept apart: commands name flags, and the window names controls."""

    cause: str
    in_command: str = ""
    in_window: str = ""

    def __str__(self) -> str:
        return f"{self.cause} {self.in_command}".strip()

    @property
    def for_window(self) -> str:
        return f"{self.cause} {self.in_window}".strip()


class InputError(ValueError):
    """Bad input. A remedy that holds everywhere is part of the cause."""

    def __init__(self, cause: str, in_command: str = "", in_window: str = "") -> None:
        self.message = Message(cause, in_command, in_window)
        super().__init__(str(self.message))


class Cancelled(Exception):
    """The work is no longer wanted."""


def never() -> bool:
    return False


def check(stop: Stop) -> None:
    """Raise `Cancelled` if the work is no longer wanted."""
    if stop():
        raise Cancelled


def whole_number(name: str, value: Any, low: int, high: int = 10**15) -> int:
    """The value as an int, or a refusal that names it and its range."""
    with suppress(TypeError):
        if not isinstance(value, bool) and low <= (number := operator.index(value)) <= high:
            return number
    raise InputError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}.")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or all of them."""
    words = list(known)
    nearest = difflib.get_close_matches(word.lower(), words, n=1, cutoff=0.5)
    return f"Did you mean {nearest[0]}?" if nearest else f"Choose from {', '.join(words)}."
