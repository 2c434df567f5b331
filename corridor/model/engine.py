"""What the lane model and the floor model have in common."""

from abc import ABC, abstractmethod
from copy import copy
from typing import Self

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Stop, check, never
from corridor.model.snapshot import Snapshot
from corridor.scenario import Scenario


class Engine(ABC):
    """The mutable state of one run."""

    state: tuple[str, ...]
    """Names of the array attributes that change as the run goes on."""
    time: int
    lane_moved: NDArray[np.int64]
    steps_per_call: int
    """As many steps as take some milliseconds, so that long work can be interrupted."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self.scenario = scenario
        self.seed = seed
        self.time = 0
        self.lane_moved = np.zeros(scenario.width, np.int64)

    def advance(self, steps: int, stop: Stop = never) -> None:
        end = self.time + steps
        while self.time < end:
            check(stop)
            part = min(end - self.time, self.steps_per_call)
            self._advance(part)
            self.time += part

    def copy(self) -> Self:
        """An independent run that goes on exactly as this one will."""
        twin = copy(self)
        for name in self.state:
            setattr(twin, name, getattr(self, name).copy())
        return twin

    @property
    def nbytes(self) -> int:
        """The memory that one more copy takes."""
        return sum(getattr(self, name).nbytes for name in self.state)

    @property
    def moved(self) -> int:
        """Cells walked by everyone so far."""
        return int(self.lane_moved.sum())

    @property
    @abstractmethod
    def count(self) -> int:
        """People in the corridor now."""

    @property
    @abstractmethod
    def person_steps(self) -> int:
        """The sum over all steps so far of the people who had a turn."""

    @abstractmethod
    def blocked(self) -> int:
        """People with no gap ahead."""

    @abstractmethod
    def snapshot(self) -> Snapshot: ...

    @abstractmethod
    def _advance(self, steps: int) -> None:
        """Take the steps that follow `self.time`."""
