"""The corridor at one step, as views and files receive it."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from corridor.scenario import Scenario


def _lock_arrays(data: "People | Snapshot") -> None:
    for field in fields(data):
        value = getattr(data, field.name)
        if isinstance(value, np.ndarray):
            value.flags.writeable = False


@dataclass(frozen=True, eq=False)
class People:
    """One row per person, by rising `id`. `dx` and `dlane` are the move that brought them here."""

    id: NDArray[np.int64]
    x: NDArray[np.int32]
    lane: NDArray[np.int32]
    dx: NDArray[np.int16]
    dlane: NDArray[np.int8]
    group: NDArray[np.uint8]

    def __post_init__(self) -> None:
        _lock_arrays(self)

    def __len__(self) -> int:
        return len(self.id)

    def row_of(self, person: int) -> int | None:
        """None if that id is not among these people."""
        row = int(np.searchsorted(self.id, person))
        return row if row < len(self) and self.id[row] == person else None


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The state after `step` steps. Totals count from step 0."""

    scenario: Scenario
    step: int
    people: People
    lane_counts: NDArray[np.int64]
    lane_moved: NDArray[np.int64]
    """Cells walked in each lane, counted along each person's own direction."""
    leaving: People | None = None
    """Open ends: those who left in the last step, with x beyond the end."""
    entered: int = 0
    left: int = 0

    def __post_init__(self) -> None:
        _lock_arrays(self)
