"""Which move a person takes: the one that loses least time."""

import numpy as np

from corridor.model.jit import inlined
from corridor.model.walk.counterflow import KEEP_RIGHT_S, oncoming
from corridor.model.walk.people import draw
from corridor.model.walk.records import LENGTH, NONE, Record, WalkFloor, WalkState
from corridor.model.walk.routes import gain

LONGEST_DETOUR = 0.9
"""In cells. Below 1, so every move gains something and no one walks in circles."""
WAIT_WEIGHT = 2.0
"""A wait behind someone slower comes again at the next move, so people overtake to avoid it."""
TURN_S = 0.02
"""The time that people give up to keep their direction."""
GATE_TURN_S = 1.0
"""The time that they give up to leave a gate straight on. A turn there cuts across the next lane."""
_ROUNDING = 1e-6


@inlined
def is_hemmed_in(floor: WalkFloor, state: WalkState, person: Record) -> bool:
    """Whether no neighbouring cell can be entered in this step."""
    for move in range(8):
        cell = floor.cells[person.cell].neighbour[move]
        if cell != NONE and not _is_taken(state, cell) and state.spots[cell].free < state.totals[0].now:
            return False
    return True


@inlined
def look_ahead(floor: WalkFloor, state: WalkState, person: Record) -> float:
    """Set the person's heading, and return what it gains per cell walked; 0 if there is no way."""
    best, person.heading = 0.0, NONE
    for move in range(8):
        slope = gain(floor, state, person, move) / LENGTH[move]
        if slope > best + _ROUNDING or (slope > max(best - _ROUNDING, 0) and move == person.move):
            best, person.heading = slope, move
    return best


@inlined
def _is_open(floor: WalkFloor, state: WalkState, cell: int, move: int) -> bool:
    """Whether a move leads to a vacant cell, and not between two people."""
    around = floor.cells[cell].neighbour
    if _is_taken(state, around[move]):
        return False
    return move % 2 == 0 or not (
        _is_taken(state, around[move - 1]) and _is_taken(state, around[(move + 1) % 8])
    )


@inlined
def _is_taken(state: WalkState, cell: int) -> bool:
    return cell != NONE and state.spots[cell].occupant != NONE


@inlined
def best_move(floor: WalkFloor, state: WalkState, person: Record, slope: float) -> int:
    """The open move with the least wait and detour, or NONE."""
    longest = LONGEST_DETOUR if draw(state) < floor.lane_change else _ROUNDING
    two_way = len(floor.goals) > 1
    facing = oncoming(floor, state, person.cell, person.goal, person.heading) if two_way else 0.0
    chosen, least = NONE, np.inf
    for move in range(8):
        detour = LENGTH[move] - gain(floor, state, person, move) / slope
        if not (detour <= longest and _is_open(floor, state, person.cell, move)):
            continue
        target = floor.cells[person.cell].neighbour[move]
        loss = WAIT_WEIGHT * max(state.spots[target].free - person.ready, 0) + detour / person.speed
        loss += TURN_S * (move != person.move) + _ROUNDING * draw(state)
        if move % 2 and floor.cells[person.cell].gate != NONE:
            loss += GATE_TURN_S
        if two_way:
            loss += oncoming(floor, state, target, person.goal, person.heading)
            loss -= KEEP_RIGHT_S * (facing > 0 and move == (person.heading + 1) % 8)
        if loss < least:
            chosen, least = move, loss
    return chosen
