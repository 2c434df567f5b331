"""Counts for measurements, and places for pictures. None of them acts back on the run."""

import math

from corridor.model.jit import inlined
from corridor.model.walk.counterflow import alignment
from corridor.model.walk.records import DLANE, DX, LENGTH, NONE, Record, WalkFloor, WalkState

PACE_MEMORY_S = 1.5
"""The time over which the speed that colours a person is averaged."""
SWAP_CURVE, CORNER_CURVE = 0.45, 0.3
"""How far people are drawn aside as they pass each other, and a wall's corner. Both stay within the cell."""


@inlined
def count_move(floor: WalkFloor, state: WalkState, person: Record, move: int) -> None:
    """Count a move along the corridor, or along the heading of someone who makes for an exit."""
    cell, direction = floor.cells[person.cell], floor.goals[person.goal].direction
    onward = DX[move] * direction if direction else abs(DX[move])
    edge = cell.x + (DX[move] > 0)
    state.crossings[edge] += onward
    if floor.laps > 1 and edge in (0, floor.length):  # a ring's two ends are one line
        state.crossings[floor.length - edge] += onward
    heading = person.heading
    if direction:
        state.lane_moved[cell.lane] += onward
    elif heading != NONE:
        state.lane_moved[cell.lane] += alignment(move, heading) / LENGTH[heading]


@inlined
def curve_round_corner(floor: WalkFloor, cell: int, move: int) -> float:
    """How far to the right a move is drawn, to clear the corner of a wall. Negative is to the left."""
    around = floor.cells[cell].neighbour
    if move % 2 and around[move - 1] == NONE:
        return CORNER_CURVE
    if move % 2 and around[(move + 1) % 8] == NONE:
        return -CORNER_CURVE
    return 0.0


@inlined
def update_picture(floor: WalkFloor, person: Record, now: float) -> None:
    """Draw a person as far along their move as its time has run."""
    if person.move == NONE:
        return
    done = min((now - person.began) / (person.arrives - person.began), 1)
    along = done if person.exit != NONE else done - 1
    off_x, off_lane = along * DX[person.move], along * DLANE[person.move]
    person.dx, person.dlane = off_x - person.off_x, off_lane - person.off_lane
    person.off_x, person.off_lane = off_x, off_lane
    walked = math.sqrt(person.dx**2 + person.dlane**2)
    person.pace += (walked - person.pace) * min(floor.step_duration / PACE_MEMORY_S, 1)
    if person.curve or person.aside_x or person.aside_lane:
        # Bend the drawn path into half an ellipse, on which two who swap stay a body's width apart.
        right = (person.move + 2) % 8
        aside = person.curve * 2 * math.sqrt(max(done * (1 - done), 0)) / LENGTH[right]
        aside_x, aside_lane = aside * DX[right], aside * DLANE[right]
        person.dx += aside_x - person.aside_x
        person.dlane += aside_lane - person.aside_lane
        person.aside_x, person.aside_lane = aside_x, aside_lane
