"""The route from every cell to each goal, and what a move gains on it.

A distance is the shortest path by the eight moves, with two extras. Crowded cells count more, which spreads
a crowd round a corner and across a wide door. And each gate has a toll, by which `tolls.py` steers people
away from long queues. All who share a goal follow the same distances, so they never meet head-on.
"""

import numpy as np
from numpy.typing import NDArray

from corridor.model.jit import inlined, kernel
from corridor.model.walk.records import DX, LENGTH, NONE, Record, WalkFloor, WalkState

LEAST_QUEUE_COST, MOST_QUEUE_COST = 1.0, 7.0
"""A cell in which someone always stands counts extra: the persons/s that the next gate passes, less 1.

Going round a queue fills a wide gate, but gains nothing at a narrow one.
"""
USE_COST, USUAL_USE = 24.0, 0.7
"""The extra for the share of the time, beyond the usual, in which a cell is walked through or reserved.

A straight corridor's flow stays below the usual, so no one weaves there to avoid the track of another.
"""
GATE_USE_COST = 15.0
"""In a gate all use counts, so that a crowd from one side, or round a corner, fills its whole width."""
MEMORY_S = 20.0
"""The time over which queues and use are averaged."""
HIGHEST_TOLL = 4000.0
"""In cells: a walk of some twenty minutes."""
_BUCKETS = 4096  # more than the dearest move costs, with its toll


@kernel
def find_routes(floor: WalkFloor, state: WalkState, goal: int, plain: bool) -> None:
    """Fill in a goal's routes by Dijkstra's search, backwards from its targets.

    A `plain` search ignores crowded cells. Those who take the nearest door keep the gates that it finds.

    No move costs less than 1, so places whose distances have the same whole part can be taken in any
    order, and buckets replace the heap. A bucket is a chain of entries: a place and the entry before.
    """
    cells, routes, tolls = floor.cells, state.routes[goal], state.tolls[goal]
    keeps_gates = floor.goals[goal].nearest and not plain
    entries = np.empty((9 * len(routes), 2), np.int32)  # a target, or once by each move
    newest = np.full(_BUCKETS, NONE, np.int32)
    added = _start_search(floor, state, goal, entries, newest)
    taken = whole = 0
    while taken < added:
        while newest[whole % _BUCKETS] == NONE:
            whole += 1
        entry = newest[whole % _BUCKETS]
        place, newest[whole % _BUCKETS] = entries[entry, 0], entries[entry, 1]
        taken += 1
        distance = routes[place].distance
        if distance < whole:  # a shorter path has been found since
            continue
        cell = _cell_of(floor, place)
        gate = cells[cell].gate
        cost = 1.0 if plain else _cost(floor, state, cell, gate_at(floor, routes[place].via))
        for move in range(8):
            before = place_after(floor, place, move)
            further = distance + LENGTH[move] * cost
            if before == NONE or further >= routes[before].distance:
                continue
            neighbour, via = cells[cells[cell].neighbour[move]], routes[place].via
            if gate != NONE and gate != neighbour.gate:
                further, via = further + tolls[gate].cells, place
            if not neighbour.can_stand or further >= routes[before].distance:
                continue
            if keeps_gates and gate_at(floor, via) != gate_at(floor, routes[before].via):
                continue
            routes[before].distance, routes[before].via = further, via
            routes[before].length = routes[place].length + LENGTH[move]
            added = _add(entries, newest, added, int(further), before)


@inlined
def _start_search(floor: WalkFloor, state: WalkState, goal: int, entries: NDArray, newest: NDArray) -> int:
    """Forget the old distances, and put the open targets into the first bucket. Returns their number."""
    added, direction = 0, floor.goals[goal].direction
    for lap in range(floor.laps):
        # Those who go round a ring aim at the end of the next lap. An exit ends any lap.
        is_last_lap = direction == 0 or lap == (floor.laps - 1 if direction > 0 else 0)
        for cell in range(len(floor.cells)):
            place, gate = lap * len(floor.cells) + cell, floor.cells[cell].gate
            route = state.routes[goal, place]
            route.distance = np.inf
            is_target = is_last_lap and floor.targets[goal, cell]
            if is_target and (gate == NONE or state.tolls[goal, gate].cells < np.inf):
                route.distance, route.length, route.via = 0, 0, NONE
                added = _add(entries, newest, added, 0, place)
    return added


