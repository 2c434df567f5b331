"""What people do about those who come the other way: keep clear, keep right, slow down, squeeze past."""

from corridor.model.jit import inlined
from corridor.model.walk.records import DLANE, DX, NONE, Record, WalkFloor, WalkState
from corridor.model.walk.routes import gain

SIGHT = 16
"""How many cells ahead people look for someone oncoming."""
AVOIDANCE_S = 1.0
"""The time that people give up to avoid someone oncoming who is right ahead."""
KEEP_RIGHT_S = 0.5
"""The time that they give up to do so on the right."""
BRUSH_S = 0.15
"""How much longer a move takes for each oncoming person beside it."""
CROWDED = 0.45
"""The share of the floor's cells from which counterflow is short of room."""
SHORTEST_PATIENCE_S, CROWDED_PATIENCE_S, LONGEST_PATIENCE_S = 0.6, 4.3, 30.0


@inlined
def alignment(first: int, second: int) -> int:
    """The scalar product of two moves: above 0 if they go the same way, and below 0 if they are opposed."""
    return DX[first] * DX[second] + DLANE[first] * DLANE[second]


@inlined
def _holds_oncoming(state: WalkState, cell: int, goal: int, heading: int) -> bool:
    if cell == NONE or state.spots[cell].occupant == NONE:
        return False
    other = state.people[state.spots[cell].occupant]
    return other.goal != goal and other.heading != NONE and alignment(heading, other.heading) < 0


@inlined
def oncoming(floor: WalkFloor, state: WalkState, cell: int, goal: int, heading: int) -> float:
    """The seconds worth losing to avoid the line ahead of a cell: more for more people, and nearer ones."""
    total = 0.0
    for ahead in range(SIGHT):
        cell = floor.cells[cell].neighbour[heading]
        if cell == NONE:
            break
        if _holds_oncoming(state, cell, goal, heading):
            total += AVOIDANCE_S * (1 - ahead / SIGHT)
    return total


@inlined
def brushing(floor: WalkFloor, state: WalkState, person: Record) -> float:
    """The seconds that oncoming neighbours add to a move."""
    total = 0.0
    for move in range(8):
        if _holds_oncoming(state, floor.cells[person.cell].neighbour[move], person.goal, person.heading):
            total += BRUSH_S
    return total


@inlined
def patience(floor: WalkFloor, state: WalkState) -> float:
    """How long two people stand before they squeeze past each other: longer on a fuller floor.

    A swap needs no vacant cell, so at a fixed rate dense counterflow would outrun one-way flow.
    """
    full = fullness(floor, state)
    crowding = max(full - CROWDED, 0) / (1 - full)
    return min(SHORTEST_PATIENCE_S + CROWDED_PATIENCE_S * crowding, LONGEST_PATIENCE_S)


@inlined
def fullness(floor: WalkFloor, state: WalkState) -> float:
    """The share of the floor's free cells that are taken."""
    return state.totals[0].count / floor.free_cells


@inlined
def move_to_swap(floor: WalkFloor, state: WalkState, person: Record, standing_since: float) -> int:
    """A straight move onwards into the cell of someone who stands in the way, or NONE."""
    for move in range(0, 8, 2):
        if not gain(floor, state, person, move) > 1e-9:
            continue
        row = state.spots[floor.cells[person.cell].neighbour[move]].occupant
        if row == NONE:
            continue
        other = state.people[row]
        opposed = other.heading == NONE or alignment(move, other.heading) <= 0
        if opposed and other.goal != person.goal and other.exit == NONE and other.arrives < standing_since:
            return move
    return NONE
