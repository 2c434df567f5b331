"""Says which of two scenarios a warning or a refusal is about."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from corridor.errors import InputError, Message


def by_side(*sides: Sequence[Message | str]) -> list[Message]:
    """The warnings of one scenario, or of A and B. Those that hold for only one of two get its letter."""
    merged = []
    for letter, warnings in zip("AB", sides, strict=False):
        for warning in warnings:
            message = Message(warning) if isinstance(warning, str) else warning
            holds_for_all = all(warning in other for other in sides)
            merged.append(message if holds_for_all else replace(message, cause=f"{letter}: {message.cause}"))
    return list(dict.fromkeys(merged))


@contextmanager
def about_side(letter: str) -> Iterator[None]:
    """Name the side in any refusal from the block. A scenario on its own has no letter."""
    try:
        yield
    except InputError as error:
        if not letter:
            raise
        said = error.message
        raise InputError(f"Scenario {letter}: {said.cause}", said.in_command, said.in_window) from None
