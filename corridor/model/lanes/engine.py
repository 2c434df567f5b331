"""The engine of the paper's model: it holds the lanes, and hands them in batches to a kernel."""

from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from corridor.frame import People
from corridor.model.engine import Engine
from corridor.model.jit import kernel
from corridor.model.lanes import ordered, shuffle
from corridor.model.lanes.records import Lanes, Rule
from corridor.model.start import place
from corridor.scenario import Scenario

_BATCH = 32_768  # about this many pedestrians, in whole lanes, take their steps before the next do
LONG_LANE = 100_000  # pedestrians in a lane that no longer fits the cache


@kernel
def _count_blocked(x: NDArray, starts: NDArray, length: int) -> int:
    """The pedestrians who stand right behind another, also round the end of their lane."""
    blocked = 0
    for lane in range(len(starts) - 1):
        first, end = starts[lane], starts[lane + 1]
        for i in range(first, end):
            gap = x[i + 1 if i + 1 < end else first] - x[i] - 1
            blocked += (gap == 0) | (gap == -length)
    return blocked


class LaneEngine(Engine):
    """Runs the paper's lanes. People are stored lane by lane, in the order in which they walk."""

    state = ("x", "dx", "lane_moved")
    lane_counts: NDArray[np.int64]

    def __init__(self, scenario: Scenario, seed: int) -> None:
        super().__init__(scenario, seed)
        s = scenario
        self.x, self.lane_counts = place(s, seed)
        self.dx = np.zeros(s.pedestrians, np.int16)
        self.starts = np.append(0, np.cumsum(self.lane_counts))
        if s.update in shuffle.SCHEMES:
            self._kernel, schemes, updates = shuffle.shuffle_steps, shuffle.SCHEMES, 60_000_000
        else:
            self._kernel, schemes, updates = ordered.ordered_steps, ordered.SCHEMES, 4_000_000
        self._rule = Rule(s.length, s.v_max, float(s.p), s.l_max or 0, schemes.index(s.update))
        # Each call measures every gap afresh, which only pays over a number of steps.
        self.steps_per_call = max(updates // 500_000, updates // (s.pedestrians + 40 * s.width + 200))
        firsts = np.searchsorted(self.starts, range(0, s.pedestrians, _BATCH)).tolist()
        self._batches = list(pairwise(sorted({0, *firsts, s.width})))

    def _advance(self, steps: int) -> None:
        s = self.scenario
        for low, high in self._batches:
            first, end = int(self.starts[low]), int(self.starts[high])
            starts = self.starts[low : high + 1] - first
            batch = Lanes(self.x[first:end], self.dx[first:end], self.lane_moved[low:high], starts, first)
            one_long_lane = len(starts) == 2 and end - first > LONG_LANE
            if one_long_lane and s.update in shuffle.SCHEMES and not s.l_max:
                shuffle.long_lane_steps(batch, self._rule, self.seed, self.time, steps)
            else:
                self._kernel(batch, self._rule, self.seed, self.time, steps)
        self.person_steps += self.count * steps

    def blocked(self) -> int:
        return _count_blocked(self.x, self.starts, self.scenario.length)

    def turns(self, lane: int) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """The next step in one lane: who has each turn, by number within the lane, and who hops.

        The parallel update has no order; its turns are listed by number.
        """
        s, n = self.scenario, int(self.lane_counts[lane])
        hops = np.empty(n, np.bool_)
        which = (int(self.starts[lane]), self._rule, self.seed, self.time + 1)
        if s.update in ordered.SCHEMES:
            who = np.empty(n, np.int64)
            ordered.ordered_draws(who, hops, *which)
            return who, hops
        keys = np.empty(n, np.uint16)
        reverse = shuffle.shuffle_draws(keys, hops, *which)
        if s.update == "parallel":
            return np.arange(n), hops
        who = np.argsort(keys, kind="stable")[:: -1 if reverse else 1]
        return who, hops[who]

    @cached_property
    def _constant(self) -> dict[str, NDArray]:
        """The columns of `People` that never change in separate lanes."""
        return {
            "id": np.arange(self.count),
            "lane": np.repeat(np.arange(self.scenario.width, dtype=np.int32), self.lane_counts),
            "dlane": np.zeros(self.count, np.int8),
            "group": np.zeros(self.count, np.uint8),
        }

    def in_lane(self, lane: int) -> tuple[NDArray, NDArray]:
        rows = slice(self.starts[lane], self.starts[lane + 1])
        return self.x[rows].copy(), self.dx[rows].copy()

    def people(self) -> People:
        dx = self.dx.copy()
        return People(x=self.x.copy(), dx=dx, speed=dx, **self._constant)