@inlined
def _add(entries: NDArray, newest: NDArray, added: int, whole: int, place: int) -> int:
    """Put a place into the bucket of its distance's whole part. Returns the new number of entries."""
    entries[added, 0], entries[added, 1] = place, newest[whole % _BUCKETS]
    newest[whole % _BUCKETS] = added
    return added + 1


@inlined
def _cost(floor: WalkFloor, state: WalkState, cell: int, next_gate: int) -> float:
    """How many cells a cell counts as."""
    queueing, use = min(state.spots[cell].queueing, 1), min(state.spots[cell].use, 1)
    flow = MOST_QUEUE_COST if next_gate == NONE else 1 / floor.gates[next_gate].headway - 1
    queue_cost = min(max(flow, LEAST_QUEUE_COST), MOST_QUEUE_COST)
    cost = 1 + queue_cost * queueing + USE_COST * max(use - USUAL_USE, 0)
    return cost + GATE_USE_COST * use if floor.cells[cell].gate != NONE else cost


@inlined
def place_of(floor: WalkFloor, cell: int) -> int:
    """A cell's place in the lap that people are in: the middle one."""
    return floor.laps // 2 * len(floor.cells) + cell


@inlined
def _cell_of(floor: WalkFloor, place: int) -> int:
    return place if floor.laps == 1 else place % len(floor.cells)


@inlined
def gate_at(floor: WalkFloor, place: int) -> int:
    """The gate in which a place lies, or NONE."""
    return NONE if place == NONE else floor.cells[_cell_of(floor, place)].gate


@inlined
def place_after(floor: WalkFloor, place: int, move: int) -> int:
    """Where a move leads, or NONE. Round the end of a ring, it leads into the next lap or the one before."""
    if floor.laps == 1:
        return floor.cells[place].neighbour[move]
    lap, cell = divmod(place, len(floor.cells))
    target = floor.cells[cell].neighbour[move]
    if not 0 <= floor.cells[cell].x + DX[move] < floor.length:
        lap += DX[move]
    return lap * len(floor.cells) + target if target != NONE and 0 <= lap < floor.laps else NONE


@inlined
def gain(floor: WalkFloor, state: WalkState, person: Record, move: int) -> float:
    """How much nearer a move brings a person. Minus infinity or NaN where it leads nowhere."""
    place = place_of(floor, person.cell)
    target = place_after(floor, place, move)
    if target == NONE:
        return -np.inf
    here, there = state.routes[person.goal, place], state.routes[person.goal, target]
    beyond, next_gate = there.distance, gate_at(floor, target)
    enters = next_gate != NONE and next_gate != floor.cells[person.cell].gate
    if enters:
        beyond += state.tolls[person.goal, next_gate].cells
    via = target if enters else there.via
    if floor.goals[person.goal].nearest and gate_at(floor, via) != gate_at(floor, here.via):
        return -np.inf
    return here.distance - beyond


@inlined
def note_use(floor: WalkFloor, state: WalkState, person: Record, cell: int) -> None:
    """Add the time for which a person's passing takes up a cell to its use."""
    state.spots[cell].use += (floor.time_gap + 1 / person.speed) / MEMORY_S


@inlined
def note_standing(floor: WalkFloor, state: WalkState, person: Record) -> None:
    """Add the part of this step in which a person stood to their cell's queueing."""
    stood = floor.step_duration
    if person.move != NONE:
        stood = min(max(state.totals[0].now - person.arrives, 0), stood)
    state.spots[person.cell].queueing += stood / MEMORY_S
