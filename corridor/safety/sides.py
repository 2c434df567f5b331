"""Says which of two scenarios a warning is about."""

from collections.abc import Sequence
from dataclasses import replace

from corridor.errors import Message


def by_side(*sides: Sequence[Message | str]) -> list[Message]:
    """The warnings of one scenario, or of A and B. Those that hold for only one of two get its letter."""
    merged = []
    for letter, warnings in zip("AB", sides, strict=False):
        for warning in warnings:
            message = Message(warning) if isinstance(warning, str) else warning
            holds_for_all = all(warning in other for other in sides)
            merged.append(message if holds_for_all else replace(message, cause=f"{letter}: {message.cause}"))
    return list(dict.fromkeys(merged))
