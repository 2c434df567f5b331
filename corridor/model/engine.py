"""The interface of the three engines. Nothing outside `corridor.model` asks which one it has."""

from abc import ABC, abstractmethod
from copy import copy
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Stop, check, never
from corridor.frame import Frame, People, plan_of
from corridor.scenario import Scenario


class DoorUse(NamedTuple):
    """The traffic so far through each of the scenario's doors."""

    people: NDArray[np.int64]
    """Those who have passed. Someone who turns round and comes straight back does not count."""
    last_s: NDArray[np.float64]
    """When the last one passed; NaN if no one has."""
    busy_s: NDArray[np.float64]
    """The seconds in use. A long pause between two people counts only as a short one."""


class Engine(ABC):
    """The mutable state of one run."""

    state: tuple[str, ...]
    """Names of the array attributes that change as the run goes on."""
    time: int = 0
    count: int
    """People in the corridor now."""
    entered: int = 0
    """People who have come in at an open end so far."""
    person_steps: int = 0
    """The sum over all steps so far of the people who had a turn."""
    clearing_steps: float = 0
    """The time at which the last person left, once they have."""
    lane_moved: NDArray
    """Cells walked in each lane so far, counted along each person's own way."""
    exit_use: NDArray[np.int64]
    """People who have left by each of the plan's exits."""
    visits: NDArray[np.int64] | None = None
    """On a floor: steps that someone began in each cell; indexed [lane, x]."""
    crossings: NDArray[np.int64] | None = None
    """On a floor: people who crossed the left edge of column x, net, along their way; last: the right end."""
    lane_counts: NDArray[np.int64] | None = None
    """In the paper's lanes: the people in each, which never changes."""
    steps_per_call: int
    """As many steps as take some milliseconds, so that long work can be interrupted."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self.scenario = scenario
        self.plan = plan_of(scenario)
        self.seed = seed
        self.count = scenario.pedestrians
        self.lane_moved = np.zeros(scenario.width, np.int64)
        self.exit_use = np.zeros(len(self.plan.exits), np.int64)

    def advance(self, steps: int, stop: Stop = never) -> None:
        """Take that many steps, in parts between which `stop` is heeded."""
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
    def door_use(self) -> DoorUse:
        """Who has passed each door, and when. Only the walk rule has doors."""
        return DoorUse(np.zeros(0, np.int64), np.zeros(0), np.zeros(0))

    def frame(self) -> Frame:
        """The present moment, as views and files take it."""
        counts = self.entered, int(self.exit_use.sum()), self.lane_counts
        return Frame(self.plan, self.time, self.people(), self.leaving(), *counts, self.waiting())

    def in_lane(self, lane: int) -> tuple[NDArray, NDArray]:
        """The cell and the speed of each person in one lane."""
        frame = self.frame()
        x, lanes = frame.cells
        return x[lanes == lane], frame.people.speed[lanes == lane]

    def leaving(self) -> People | None:
        """Those who left in the last step."""
        return None

    def waiting(self) -> NDArray[np.bool_] | None:
        """For each of `people`, whether their pre-movement time still runs. None if no one has one."""
        return None

    def occupied(self) -> tuple[NDArray[np.int64], NDArray, NDArray]:
        """Each person's id, and the x and lane of the cell that they hold."""
        people = self.people()
        return people.id, people.x, people.lane

    def turns(self, lane: int) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """The next step in one of the paper's lanes: who has each turn, and who hops."""
        raise NotImplementedError

    @abstractmethod
    def blocked(self) -> int:
        """People with no gap ahead."""

    @abstractmethod
    def people(self) -> People:
        """Everyone inside, as they are to be shown."""

    @abstractmethod
    def _advance(self, steps: int) -> None:
        """Take the steps that follow `self.time`, and bring the totals up to date."""
