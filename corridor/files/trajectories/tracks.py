"""A trajectory file, what it holds as it was written, and the same in metres and even steps."""

from collections.abc import Iterable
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
"""Each unit of length that a file may state."""
LENGTH_UNITS = ("m", "cm", "mm")
"""The units that a user may give."""


@dataclass(frozen=True)
class TrajectoryFile:
    """All that is needed to read a file again. What is given here overrides what the file states."""

    path: Path
    frame_rate: float | None = None
    length_unit: str | None = None


class Rows(NamedTuple):
    """In the file's own units. `clock` counts frames, or is a time."""

    id: NDArray
    clock: NDArray
    x: Array
    y: Array

    @classmethod
    def of(cls, table: Any, clock: str = "frame") -> "Rows":
        """From a table with PedPy's columns."""
        return cls(*(np.array(table[name], float) for name in ("id", clock, "x", "y")))

    @classmethod
    def joined(cls, pieces: list["Rows"]) -> "Rows":
        return cls(*map(np.concatenate, zip(*pieces, strict=True)))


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
    notes: list[Message] = field(default_factory=list)
    """Complete once all pieces have been read."""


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

    def __len__(self) -> int:
        return len(self.id)


def check_row_count(count: float) -> None:
    if count > MAX_ROWS:
        raise InputError(
            f"It has more than {MAX_ROWS:,} rows, which is the limit. Keep a shorter time, or fewer frames."
        )
