"""A floor as a network: places with people in them, and gaps between them with the flow that each passes.

The floor is divided into few rectangular blocks, each all wall or all free and evenly peopled, so a stadium
costs as little as a model of it. Each block is a place, and so is each of the two sides of a door. One gap
joins those two, with the door's true width. The second side of an exit is the outside.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # loads scipy.sparse on first use, which keeps it out of the launch
from numpy.typing import NDArray

from corridor.measure.density import Array, unbroken_runs
from corridor.scenario import Scenario, doorways_of, groups, layout_of
from corridor.scenario.doors import Mask
from corridor.scenario.geometry import walls_with_ring

SFPE_FLOW = 1.3  # persons/(m·s) of effective width
DOOR_LAYER, WALL_LAYER = 0.15, 0.20  # metres that go unused on each side
THICKEST_DOOR = 1.0  # metres; a longer narrowing counts as a corridor
MOST_BLOCKS = 50_000  # with more free blocks, the search would take longer than some seconds
NO_DOOR = -1

GAP = np.dtype(
    [
        ("places", "i8", 2),  # the two that it joins
        ("blocks", "i8", 2),  # unless it is a door's own gap: left and right of it, or above and below
        ("door", "i8"),  # the door whose own gap it is
        ("enters_door", "?"),  # whether it leads into a door's cells, and so has no boundary layers
        ("is_forward", "?"),  # whether it is passed along the lanes
        ("in_thin_wall", "?"),
        ("clear", "f8"),  # in metres
        ("effective", "f8"),  # what is left of that outside the boundary layers
        ("flow", "f8"),  # in persons/s
        ("closes_at", "f8"),  # in seconds; infinite if it stays open
    ]
)


@dataclass(frozen=True, eq=False)
class Stream:
    """All who share the same exits: how many start in each place, and which places are those exits."""

    people: Array
    exits: Mask


def effective_width(clear: float, layers: float = 2 * DOOR_LAYER) -> float:
    """A clear width less its boundary layers, in metres. By our own convention they take at most half."""
    return max(clear - layers, clear / 2)


def door_flow(scenario: Scenario, index: int) -> float:
    """The persons/s that the hand calculation lets through one of the scenario's doors."""
    by_width = SFPE_FLOW * effective_width(doorways_of(scenario)[index].width_m)
    return min(by_width, scenario.doors[index].max_flow or by_width)


