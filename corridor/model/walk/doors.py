"""What doors do to those who pass: they close, limit the flow, and count."""

import numpy as np

from corridor.model.jit import inlined
from corridor.model.walk.records import DLANE, DX, LENGTH, NONE, Record, WalkFloor, WalkState

LONGEST_PAUSE_S = 3.0
"""A longer pause between two people adds only this much to a door's time in use, or two of its headways."""


@inlined
def earliest_entry(floor: WalkFloor, state: WalkState, person: Record, move: int, start: float) -> float:
    """Put off a move until `max_flow` lets it into a door; for ever if the door closes before it ends."""
    origin = floor.cells[person.cell]
    target = floor.cells[origin.neighbour[move]]
    if target.gate == NONE:
        return start
    enters = target.gate != origin.gate
    if enters:
        start = max(start, state.traffic[target.gate].free)
    too_late = start + LENGTH[move] / person.speed > floor.gates[target.gate].closes_at
    return np.inf if too_late and (enters or target.exit != NONE) else start


@inlined
def note_move(floor: WalkFloor, state: WalkState, person: Record) -> None:
    """Note a move out of a door or into one, as it begins."""
    origin = floor.cells[person.cell]
    target = origin.neighbour[person.move]
    if origin.gate == floor.cells[target].gate:
        return
    if is_door(floor, origin.gate):
        side = _side(floor.gates[origin.gate], origin.x + DX[person.move], origin.lane + DLANE[person.move])
        _note_leaving(floor, state, person, origin.gate, side)
    note_entering(floor, state, person, target)


@inlined
def note_entering(floor: WalkFloor, state: WalkState, person: Record, cell: int) -> None:
    """If a cell is a door's, note when and from which side a person steps into it, and start its headway."""
    target = floor.cells[cell]
    if is_door(floor, target.gate):
        gate = floor.gates[target.gate]
        person.entered_at = person.arrives
        person.entered_from = _side(gate, target.x - DX[person.move], target.lane - DLANE[person.move])
        if gate.least_headway:
            state.traffic[target.gate].free = person.began + gate.least_headway


@inlined
def note_exit(floor: WalkFloor, state: WalkState, person: Record) -> None:
    """Count someone whose move into an exit has ended."""
    gate = floor.cells[floor.cells[person.cell].neighbour[person.move]].gate
    if is_door(floor, gate):
        _count(floor, state, gate, person.arrives)


@inlined
def is_door(floor: WalkFloor, gate: int) -> bool:
    return 0 <= gate < floor.doors


@inlined
def _side(gate: Record, x: int, lane: int) -> int:
    """The side of an inner door on which a cell lies: 1 or -1. It is 0 for every cell at an exit."""
    return int(np.sign((x - gate.x) * gate.through_x + (lane - gate.lane) * gate.through_lane))


@inlined
def _note_leaving(floor: WalkFloor, state: WalkState, person: Record, door: int, side: int) -> None:
    """Count someone who leaves a door on its far side. Coming straight back cancels their passage."""
    if side == 0 or side == person.entered_from:
        return
    if door == person.last_door and side == -person.left_to:
        state.traffic[door].people -= 1
        person.last_door = NONE
    else:
        _count(floor, state, door, person.entered_at)
        person.last_door, person.left_to = door, side


@inlined
def _count(floor: WalkFloor, state: WalkState, door: int, time: float) -> None:
    """Add one person to a door's traffic. The first keeps it busy for one headway."""
    traffic, headway = state.traffic[door], floor.gates[door].headway
    time = min(time, floor.gates[door].closes_at)  # someone oncoming may have slowed the last move
    pause = max(time - traffic.last, 0) if traffic.busy else headway
    traffic.busy += min(pause, max(LONGEST_PAUSE_S, 2 * headway))
    traffic.last = max(traffic.last, time)
    traffic.people += 1
