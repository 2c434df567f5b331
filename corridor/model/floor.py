"""The floor model: the shuffled update with lane changes, walls, open ends and groups."""

import numpy as np
from numpy.typing import NDArray

from corridor.model.engine import Engine
from corridor.model.floor_routes import FAR, ROUTE, routes_of
from corridor.model.floor_start import direction_of, groups_of, place_groups
from corridor.model.floor_step import FREE, GROUP, PERSON, TOTALS, WALL, advance, count_blocked
from corridor.model.snapshot import People, Snapshot
from corridor.scenario import Scenario, wall_mask

_TURNS_PER_CALL = 500_000


class FloorEngine(Engine):
    state = ("lane_moved", "visits", "crossings", "_grid", "_people", "_order", "_totals")

    visits: NDArray[np.int64]
    """Steps that someone began in each cell; indexed [lane, x]."""
    crossings: NDArray[np.int64]
    """People who crossed the left edge of column x, net, along their own direction; last: the right end."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        super().__init__(scenario, seed)
        cells, labels = place_groups(scenario, seed)
        count = len(cells)
        self._people = np.zeros(count, PERSON)
        self._order = np.arange(count, dtype=np.int32)
        self._people["id"], self._people["group"] = self._order, labels
        self._people["lane"], self._people["x"] = np.divmod(cells, scenario.length)
        self._grid = np.where(wall_mask(scenario), np.int32(WALL), np.int32(FREE))
        self._grid.ravel()[cells] = self._order
        self._totals = np.zeros(1, TOTALS)
        self._totals["count"] = self._totals["next_id"] = count
        self.visits = np.zeros(self._grid.shape, np.int64)
        self.crossings = np.zeros(scenario.length + 1, np.int64)

        self._groups = _group_table(scenario)
        directions = {direction_of(group) for group in groups_of(scenario) if group.share}
        straight_on = np.array([[(FAR, 0, 0, False)]], ROUTE)
        self._rightward, self._leftward = (
            routes_of(scenario, direction).cells if scenario.walls and direction in directions else straight_on
            for direction in (1, -1)
        )
        self._periodic = scenario.ends == "periodic"
        rates = float(scenario.lane_change), float(scenario.inflow), float(scenario.outflow)
        self._rules = (self._periodic, len(directions) > 1, *rates)
        most = self._grid.size + scenario.width if scenario.inflow else count
        self.steps_per_call = max(1, _TURNS_PER_CALL // (most + 4))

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
    def left(self) -> int:
        return int(self._totals["left"][0])

    def blocked(self) -> int:
        rows = self._order[: self.count]
        return int(count_blocked(self._grid, self._people, rows, self._groups, self._periodic))

    def snapshot(self) -> Snapshot:
        count, leaving = self.count, int(self._totals["leaving"][0])
        people = _people(self._people) if self._periodic else self._by_id(self._order[:count])
        return Snapshot(
            scenario=self.scenario,
            step=self.time,
            people=people,
            lane_counts=np.bincount(people.lane, minlength=self.scenario.width),
            lane_moved=self.lane_moved.copy(),
            leaving=None if self._periodic else self._by_id(self._order[count : count + leaving]),
            entered=self.entered,
            left=self.left,
        )

    def _by_id(self, rows: NDArray[np.int32]) -> People:
        rows = np.sort(rows)  # rows are nearly in the order of ids, which makes the second sort quick
        return _people(self._people.take(rows[np.argsort(self._people["id"][rows], kind="stable")]))

    def _advance(self, steps: int) -> None:
        taken = 0
        while True:
            taken += advance(
                self._grid,
                self._people,
                self._order,
                self._totals,
                self.lane_moved,
                self.visits,
                self.crossings,
                self._groups,
                self._rightward,
                self._leftward,
                self._rules,
                self.seed,
                self.time + taken,
                steps - taken,
            )
            if taken == steps:
                return
            self._add_rows()

    def _add_rows(self) -> None:
        rows = len(self._people)
        wanted = min(2 * rows, self._grid.size) + self.scenario.width
        self._people = np.concatenate([self._people, np.zeros(wanted - rows, PERSON)], dtype=PERSON)
        self._order = np.concatenate([self._order, np.arange(rows, wanted, dtype=np.int32)])


def _people(records: NDArray[np.void]) -> People:
    return People(**{name: records[name].copy() for name in PERSON.names or ()})


def _group_table(scenario: Scenario) -> NDArray[np.void]:
    groups = groups_of(scenario)
    so_far = np.cumsum([group.share for group in groups])
    rows = [
        (direction_of(group), group.v_max or scenario.v_max, scenario.p if group.p is None else group.p, share)
        for group, share in zip(groups, so_far / so_far[-1], strict=True)
    ]
    return np.array(rows, GROUP)
