"""How far each cell is from each way's goal, and what a move gains.

A distance is the shortest path by the eight moves, on which crowded cells count extra. That one device
spreads a crowd round a corner, fills a wide door and balances exits. Light use costs nothing, so no one
weaves to avoid the track of a free walker.
"""

import heapq
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from corridor.model.jit import inner, kernel
from corridor.model.walk.records import DX, LENGTH, NONE, Crowd, Floor, Record, Records

QUEUE_COST = 16.0
"""A cell in which someone always stands counts as this many cells more."""
USE_COST, LIGHT_USE = 8.0, 0.4
"""Likewise for the share of the time, beyond light use, in which a cell is walked through or reserved."""
MEMORY_S = 20.0
"""The time over which queues and use are averaged."""
REROUTE_S = 3.0
"""The time between two searches."""


@kernel
def find_distances(floor: Floor, spots: Records, distance: NDArray[np.float64]) -> None:
    """Dijkstra's search, backwards from each way's goal."""
    cells = floor.cells
    distance[:] = np.inf
    for way in range(len(floor.directions)):
        heap = [(0.0, 0, 0) for _ in range(0)]
        for goal in range(len(cells)):
            for lap in range(floor.laps):
                if floor.goals[way, goal] and _is_last_lap(floor, way, lap):
                    distance[way, lap, goal] = 0.0
                    heap.append((0.0, lap, goal))
        while heap:
            so_far, lap, cell = heapq.heappop(heap)
            if so_far > distance[way, lap, cell]:
                continue
            cost = 1 + QUEUE_COST * spots[cell].queueing + USE_COST * max(spots[cell].use - LIGHT_USE, 0)
            for move in range(8):
                before: Any = np.int64(cells[cell].neighbour[move])  # one type for the whole heap
                if before == NONE or not _is_inside(floor, before):
                    continue
                its_lap, further = lap + _laps_gained(cells, cell, move), so_far + LENGTH[move] * cost
                if 0 <= its_lap < floor.laps and further < distance[way, its_lap, before]:
                    distance[way, its_lap, before] = further
                    heapq.heappush(heap, (further, its_lap, before))


@inner
def _is_last_lap(floor: Floor, way: int, lap: int) -> bool:
    """Those who go round a ring aim at the end of the next lap. An exit ends any lap."""
    direction = floor.directions[way]
    return direction == 0 or lap == (floor.laps - 1 if direction > 0 else 0)


@inner
def _is_inside(floor: Floor, cell: int) -> bool:
    return 0 <= floor.cells[cell].x < floor.length and 0 <= floor.cells[cell].lane < floor.width


@inner
def _laps_gained(cells: Records, cell: int, move: int) -> int:
    """1 or -1 for a move that comes round the end of a ring, else 0."""
    wraps = cells[cells[cell].neighbour[move]].x != cells[cell].x + DX[move]
    return DX[move] if wraps else 0


@inner
def gain(floor: Floor, crowd: Crowd, person: Record, move: int) -> float:
    """How much nearer a move brings a person. Minus infinity or NaN where it leads nowhere."""
    target, lap = floor.cells[person.cell].neighbour[move], floor.laps // 2
    if target == NONE:
        return -np.inf
    beyond = crowd.distance[person.way, lap + _laps_gained(floor.cells, person.cell, move), target]
    return crowd.distance[person.way, lap, person.cell] - beyond


@inner
def forget_crowding(spots: Records, seconds: float) -> None:
    kept = math.exp(-seconds / MEMORY_S)
    for spot in spots:
        spot.queueing *= kept
        spot.use *= kept


@inner
def note_standing(floor: Floor, crowd: Crowd, person: Record) -> None:
    """Add the part of this step in which a person stood to their cell's queueing."""
    stood = floor.step_duration
    if person.move != NONE:
        stood = min(max(crowd.totals[0].now - person.arrives, 0), stood)
    crowd.spots[person.cell].queueing += stood / MEMORY_S
