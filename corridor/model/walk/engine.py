"""The walk rule as an engine."""

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.frame import People
from corridor.model.engine import DoorUse, Engine
from corridor.model.start import place_groups
from corridor.model.walk.floor import floor_of
from corridor.model.walk.people import populate
from corridor.model.walk.reach import closing_trap, starting_cells
from corridor.model.walk.records import NONE, Records, WalkState, empty_state
from corridor.model.walk.routes import find_routes
from corridor.model.walk.step import advance
from corridor.scenario import Scenario

_TURNS_PER_CALL = 100_000
_PUBLIC = ("lane_moved", "visits", "crossings", "exit_use")


class WalkEngine(Engine):
    """One run of the walk rule. It holds the arrays of a `WalkState`, and the kernel changes them."""

    state = tuple(name if name in _PUBLIC else f"_{name}" for name in WalkState._fields)

    _people: Records
    _traffic: Records
    _totals: Records

    def __init__(self, scenario: Scenario, seed: int) -> None:
        super().__init__(scenario, seed)
        if trap := closing_trap(scenario):
            raise InputError(trap.reason)
        self._floor = floor = floor_of(scenario)
        most = floor.free_cells + 2 * floor.width if scenario.inflow else scenario.pedestrians
        for name, array in zip(self.state, empty_state(floor, most), strict=True):
            setattr(self, name, array)
        for goal in range(len(floor.goals)):
            find_routes(floor, self._run_state, goal, True)

        cells, groups = place_groups(scenario, seed, starting_cells)
        lane, x = np.divmod(cells.astype(np.int64), floor.length)
        cells_in_ring = (lane + 1) * (floor.length + 2) + x + 1
        populate(floor, self._run_state, cells_in_ring, groups.astype(np.int64), seed)
        searched = floor.targets.size * floor.laps if floor.has_routes else 0
        turns_per_step = 4 + most + (4 * most + searched) * floor.step_duration
        self.steps_per_call = max(1, int(_TURNS_PER_CALL / turns_per_step))

    @property
    def door_use(self) -> DoorUse:
        doors = self._traffic[: self._floor.doors].copy()
        unused = doors["people"] == 0
        doors["last"][unused], doors["busy"][unused] = np.nan, 0
        return DoorUse(doors["people"], doors["last"], doors["busy"])

    def blocked(self) -> int:
        """People who have started, and stand."""
        return int(np.count_nonzero(self._rows(gone=False)["arrives"] < self._totals["now"][0]))

    def waiting(self) -> NDArray[np.bool_] | None:
        if not self._floor.groups["latest"].any():
            return None
        rows = self._rows(gone=False)
        return (rows["move"] == NONE) & (rows["arrives"] > self._totals["now"][0])

    def occupied(self) -> tuple[NDArray[np.int64], NDArray, NDArray]:
        rows, cells = self._rows(gone=False), self._floor.cells
        return rows["id"], cells["x"][rows["cell"]], cells["lane"][rows["cell"]]

    def people(self) -> People:
        return self._shown(self._rows(gone=False))

    def leaving(self) -> People | None:
        return self._shown(self._rows(gone=True)) if self.plan.exits else None

    @property
    def _run_state(self) -> WalkState:
        return WalkState(*(getattr(self, name) for name in self.state))

    def _advance(self, steps: int) -> None:
        advance(self._floor, self._run_state, self.seed, self.time, steps)
        totals, s = self._totals[0], self.scenario
        self.count, self.entered = int(totals["count"]), int(totals["next_id"]) - s.pedestrians
        self.person_steps = int(totals["turns"])
        self.clearing_steps = float(totals["last_exit"]) / s.step_duration

    def _rows(self, gone: bool) -> Records:
        """The people who are inside, or those who left in the last step."""
        rows = self._people[: self._totals["rows"][0]]
        return rows.compress(rows["gone"] == gone)

    def _shown(self, rows: Records) -> People:
        """Where those people are drawn: part of the way along their moves."""
        cells = self._floor.cells
        x = cells["x"][rows["cell"]].astype(np.float32) + rows["off_x"] + rows["aside_x"]
        if self.scenario.ends == "periodic":
            x = (x + 0.5) % self.scenario.length - 0.5
        return People(
            id=rows["id"].copy(),
            x=x,
            lane=cells["lane"][rows["cell"]].astype(np.float32) + rows["off_lane"] + rows["aside_lane"],
            dx=rows["dx"].copy(),
            dlane=rows["dlane"].copy(),
            speed=rows["pace"].copy(),
            group=rows["group"].copy(),
        )
