"""A trajectory file, what it holds as it was written, and the same in metres and even steps."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from corridor.errors import InputError, Message
from corridor.files.measured import Array
from corridor.frame import Polygon
from corridor.scenario import Scenario

MAX_ROWS = 10_000_000
PIECE_ROWS = 20_000
"""Few enough to take little memory, and that a wish to stop hardly waits."""
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "km": 1000.0}
"""The units of length that have a name."""


class TrajectoryFile(NamedTuple):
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
    def joined(cls, pieces: list["Rows"]) -> "Rows":
        return cls(*map(np.concatenate, zip(*pieces, strict=True)))

    def where(self, chosen: NDArray) -> "Rows":
        """Return the rows that a mask or a list of indices chooses."""
        return Rows(*(column[chosen] for column in self))

    def usual_gap(self) -> float:
        """Return the median rise of the clock within a person's rows, which must be in order. 0 if none."""
        gaps = np.diff(self.clock)[np.diff(self.id) == 0]
        return float(np.quantile(gaps, 0.5, method="lower")) if len(gaps) else 0.0

    def in_order(self) -> "Rows":
        return self.where(np.lexsort((self.clock, self.id)))


@dataclass
class Contents:
    """The rows of a file, and what else it states."""

    rows: Rows
    length_unit: str | None = None
    frame_rate: float | None = None
    time_unit: float | None = None
    """Seconds per unit of the clock. None if the clock counts frames."""
    heights: ArrayLike = ()
    outline: tuple[Polygon, ...] = ()
    """In metres."""
    is_own_export: bool = False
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
    frame_rate: float = 0
    """The rate of the file's frame numbers, which may skip. 0 if it has times."""
    row_gap_s: float = 0
    """The usual time between a person's rows in the file. Steps are shorter if they were interpolated."""

    def __len__(self) -> int:
        return len(self.id)


def check_row_count(count: float) -> None:
    if count > MAX_ROWS:
        raise InputError(f"It has more than {MAX_ROWS:,} rows, the limit. Keep less time, or fewer frames.")
