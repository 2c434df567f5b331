"""Which move a person takes: the one that loses least time."""

import numpy as np

from corridor.model.jit import inlined
from corridor.model.walk.counterflow import KEEP_RIGHT_S, bears_right, oncoming
from corridor.model.walk.people import draw
from corridor.model.walk.records import LENGTH, NONE, Crowd, Floor, Record
from corridor.model.walk.routes import gain

LONGEST_DETOUR = 0.9
"""In cells. Below 1, so every move gains something and no one walks in circles."""
WAIT_WEIGHT = 2.0
"""A wait behind someone slower comes again at the next move, so people overtake to avoid it."""
TURN_S = 0.02
"""The time that people give up to keep their direction."""
_ROUNDING = 1e-6


@inlined
def is_hemmed_in(floor: Floor, crowd: Crowd, person: Record) -> bool:
    """Whether no neighbouring cell can be entered in this step."""
    for move in range(8):
        cell = floor.cells[person.cell].neighbour[move]
        if (
            cell != NONE
            and crowd.spots[cell].occupant == NONE
            and crowd.spots[cell].free < crowd.totals[0].now
        ):
            return False
    return True


@inlined
def look_ahead(floor: Floor, crowd: Crowd, person: Record) -> float:
    """Set the person's heading, and return what it gains per cell walked; 0 if there is no way."""
    best, person.heading = 0.0, NONE
    for move in range(8):
        slope = gain(floor, crowd, person, move) / LENGTH[move]
        if slope > best + _ROUNDING or (slope > max(best - _ROUNDING, 0) and move == person.move):
            best, person.heading = slope, move
    return best


@inlined
def _is_open(floor: Floor, crowd: Crowd, cell: int, move: int) -> bool:
    """Whether a move leads to a vacant cell, and not between two people."""
    around, spots = floor.cells[cell].neighbour, crowd.spots
    if spots[around[move]].occupant != NONE:
        return False
    if move % 2 == 0:
        return True
    return spots[around[move - 1]].occupant == NONE or spots[around[(move + 1) % 8]].occupant == NONE


@inlined
def best_move(floor: Floor, crowd: Crowd, person: Record, slope: float) -> int:
    """The open move with the least wait and detour, or NONE."""
    longest = LONGEST_DETOUR if draw(crowd) < floor.lane_change else _ROUNDING
    two_way = len(floor.directions) > 1
    facing = oncoming(floor, crowd, person.cell, person.way, person.heading) if two_way else 0.0
    chosen, least = NONE, np.inf
    for move in range(8):
        detour = LENGTH[move] - gain(floor, crowd, person, move) / slope
        if not (detour <= longest and _is_open(floor, crowd, person.cell, move)):
            continue
        target = floor.cells[person.cell].neighbour[move]
        loss = WAIT_WEIGHT * max(crowd.spots[target].free - person.ready, 0) + detour / person.speed
        loss += TURN_S * (move != person.move) + _ROUNDING * draw(crowd)
        if two_way:
            loss += oncoming(floor, crowd, target, person.way, person.heading)
            loss -= KEEP_RIGHT_S * (facing > 0 and bears_right(person.heading, move))
        if loss < least:
            chosen, least = move, loss
    return chosen
