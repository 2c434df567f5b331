"""What every engine offers. Nothing outside `corridor.model` asks which one it has."""

from abc import ABC, abstractmethod
from copy import copy
from typing import Self

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Stop, check, never
from corridor.frame import Frame, People, plan_of
from corridor.scenario import Scenario


class Engine(ABC):
    """The mutable state of one run."""

    state: tuple[str, ...]
    """Names of the array attributes that change as the run goes on."""
    time: int
    lane_moved: NDArray
    """Cells walked in each lane so far, counted along each person's own way."""
    visits: NDArray[np.int64] | None = None
    """On a floor: steps that someone began in each cell; indexed [lane, x]."""
    crossings: NDArray[np.int64] | None = None
    """On a floor: people who crossed the left edge of column x, net, along their way; last: the right end."""
    steps_per_call: int
    """As many steps as take some milliseconds, so that long work can be interrupted."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self.scenario = scenario
        self.plan = plan_of(scenario)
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
    def moved(self) -> float:
        """Cells walked by everyone so far."""
        return self.lane_moved.sum().item()

    @property
    def entered(self) -> int:
        return 0

    @property
    def exit_use(self) -> NDArray[np.int64]:
        """People who have left by each of the plan's exits."""
        return np.zeros(0, np.int64)

    @property
    def clearing_steps(self) -> float:
        """The time at which the last person left, once they have."""
        return self.time

    def frame(self) -> Frame:
        left = int(self.exit_use.sum())
        return Frame(self.plan, self.time, self.people(), self.leaving(), self.entered, left)

    def in_lane(self, lane: int) -> tuple[NDArray, NDArray]:
        """The cell and the speed of each person in one lane."""
        frame = self.frame()
        x, lanes = frame.cells
        return x[lanes == lane], frame.people.speed[lanes == lane]

    def leaving(self) -> People | None:
        """Those who left in the last step."""
        return None

    def occupied(self) -> tuple[NDArray[np.int64], NDArray, NDArray]:
        """Each person's id, and the x and lane of the cell that they hold."""
        people = self.people()
        return people.id, people.x, people.lane

    def turns(self, lane: int) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """The next step in one of the paper's lanes: who has each turn, and who hops."""
        raise NotImplementedError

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
    def people(self) -> People:
        """Everyone inside, as they are to be shown."""

    @abstractmethod
    def _advance(self, steps: int) -> None:
        """Take the steps that follow `self.time`."""
