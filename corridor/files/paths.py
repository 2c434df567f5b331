"""Listing a folder of data, and naming a file in messages."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from corridor.errors import InputError, Message


def entries_of(folder: Path) -> list[Path]:
    """List what a folder holds by name, without hidden files and Excel's lock files."""
    with naming(folder.name):
        return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))


def distinct_name(path: Path, paths: Sequence[Path]) -> str:
    """Return the shortest end of a path that none of the other paths has."""
    length = 1
    while any(other != path and other.parts[-length:] == path.parts[-length:] for other in paths):
        length += 1
    return Path(*path.parts[-length:]).as_posix()


def named(name: str, message: Message) -> Message:
    return replace(message, cause=f"{name}: {message.cause}")


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put a file's name before any refusal, and make a refusal of the system's errors."""
    try:
        yield
    except InputError as error:
        error.message = named(name, error.message)
        error.args = (str(error.message),)
        raise
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise InputError(f"Cannot read {error.filename or name}: {reason}.") from None
