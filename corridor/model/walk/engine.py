"""The walk rule as an engine."""

import numpy as np
from numpy.typing import NDArray

from corridor.frame import People
from corridor.model.engine import Engine
from corridor.model.start import place_groups
from corridor.model.walk.floor import floor_of
from corridor.model.walk.people import populate
from corridor.model.walk.records import NONE, PERSON, SPOT, TOTALS, Counts, Crowd, Floor, Records
from corridor.model.walk.routes import find_distances
from corridor.model.walk.step import advance
from corridor.scenario import Scenario

_TURNS_PER_CALL = 100_000


def empty_floor(floor: Floor) -> tuple[Records, NDArray[np.float64]]:
    """The spots and the distances with no one there."""
    spots = np.zeros(len(floor.cells), SPOT)
    spots["occupant"] = NONE
    distance = np.empty((len(floor.directions), floor.laps, len(floor.cells)))
    find_distances(floor, spots, distance)
    return spots, distance


def cells_without_a_way(scenario: Scenario) -> NDArray[np.bool_]:
    """For each of `directions_of`, the cells that do not lead to the goal; indexed [way, lane, x]."""
    floor = floor_of(scenario)
    distance = empty_floor(floor)[1][:, floor.laps // 2]
    return np.isinf(distance).reshape(-1, floor.width + 2, floor.length + 2)[:, 1:-1, 1:-1]


class WalkEngine(Engine):
    state = (
        *("lane_moved", "visits", "crossings", "_exit_use"),
        *("_people", "_spots", "_distance", "_outside", "_totals"),
    )

    visits: NDArray[np.int64]
    crossings: NDArray[np.int64]

    def __init__(self, scenario: Scenario, seed: int) -> None:
        super().__init__(scenario, seed)
        self._floor = floor = floor_of(scenario)
        self.lane_moved = np.zeros(floor.width)
        self.visits = np.zeros((floor.width, floor.length), np.int64)
        self.crossings = np.zeros(floor.length + 1, np.int64)
        self._exit_use = np.zeros(len(self.plan.exits), np.int64)
        most = floor.free_cells + 2 * floor.width if scenario.inflow else scenario.pedestrians
        self._people = np.zeros(most, PERSON)
        self._spots, self._distance = empty_floor(floor)
        self._outside = np.zeros(len(floor.groups), np.int64)
        self._totals = np.zeros(1, TOTALS)

        cells, groups = place_groups(scenario, seed)
        lane, x = np.divmod(cells.astype(np.int64), floor.length)
        populate(floor, self._crowd, (lane + 1) * (floor.length + 2) + x + 1, groups.astype(np.int64), seed)
        searched = self._distance.size * floor.has_routes
        self.steps_per_call = max(
            1, int(_TURNS_PER_CALL / (4 + (4 * most + searched) * floor.step_duration + most))
        )

    @property
    def count(self) -> int:
        return int(self._totals["count"][0])

    @property
    def person_steps(self) -> int:
        return int(self._totals["turns"][0])

    @property
    def entered(self) -> int:
        return int(self._totals["entered"][0])

    @property
    def exit_use(self) -> NDArray[np.int64]:
        return self._exit_use.copy()

    @property
    def clearing_steps(self) -> float:
        return self.time if self.count else float(self._totals["last_exit"][0]) / self.scenario.step_duration

    def blocked(self) -> int:
        """People who have started, and stand."""
        return int(np.count_nonzero(self._rows(gone=False)["arrives"] < self._totals["now"][0]))

    def occupied(self) -> tuple[NDArray[np.int64], NDArray, NDArray]:
        rows, cells = self._rows(gone=False), self._floor.cells
        return rows["id"], cells["x"][rows["cell"]], cells["lane"][rows["cell"]]

    def people(self) -> People:
        return self._shown(self._rows(gone=False))

    def leaving(self) -> People | None:
        return self._shown(self._rows(gone=True)) if self.plan.exits else None

    @property
    def _crowd(self) -> Crowd:
        return Crowd(self._people, self._spots, self._distance, self._outside, self._totals)

    def _advance(self, steps: int) -> None:
        counts = Counts(self.lane_moved, self.visits, self.crossings, self._exit_use)
        advance(self._floor, self._crowd, counts, self.seed, self.time, steps)

    def _rows(self, gone: bool) -> Records:
        rows = self._people[: self._totals["rows"][0]]
        return rows.compress(rows["gone"] == gone)

    def _shown(self, rows: Records) -> People:
        cells = self._floor.cells
        x = cells["x"][rows["cell"]].astype(np.float32) + rows["off_x"]
        if self.scenario.ends == "periodic":
            x = (x + 0.5) % self.scenario.length - 0.5
        return People(
            id=rows["id"].copy(),
            x=x,
            lane=cells["lane"][rows["cell"]].astype(np.float32) + rows["off_lane"],
            dx=rows["dx"].copy(),
            dlane=rows["dlane"].copy(),
            speed=rows["pace"].copy(),
            group=rows["group"].copy(),
        )
