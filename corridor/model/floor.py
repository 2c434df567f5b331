"""The floor model: the shuffled update with lane changes, walls, open ends and groups."""

from dataclasses import fields

import numpy as np
from numpy.typing import NDArray

from corridor.model.engine import Engine
from corridor.model.floor_routes import FAR, ROUTE, routes_of
from corridor.model.floor_start import direction_of, directions_of, groups_of, p_of, place_groups
from corridor.model.floor_step import CERTAIN, FREE, GROUP, PERSON, TOTALS, WALL, Crowd, Floor, advance
from corridor.model.snapshot import People, Snapshot
from corridor.scenario import Scenario, wall_mask

_TURNS_PER_CALL = 500_000
_ONCOMING_SIGHT = 8  # people look this many cells further for those who come the other way


class FloorEngine(Engine):
    state = ("lane_moved", "visits", "crossings", "_grid", "_starters", "_people", "_totals")

    visits: NDArray[np.int64]
    """Steps that someone began in each cell; indexed [lane, x]."""
    crossings: NDArray[np.int64]
    """People who crossed the left edge of column x, net, along their own direction; last: the right end."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        super().__init__(scenario, seed)
        self._floor = floor = _floor(scenario)
        cells, labels = place_groups(scenario, seed)
        count = len(cells)
        self._people = np.zeros(count, PERSON)
        self._people["lane"], self._people["x"] = np.divmod(cells, scenario.length)
        self._people["id"], self._people["group"] = np.arange(count), labels
        self._totals = np.zeros(1, TOTALS)
        self._totals["rows"] = self._totals["count"] = self._totals["next_id"] = count

        grid = np.where(wall_mask(scenario), np.uint8(WALL), np.uint8(FREE))
        grid.ravel()[cells] = WALL + floor.groups["direction"][labels]
        margins = ((0, 0), (floor.margin, floor.margin))
        self._grid = (np.pad(grid, margins, "wrap") if floor.periodic else np.pad(grid, margins)).ravel()
        self._starters = np.zeros(grid.size if floor.two_way else 0, np.int32)
        self.visits = np.zeros(grid.shape, np.int64)
        self.crossings = np.zeros(scenario.length + 1, np.int64)
        most = grid.size + scenario.width if scenario.inflow else count
        self.steps_per_call = max(1, _TURNS_PER_CALL // (most + 4))

    @property
    def count(self) -> int:
        return int(self._totals["count"][0])

    @property
    def person_steps(self) -> int:
        return int(self._totals["turns"][0])

    @property
    def busy_steps(self) -> int:
        """Steps that began with someone in the corridor: the clearing time, once it has emptied."""
        return int(self._totals["busy"][0])

    @property
    def entered(self) -> int:
        return int(self._totals["entered"][0])

    @property
    def left(self) -> int:
        return int(self._totals["left"][0])

    def blocked(self) -> int:
        floor = self._floor
        grid = self._grid.reshape(floor.width, -1)
        blocked = 0
        for direction in (1, -1) if floor.two_way else directions_of(self.scenario):
            here, ahead = (grid[:, x : x + floor.length] for x in (floor.margin, floor.margin + direction))
            blocked += int(np.count_nonzero((here == WALL + direction) & (ahead != FREE)))
        return blocked

    def snapshot(self) -> Snapshot:
        rows = self._people[: self._totals["rows"][0]]
        if self._floor.periodic:
            people, leaving = _people(rows), None
        else:
            inside = (rows["x"] >= 0) & (rows["x"] < self.scenario.length)
            people, leaving = _people(rows.compress(inside)), _people(rows.compress(~inside))
        return Snapshot(
            scenario=self.scenario,
            step=self.time,
            people=people,
            lane_counts=np.bincount(people.lane, minlength=self.scenario.width),
            lane_moved=self.lane_moved.copy(),
            leaving=leaving,
            entered=self.entered,
            left=self.left,
        )

    def _advance(self, steps: int) -> None:
        words = np.ndarray(len(self._grid) - 7, np.uint64, self._grid.data, strides=1)
        records = self._totals, self.visits.ravel(), self.crossings
        time, end = self.time, self.time + steps
        while True:
            crowd = Crowd(self._grid, words, self._starters, self._people, self.lane_moved)
            time += advance(self._floor, crowd, *records, self.seed, time, end - time)
            if time == end:
                return
            self._add_rows()

    def _add_rows(self) -> None:
        rows = self._people
        self._people = np.zeros(min(2 * len(rows), self.visits.size) + self.scenario.width, PERSON)
        self._people[: len(rows)] = rows


def _people(rows: NDArray[np.void]) -> People:
    return People(**{field.name: rows[field.name].copy() for field in fields(People)})


def _floor(scenario: Scenario) -> Floor:
    directions = directions_of(scenario)
    groups = _group_table(scenario, directions)
    sight = 2 * int(groups["v_max"].max()) + _ONCOMING_SIGHT * (len(directions) > 1)
    straight_on = np.array([(FAR, 0, 0, False)], ROUTE)
    return Floor(
        width=scenario.width,
        length=scenario.length,
        margin=sight + 8,
        sight=sight,
        periodic=scenario.ends == "periodic",
        two_way=len(directions) > 1,
        walls=bool(scenario.walls),
        lane_change=round(scenario.lane_change * CERTAIN),
        inflow=float(scenario.inflow),
        outflow=float(scenario.outflow),
        groups=groups,
        routes=routes_of(scenario, directions).cells.ravel() if scenario.walls else straight_on,
    )


def _group_table(scenario: Scenario, directions: tuple[int, ...]) -> NDArray[np.void]:
    groups = groups_of(scenario)
    table = np.zeros(len(groups), GROUP)
    table["direction"] = [direction_of(group) for group in groups]
    table["routes"] = (table["direction"] != directions[0]) * scenario.width * scenario.length
    table["v_max"] = [group.v_max or scenario.v_max for group in groups]
    if scenario.ends == "periodic":  # or people would sidestep to get past their own backs
        table["v_max"] = np.minimum(table["v_max"], scenario.length - 1)
    table["hop"] = [round(p_of(scenario, group) * CERTAIN) for group in groups]
    so_far = np.cumsum([group.share for group in groups])
    table["share_so_far"] = so_far / so_far[-1]
    return table
