"""How far each cell is from each way's goal, and what a move gains.

A distance is the shortest path by the eight moves, on which crowded cells count extra. That one device
spreads a crowd round a corner, fills a wide door and balances exits. Light use costs nothing, so no one
weaves to avoid the track of a free walker.
"""

import math

import numpy as np
from numpy.typing import NDArray

from corridor.model.jit import inlined, kernel
from corridor.model.walk.records import DX, LENGTH, NONE, Crowd, Floor, Record, Records

QUEUE_COST = 16.0
"""A cell in which someone always stands counts as this many cells more."""
USE_COST, LIGHT_USE = 8.0, 0.4
"""Likewise for the share of the time, beyond light use, in which a cell is walked through or reserved."""
MEMORY_S = 20.0
"""The time over which queues and use are averaged."""
REROUTE_S = 2.0
"""The time between two searches."""
_BUCKETS = 32  # more than the dearest move costs


@kernel
def find_distances(floor: Floor, spots: Records, distance: NDArray[np.float64]) -> None:
    entries = np.empty((9 * floor.laps * len(floor.cells), 3), np.int32)  # a goal, or once by each move
    newest = np.full(_BUCKETS, NONE)
    for way in range(len(floor.directions)):
        _search(floor, spots, way, distance[way], entries, newest)


@inlined
def _search(
    floor: Floor, spots: Records, way: int, distance: NDArray, entries: NDArray, newest: NDArray
) -> None:
    """Dijkstra's search, backwards from a way's goal.

    No move costs less than 1, so cells whose distances have the same whole part can be taken in any
    order, and buckets replace the heap. A bucket is a chain of entries: lap, cell and the entry before.
    """
    cells, added = floor.cells, 0
    for lap in range(floor.laps):
        for cell in range(len(cells)):
            distance[lap, cell] = np.inf
            if floor.goals[way, cell] and _is_last_lap(floor, way, lap):
                distance[lap, cell] = 0
                added = _add(entries, newest, added, 0, lap, cell)
    taken = whole = 0
    while taken < added:
        while newest[whole % _BUCKETS] == NONE:
            whole += 1
        entry = newest[whole % _BUCKETS]
        lap, cell, newest[whole % _BUCKETS] = entries[entry, 0], entries[entry, 1], entries[entry, 2]
        taken += 1
        if distance[lap, cell] < whole:  # a shorter path has been found since
            continue
        cost = _cost(spots[cell])
        for move in range(8):
            before = cells[cell].neighbour[move]
            if before == NONE or not _is_inside(floor, before):
                continue
            its_lap, further = (
                lap + _laps_gained(floor, cell, move),
                distance[lap, cell] + LENGTH[move] * cost,
            )
            if 0 <= its_lap < floor.laps and further < distance[its_lap, before]:
                distance[its_lap, before] = further
                added = _add(entries, newest, added, int(further), its_lap, before)


@inlined
def _add(entries: NDArray, newest: NDArray, added: int, whole: int, lap: int, cell: int) -> int:
    """Put a cell into the bucket of its distance's whole part. Returns the new number of entries."""
    entries[added, 0], entries[added, 1], entries[added, 2] = lap, cell, newest[whole % _BUCKETS]
    newest[whole % _BUCKETS] = added
    return added + 1


@inlined
def _cost(spot: Record) -> float:
    return 1 + QUEUE_COST * min(spot.queueing, 1) + USE_COST * max(min(spot.use, 1) - LIGHT_USE, 0)


@inlined
def _is_last_lap(floor: Floor, way: int, lap: int) -> bool:
    """Those who go round a ring aim at the end of the next lap. An exit ends any lap."""
    direction = floor.directions[way]
    return direction == 0 or lap == (floor.laps - 1 if direction > 0 else 0)


@inlined
def _is_inside(floor: Floor, cell: int) -> bool:
    return 0 <= floor.cells[cell].x < floor.length and 0 <= floor.cells[cell].lane < floor.width


@inlined
def _laps_gained(floor: Floor, cell: int, move: int) -> int:
    """1 or -1 for a move that comes round the end of a ring, else 0."""
    wraps = floor.laps > 1 and not 0 <= floor.cells[cell].x + DX[move] < floor.length
    return DX[move] if wraps else 0


@inlined
def gain(floor: Floor, crowd: Crowd, person: Record, move: int) -> float:
    """How much nearer a move brings a person. Minus infinity or NaN where it leads nowhere."""
    target, lap = floor.cells[person.cell].neighbour[move], floor.laps // 2
    if target == NONE:
        return -np.inf
    beyond = crowd.distance[person.way, lap + _laps_gained(floor, person.cell, move), target]
    return crowd.distance[person.way, lap, person.cell] - beyond


@inlined
def forget_crowding(spots: Records, seconds: float) -> None:
    kept = math.exp(-seconds / MEMORY_S)
    for spot in spots:
        spot.queueing *= kept
        spot.use *= kept


@inlined
def note_standing(floor: Floor, crowd: Crowd, person: Record) -> None:
    """Add the part of this step in which a person stood to their cell's queueing."""
    stood = floor.step_duration
    if person.move != NONE:
        stood = min(max(crowd.totals[0].now - person.arrives, 0), stood)
    crowd.spots[person.cell].queueing += stood / MEMORY_S
