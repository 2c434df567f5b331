"""The paper's model: decoupled periodic lanes."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from corridor.model import ordered, shuffle
from corridor.model.engine import Engine
from corridor.model.placement import place
from corridor.model.snapshot import People, Snapshot
from corridor.scenario import Scenario


class LaneEngine(Engine):
    state = ("x", "dx", "lane_moved")

    def __init__(self, scenario: Scenario, seed: int) -> None:
        super().__init__(scenario, seed)
        s = scenario
        self.x, self.lane_counts = place(s.width, s.length, s.pedestrians, s.start, seed)
        self.dx = np.zeros(s.pedestrians, np.int16)
        self.starts = np.zeros(s.width + 1, np.int64)
        np.cumsum(self.lane_counts, out=self.starts[1:])
        if s.update in shuffle.SCHEMES:
            self._kernel, updates = shuffle.shuffle_steps, 60_000_000
            self._rule: tuple = (s.v_max, s.p, s.l_max or 0, shuffle.SCHEMES.index(s.update))
        else:
            self._kernel, updates = ordered.ordered_steps, 4_000_000
            self._rule = (s.v_max, s.p, ordered.SCHEMES.index(s.update))
        self.steps_per_call = max(1, updates // (s.pedestrians + 40 * s.width + 200))

    def _advance(self, steps: int) -> None:
        arrays = (self.x, self.dx, self.lane_moved, self.starts)
        self._kernel(*arrays, self.scenario.length, *self._rule, self.seed, self.time, steps)

    @property
    def count(self) -> int:
        return len(self.x)

    @property
    def person_steps(self) -> int:
        return self.count * self.time

    def gaps(self) -> NDArray[np.int32]:
        """Empty cells ahead of each pedestrian."""
        ahead = np.empty_like(self.x)
        ahead[:-1] = self.x[1:]
        used = self.lane_counts > 0
        ahead[self.starts[1:][used] - 1] = self.x[self.starts[:-1][used]]
        ahead -= self.x + 1
        ahead[ahead < 0] += self.scenario.length
        return ahead

    def blocked(self) -> int:
        return self.count - int(np.count_nonzero(self.gaps()))

    def turns(self, lane: int) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """The next step in one lane: who has each turn, by number within the lane, and who hops.

        The parallel update has no order; its turns are listed by number.
        """
        s, n = self.scenario, int(self.lane_counts[lane])
        hops = np.empty(n, np.bool_)
        which = (int(self.starts[lane]), s.p, self._rule[-1], self.seed, self.time + 1)
        if s.update in ordered.SCHEMES:
            who = np.empty(n, np.int64)
            ordered.ordered_draws(who, hops, *which)
            return who, hops
        keys = np.empty(n, np.uint16)
        reverse = shuffle.shuffle_draws(keys, hops, *which)
        who = (
            np.arange(n)
            if s.update == "parallel"
            else np.argsort(keys, kind="stable")[:: -1 if reverse else 1]
        )
        return who, hops[who]

    @cached_property
    def _constant(self) -> dict[str, NDArray]:
        return {
            "id": np.arange(self.count),
            "lane": np.repeat(np.arange(self.scenario.width, dtype=np.int32), self.lane_counts),
            "dlane": np.zeros(self.count, np.int8),
            "group": np.zeros(self.count, np.uint8),
        }

    def snapshot(self) -> Snapshot:
        people = People(x=self.x.copy(), dx=self.dx.copy(), **self._constant)
        return Snapshot(self.scenario, self.time, people, self.lane_counts, self.lane_moved.copy())
