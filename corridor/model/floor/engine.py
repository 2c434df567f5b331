"""The floor model: the shuffled update with lane changes, walls, open ends and groups."""

import numpy as np
from numpy.typing import NDArray

from corridor.frame import People
from corridor.model.engine import Engine
from corridor.model.floor.rules import prospects, rules_of, sight_of
from corridor.model.floor.step import CERTAIN, FREE, ONCOMING, WALKER, WALL, WINDOW, advance
from corridor.model.floor.tables import GROUP, PERSON, TOTALS, Crowd, Floor
from corridor.model.start import place_groups
from corridor.scenario import Scenario
from corridor.scenario.groups import direction_of, directions_of, groups_of, p_of
from corridor.scenario.settings import MAX_SPEED, wall_mask

_TURNS_PER_CALL = 500_000
_RESTLESS = 0.4  # the lane_change from which asking who looks sideways costs more than it saves


class FloorEngine(Engine):
    state = ("lane_moved", "visits", "crossings", "_grid", "_starters", "_people", "_totals")

    visits: NDArray[np.int64]
    crossings: NDArray[np.int64]

    def __init__(self, scenario: Scenario, seed: int) -> None:
        super().__init__(scenario, seed)
        self._floor = floor = _floor(scenario)
        cells, labels = place_groups(scenario, seed)
        count = len(cells)
        self._people = np.zeros(count, PERSON)
        groups = floor.groups[labels]
        places = np.where(groups["direction"] > 0, cells, 2 * scenario.width * scenario.length - 1 - cells)
        self._people["lane"], self._people["x"] = np.divmod(places, scenario.length)
        self._people["id"], self._people["group"], self._people["rules"] = (
            np.arange(count),
            labels,
            groups["rules"],
        )
        self._totals = np.zeros(1, TOTALS)
        self._totals["rows"] = self._totals["count"] = self._totals["next_id"] = count

        grid = np.where(wall_mask(scenario), np.uint8(WALL), np.uint8(FREE))
        directions = directions_of(scenario)
        self._grid = np.zeros(
            2 * floor.origin + (1 + (-1 in directions)) * floor.width * floor.pitch, np.uint8
        )
        for direction in directions:
            grid.ravel()[cells] = np.where(groups["direction"] == direction, WALKER, ONCOMING)
            lanes = self._lanes(direction)
            for x in {0, floor.lap}:
                lanes[:, x : x + floor.length] = grid[::direction, ::direction]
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
    def clearing_steps(self) -> int:
        """Steps that began with someone in the corridor: the clearing time, once it has emptied."""
        return int(self._totals["busy"][0])

    @property
    def entered(self) -> int:
        return int(self._totals["entered"][0])

    @property
    def exit_use(self) -> NDArray[np.int64]:
        return np.array([self._totals["left"][0], 0][: len(self.plan.exits)], np.int64)

    def blocked(self) -> int:
        length, blocked = self.scenario.length, 0
        for lanes in map(self._lanes, directions_of(self.scenario)):
            blocked += int(
                np.count_nonzero((lanes[:, :length] == WALKER) & (lanes[:, 1 : length + 1] != FREE))
            )
        return blocked

    def people(self) -> People:
        rows = self._people[: self._totals["rows"][0]]
        return self._shown(rows.compress(rows["x"] < self.scenario.length))

    def leaving(self) -> People | None:
        rows = self._people[: self._totals["rows"][0]]
        return self._shown(rows.compress(rows["x"] >= self.scenario.length)) if self.plan.exits else None

    def _advance(self, steps: int) -> None:
        records = self._totals, self.visits.ravel(), self.crossings, self.lane_moved
        time, end = self.time, self.time + steps
        while True:
            crowd = Crowd(self._grid, self._starters, self._people)
            time += advance(self._floor, crowd, *records, self.seed, time, end - time)
            if time == end:
                return
            self._add_rows()

    def _add_rows(self) -> None:
        rows = self._people
        self._people = np.zeros(min(2 * len(rows), self.visits.size) + self.scenario.width, PERSON)
        self._people[: len(rows)] = rows

    def _lanes(self, direction: int) -> NDArray[np.uint8]:
        """The part of the grid where those who walk in one direction live; indexed [lane, x]."""
        floor = self._floor
        size = floor.width * floor.pitch
        return self._grid[floor.origin + size * (direction < 0) :][:size].reshape(floor.width, -1)

    def _shown(self, rows: NDArray[np.void]) -> People:
        """The people as they stand on the real floor."""
        width, length = self.scenario.width, self.scenario.length
        x, lane, dx, dlane = (
            rows["x"].copy(),
            rows["lane"].copy(),
            rows["dx"].astype(np.int16),
            rows["dlane"].copy(),
        )
        turned = np.flatnonzero(lane >= width)
        if len(turned):
            x[turned], lane[turned] = length - 1 - x[turned], 2 * width - 1 - lane[turned]
            dx[turned], dlane[turned] = -dx[turned], -dlane[turned]
        return People(
            id=rows["id"].copy(), x=x, lane=lane, dx=dx, dlane=dlane, speed=dx, group=rows["group"].copy()
        )


def _floor(scenario: Scenario) -> Floor:
    groups, rules, fastest = _tables(scenario)
    two_way = len(directions_of(scenario)) > 1
    far_sighted = sight_of(fastest, two_way) >= WINDOW
    lap = scenario.length if scenario.ends == "periodic" else 0
    pitch = scenario.length + lap + WINDOW * (1 + far_sighted)
    across = pitch if scenario.width > 1 else 0
    return Floor(
        width=scenario.width,
        length=scenario.length,
        origin=across,
        pitch=pitch,
        across=across,
        lap=lap,
        far_sighted=far_sighted,
        two_way=two_way,
        walls=bool(scenario.walls),
        restless=scenario.lane_change >= _RESTLESS,
        one_p=len({p_of(scenario, group) for group in groups_of(scenario)}) == 1,
        inflow=float(scenario.inflow),
        outflow=float(scenario.outflow),
        groups=groups,
        rules=rules.ravel(),
        prospects=prospects(),
    )


def _tables(scenario: Scenario) -> tuple[NDArray[np.void], NDArray[np.void], int]:
    """The groups, their rules and the top speed of all."""
    groups = groups_of(scenario)
    table = np.zeros(len(groups), GROUP)
    table["direction"] = [direction_of(group) for group in groups]
    # In a short ring people would otherwise sidestep to get past their own backs.
    limit = scenario.length - 1 if scenario.ends == "periodic" else MAX_SPEED
    gaits = {
        number: (direction_of(group), min(group.v_max or scenario.v_max, limit))
        for number, group in enumerate(groups)
        if group.share
    }
    distinct = tuple(sorted(set(gaits.values())))
    rules = rules_of(scenario, distinct)
    for number, gait in gaits.items():  # the lanes of those who walk left begin one floor further on
        table["rules"][number] = (distinct.index(gait) - (gait[0] < 0)) * rules[0].size
    chances = np.array([p_of(scenario, group) for group in groups], float)
    table["hop"], table["keen"] = (
        np.round(chances * CERTAIN),
        np.round(chances * scenario.lane_change * CERTAIN),
    )
    so_far = np.cumsum([group.share for group in groups])
    table["share_so_far"] = so_far / so_far[-1]
    return table, rules, max(v_max for _, v_max in distinct)
