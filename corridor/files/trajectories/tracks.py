"""A trajectory file, what it holds as it was written, and the same in metres and even steps."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Message
from corridor.frame import Polygon
from corridor.scenario import Scenario

Array = NDArray[np.float64]

MAX_ROWS = 10_000_000
PIECE_ROWS = 20_000
"""Few enough to take little memory, and that a wish to stop hardly waits."""
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "km": 1000.0}
"""The units of length that have a name."""


@dataclass(frozen=True)
class TrajectoryFile:
    """All that is needed to read a file again. What is given here overrides what the file states."""

    path: Path
    frame_rate: float | None = None
    length_unit: str | None = None
    """The name of a unit, or the metres for each unit of the file."""
    columns: str | None = None
    """What the columns of a text hold, such as "frame,id,x,-,y"."""


class Rows(NamedTuple):
    """The columns that are read, in the file's own units. `clock` counts frames, or is a time."""

    id: NDArray
    clock: NDArray
    x: Array
    y: Array

    @classmethod
    def of(cls, table: Any) -> "Rows":
        """Take the rows from a table with PedPy's columns."""
        return cls(*(np.array(table[name], float) for name in ("id", "frame", "x", "y")))

    @classmethod
    def joined(cls, pieces: list["Rows"]) -> "Rows":
        return cls(*map(np.concatenate, zip(*pieces, strict=True)))

    def where(self, chosen: NDArray) -> "Rows":
        """Return the rows that a mask or a list of indices chooses."""
        return Rows(*(column[chosen] for column in self))

    def placed(self) -> "Rows":
        """Return the rows that have both x and y."""
        return self.where(~(np.isnan(self.x) | np.isnan(self.y)))


@dataclass
class Contents:
    """What a file states, and its rows, which may be read only as `pieces` is used up."""

    pieces: Iterable[Rows]
    length_unit: str | None = None
    frame_rate: float | None = None
    time_unit: float | None = None
    """Seconds per unit of the clock. None if the clock counts frames."""
    outline: tuple[Polygon, ...] = ()
    """In metres."""
    is_own_export: bool = False
    heights: list[float] = field(default_factory=list)
    """A sample of z. Like `names` and `notes`, it is complete once all pieces have been read."""
    names: dict[int, str] = field(default_factory=dict)
    """What the file calls each id, if it has names and not numbers."""
    notes: list[Message] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Tracks:
    """One row per person and step, by rising `id` and then `step`. In metres, in the file's own axes."""

    id: NDArray[np.int64]
    step: NDArray[np.int32]
    """From 0, at the file's first frame."""
    x: Array
    y: Array
    step_duration: float
    outline: tuple[Polygon, ...] = ()
    """The walkable area and the holes in it."""
    scenario: Scenario | None = None
    """The scenario that was simulated, if these tracks are Corridor's own."""
    notes: tuple[Message, ...] = ()
    names: dict[int, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.id)


def check_row_count(count: float) -> None:
    if count > MAX_ROWS:
        raise InputError(
            f"It has more than {MAX_ROWS:,} rows, which is the limit. Keep a shorter time, or fewer frames."
        )


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before any refusal that does not begin with it."""
    try:
        yield
    except InputError as error:
        message = error.message
        if message.cause.startswith(f"{path.name} "):
            raise
        raise InputError(f"{path.name}: {message.cause}", message.in_command, message.in_window) from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {(error.strerror or str(error)).lower()}.") from None