class Network:
    """A scenario's blocks, indexed [row, column]. Those on the rim stand for the outer wall."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self._doorways = scenario, doorways_of(scenario)
        s = scenario
        floor, ring = (0, 0, s.length, s.width), (-1, -1, s.length + 2, s.width + 2)
        areas = [area for group in s.groups for area in group.rectangles]
        x, lane, along, across = np.array([ring, floor, *s.walls, *areas]).T
        xs, lanes = [x, x + along], [lane, lane + across]
        for rows, columns in (doorway.index for doorway in self._doorways):  # each cell of a door is a block
            xs += [columns - 1, columns]
            lanes += [rows - 1, rows]
        self.xs, self.lanes = np.unique(np.concatenate(xs)), np.unique(np.concatenate(lanes))
        """The lines between the blocks, in cells."""
        self.free = ~walls_with_ring(layout_of(s))[np.ix_(self.lanes[:-1] + 1, self.xs[:-1] + 1)]
        for end in {1, -1} - set(groups.ends_in_use(s)) if s.ends == "open" else ():
            self.free[:, -1 if end > 0 else 0] = False
        self._door = np.full(self.free.shape, NO_DOOR)
        for number, (rows, columns) in enumerate(doorway.index for doorway in self._doorways):
            self._door[self.lanes.searchsorted(rows - 1), self.xs.searchsorted(columns - 1)] = number

    def _side(self, door: int, side: int) -> int:
        """The place of side 0 or 1 of a door. These follow the blocks, which are counted row by row."""
        return self.free.size + 2 * door + side

    def gaps(self) -> NDArray:
        """A record of `GAP` for each pair of neighbouring free blocks, and for each door."""
        xs, lanes = self.xs * self.scenario.cell_size, self.lanes * self.scenario.cell_size
        index = np.arange(self.free.size).reshape(self.free.shape)
        forward = _gaps_between_columns(self.free, index, xs, lanes)
        forward["is_forward"] = True
        gaps = np.concatenate([forward, _gaps_between_columns(self.free.T, index.T, lanes, xs)])
        door_at = self._door.ravel()[gaps["blocks"]]
        usable = np.isin(gaps["blocks"], index[1:-1, 1:-1]).any(axis=1)  # no way leads along the outside
        usable &= (door_at[:, 0] != door_at[:, 1]) | (door_at[:, 0] == NO_DOOR)

        doors = np.zeros(len(self._doorways), GAP)
        for number, (door, doorway) in enumerate(zip(self.scenario.doors, self._doorways, strict=True)):
            touching, end = np.nonzero(door_at == number)
            gaps["places"][touching, end] = self._side(number, 0) + (0 if doorway.is_exit else end)
            # The door's own gap has its boundary layers, and it is entered only from in front or behind.
            gaps["effective"][touching] = gaps["clear"][touching] * np.hypot(1, doorway.slant)
            usable[touching] &= doorway.is_area | (gaps["is_forward"][touching] == doorway.spans_lanes)
            usable[touching] &= door.closes_at != 0
            gaps["enters_door"][touching] = True
            own = doors[number]
            own["door"], own["places"] = number, (self._side(number, 0), self._side(number, 1))
            own["clear"], own["flow"] = doorway.width_m, door_flow(self.scenario, number)
            own["closes_at"] = np.inf if door.closes_at is None else door.closes_at
        gaps["flow"] = SFPE_FLOW * gaps["effective"]
        return np.concatenate([gaps[usable], doors])

    def streams(self, gaps: NDArray) -> list[Stream]:
        """Spread each group evenly over the part of its area that has a way out, if there is one."""
        s, blocks, places = self.scenario, self.free.size, self._side(len(self._doorways), 0)
        lasting = gaps[(gaps["flow"] > 0) & np.isinf(gaps["closes_at"])]
        links = scipy.sparse.csr_array((lasting["flow"], tuple(lasting["places"].T)), shape=(places, places))
        part = scipy.sparse.csgraph.connected_components(links, directed=False)[1]
        cells = np.outer(np.diff(self.lanes), np.diff(self.xs)) * (self._door == NO_DOOR)

        streams: dict[bytes, Stream] = {}
        for group, size in zip(groups.groups_of(s), groups.group_sizes(s), strict=True):
            exits, direction = np.zeros(places, np.bool_), groups.direction_of(group)
            for end in () if group.exits else groups.open_ends(s, direction):
                exits[:blocks].reshape(self.free.shape)[1:-1, -1 if end > 0 else 0] = True
            if not direction:
                exits[[self._side(door, 1) for door in groups.exits_of(s, group)]] = True
            area = np.pad(groups.starting_area(s, group)[np.ix_(self.lanes[1:-2], self.xs[1:-2])], 1)
            room = (cells * area).ravel() * np.isin(part[:blocks], part[exits])
            stream = streams.setdefault(exits.tobytes(), Stream(np.zeros(places), exits))
            stream.people[:blocks] += size * room / (room.sum() or 1)
        return [stream for stream in streams.values() if stream.people.any()]


def _gaps_between_columns(free: Mask, index: NDArray, along: NDArray, across: NDArray) -> NDArray:
    """The gaps that are passed along a row. Each is part of a span with a boundary layer at either end."""
    passable = free[:, :-1] & free[:, 1:]
    rows, columns = np.nonzero(passable)
    span_start, span_end = (ends[passable] for ends in unbroken_runs(passable, axis=0))
    gaps = np.zeros(len(rows), GAP)
    gaps["places"] = gaps["blocks"] = np.column_stack([index[rows, columns], index[rows, columns + 1]])
    gaps["door"], gaps["closes_at"], gaps["clear"] = NO_DOOR, np.inf, np.diff(across)[rows]

    # Walls that follow each other closely, as rows of seats do, line a corridor like one thick wall.
    slot_start, slot_end = unbroken_runs(free, axis=1)
    is_narrow = along[slot_end] - along[slot_start] < THICKEST_DOOR
    is_slot = free & is_narrow & (slot_start > 0) & (slot_end < free.shape[1])
    wall_start, wall_end = unbroken_runs(~free | is_slot, axis=1)
    thickness = np.where(free, 0, along[wall_end] - along[wall_start])
    thickness = np.maximum(thickness[:, :-1], thickness[:, 1:])
    thin = np.pad(thickness <= THICKEST_DOOR + 1e-9, ((1, 1), (0, 0)))
    gaps["in_thin_wall"] = thin[span_start, columns] | thin[span_end + 1, columns]

    quarter = (across[span_end] - across[span_start]) / 4
    layer = np.minimum(np.where(gaps["in_thin_wall"], DOOR_LAYER, WALL_LAYER), quarter)
    low = np.maximum(across[rows], across[span_start] + layer)
    high = np.minimum(across[rows + 1], across[span_end] - layer)
    gaps["effective"] = np.maximum(high - low, 0).round(6)
    return gaps
