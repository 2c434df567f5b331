"""The floor model: the shuffled update with lane changes, walls, open ends and groups."""

import numpy as np
from numpy.typing import NDArray

from corridor.frame import People
from corridor.model.engine import Engine
from corridor.model.floor.records import CERTAIN, FREE, GROUP, PERSON, TOTALS, WALL, Floor, FloorState
from corridor.model.floor.routes import routes_of
from corridor.model.floor.step import advance
from corridor.model.start import place_groups
from corridor.scenario import Scenario, groups_of, wall_mask
from corridor.scenario.groups import direction_of, directions_of, setting_of

_TURNS_PER_CALL = 250_000
_ONCOMING_SIGHT = 8  # people look this many cells further for those who come the other way


class FloorEngine(Engine):
    """Runs the hop rule on a floor. It holds the people and the cells that `step.advance` changes."""

    state = ("lane_moved", "visits", "exit_use", "_cells", "_people", "_totals")

    visits: NDArray[np.int64]

    def __init__(self, scenario: Scenario, seed: int) -> None:
        super().__init__(scenario, seed)
        directions = directions_of(scenario)
        self._floor = Floor(
            width=scenario.width,
            length=scenario.length,
            periodic=scenario.ends == "periodic",
            two_way=len(directions) > 1,
            directions=np.array(directions),
            inflow=float(scenario.inflow),
            outflow=float(scenario.outflow),
            groups=_group_table(scenario),
            routes=routes_of(scenario).cells,
        )
        cells, groups = place_groups(scenario, seed)
        self._people = people = np.zeros(self.count, PERSON)
        people["lane"], people["x"] = np.divmod(cells, scenario.length)
        people["id"], people["group"] = np.arange(self.count), groups
        people["direction"] = self._floor.groups["direction"][groups]
        self._cells = np.where(wall_mask(scenario), np.int32(WALL), np.int32(FREE))
        self._cells.ravel()[cells] = np.arange(self.count)

        self._totals = np.zeros(1, TOTALS)
        self._totals["rows"] = self._totals["inside"] = self._totals["next_id"] = self.count
        self.visits = np.zeros(self._cells.shape, np.int64)
        self._columns_at_start = self._columns()
        most_people = self._cells.size if scenario.inflow else self.count
        self.steps_per_call = max(1, _TURNS_PER_CALL // (most_people + scenario.width))

    @property
    def crossings(self) -> NDArray[np.int64]:  # type: ignore[override]
        """Net crossings of each column's edge, from those of the left end and where people stand."""
        passed_on = np.cumsum(self._columns_at_start - self._columns())
        return self._totals["left_end_crossings"][0] + np.append(0, passed_on)

    def blocked(self) -> int:
        people, length = self._rows(inside=True), self.scenario.length
        ahead = people["x"] + people["direction"]
        taken = self._cells[people["lane"], ahead % length] != FREE
        on_floor = self._floor.periodic | ((ahead >= 0) & (ahead < length))
        return int(np.count_nonzero(taken & on_floor))

    def people(self) -> People:
        return _as_people(self._rows(inside=True))

    def leaving(self) -> People | None:
        return _as_people(self._rows(inside=False)) if self.plan.exits else None

    def _rows(self, *, inside: bool) -> NDArray[np.void]:
        """The records of those inside, or of those who left in the last step."""
        rows = self._people[: self._totals["rows"][0]]
        return rows.compress(((rows["x"] >= 0) & (rows["x"] < self.scenario.length)) == inside)

    def _columns(self) -> NDArray[np.int64]:
        """In each column, those who walk right less those who walk left."""
        people = self._rows(inside=True)
        return np.bincount(people["x"], people["direction"], self.scenario.length).astype(np.int64)

    def _advance(self, steps: int) -> None:
        if self.scenario.inflow:  # make room for all who may enter: one person per lane and step
            needed = min(self.count + steps * self._floor.width, self._cells.size + self._floor.width)
            if needed > len(self._people):
                self._people = np.append(self._people, np.zeros(needed - len(self._people), PERSON))
        totals = self._totals[0]
        state = FloorState(self._people, self._cells, totals, self.visits, self.lane_moved, self.exit_use)
        advance(self._floor, state, self.seed, self.time, steps)
        self.count, self.entered = int(totals["inside"]), int(totals["next_id"]) - self.scenario.pedestrians
        self.person_steps, self.clearing_steps = int(totals["person_steps"]), int(totals["occupied_steps"])


def _as_people(rows: NDArray[np.void]) -> People:
    dx, lane = rows["dx"].astype(np.int16), rows["lane"].astype(np.int32)
    columns = {name: rows[name].copy() for name in ("id", "x", "dlane", "group")}
    return People(lane=lane, dx=dx, speed=dx, **columns)


def _group_table(scenario: Scenario) -> NDArray[np.void]:
    """One GROUP record for each of the scenario's groups."""
    groups, directions = groups_of(scenario), directions_of(scenario)
    shares = np.array([group.share for group in groups], float)
    p = np.array([setting_of(scenario, group, "p") for group in groups], float)
    v_max = np.array([group.v_max or scenario.v_max for group in groups])
    if scenario.ends == "periodic":  # else people in a short ring would sidestep to get past their own backs
        v_max = np.minimum(v_max, scenario.length - 1)

    table = np.zeros(len(groups), GROUP)
    table["direction"] = [direction_of(group) for group in groups]
    table["v_max"] = v_max
    table["sight"] = 2 * v_max[shares > 0].max() + _ONCOMING_SIGHT if len(directions) > 1 else 2 * v_max
    table["layer"] = table["direction"] == -1 if len(directions) > 1 else 0
    table["hop_chance"] = np.round(p * CERTAIN)
    table["lane_change_chance"] = np.round(p * scenario.lane_change * CERTAIN)
    table["share_so_far"] = shares.cumsum() / shares.cumsum()[-1]
    return table
