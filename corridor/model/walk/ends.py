"""Open ends: who arrives, where they come in, and when an end lets no one out."""

import numpy as np

from corridor.model.jit import inlined
from corridor.model.walk.counterflow import CROWDED, fullness, oncoming
from corridor.model.walk.doors import note_entering
from corridor.model.walk.people import add_person, draw
from corridor.model.walk.records import DX, NONE, RIGHT, WalkFloor, WalkState

INSIST_S = 4.0
"""How often a full queue outside enters against a stream, which could otherwise hold every lane for good."""


@inlined
def _cell_at(floor: WalkFloor, x: int, lane: int) -> int:
    return (lane + 1) * (floor.length + 2) + x + 1


@inlined
def _entrance(floor: WalkFloor, entry: int, lane: int) -> int:
    """The first cell of a lane for those who come in by a move; NONE if it is wall or an exit."""
    cell = _cell_at(floor, 0 if entry == RIGHT else floor.length - 1, lane)
    return cell if floor.cells[cell].can_stand else NONE


@inlined
def limit_outflow(floor: WalkFloor, state: WalkState) -> None:
    """Shut each lane's ends for this step, except with the chance `outflow`."""
    for lane in range(floor.width):
        for x in (-1, floor.length):
            if draw(state) >= floor.outflow:
                spot = state.spots[_cell_at(floor, x, lane)]
                spot.free = max(spot.free, state.totals[0].now)


@inlined
def arrive(floor: WalkFloor, state: WalkState) -> None:
    """In each lane someone arrives with the chance `inflow`. One row of each group can wait outside."""
    for lane in range(floor.width):
        if draw(state) < floor.inflow:
            group, share = 0, draw(state)
            while share >= floor.groups[group].share_so_far:
                group += 1
            if _entrance(floor, floor.groups[group].entry, lane) != NONE:
                state.outside[group] = min(state.outside[group] + 1, floor.width + 2)


@inlined
def let_in(floor: WalkFloor, state: WalkState) -> None:
    """Those who wait outside enter while there is room. The groups take turns to be first.

    No one joins a crowded counterflow, which would otherwise fill every cell and all but stop.
    """
    if len(floor.goals) > 1 and fullness(floor, state) > CROWDED:
        return
    totals, groups = state.totals[0], len(floor.groups)
    first = int(draw(state) * groups)
    for turn in range(first, first + groups):
        group = turn % groups
        entry = floor.groups[group].entry
        while state.outside[group] and totals.rows < len(state.people):
            cell = _best_entrance(floor, state, group)
            if cell == NONE:
                break
            start = _entry_time(floor, state, cell)
            person = add_person(floor, state, group, cell)
            person.move = person.heading = entry
            person.began = start
            person.ready = person.arrives = start + 1 / person.speed
            note_entering(floor, state, person, cell)
            person.off_x, person.pace = -DX[entry], person.speed * floor.step_duration
            state.crossings[0 if entry == RIGHT else floor.length] += 1
            state.outside[group] -= 1


@inlined
def _entry_time(floor: WalkFloor, state: WalkState, cell: int) -> float:
    """When an arrival can step into a first cell, which may be a door's. Infinite if they cannot."""
    gate, start = floor.cells[cell].gate, max(state.totals[0].step_start, state.spots[cell].free)
    if gate != NONE:
        start = max(start, state.traffic[gate].free)
    is_closed = gate != NONE and floor.gates[gate].closes_at <= start
    return np.inf if is_closed or state.spots[cell].occupant != NONE else start


@inlined
def _best_entrance(floor: WalkFloor, state: WalkState, group: int) -> int:
    """A first cell that is free in this step, at random among those with no one oncoming; or NONE."""
    kind, chosen, least = floor.groups[group], NONE, np.inf
    insists = state.outside[group] > floor.width and draw(state) < floor.step_duration / INSIST_S
    for lane in range(floor.width):
        cell = _entrance(floor, kind.entry, lane)
        if cell == NONE or _entry_time(floor, state, cell) >= state.totals[0].now:
            continue
        loss = draw(state)
        if loss < least and (insists or not oncoming(floor, state, cell, kind.goal, kind.entry)):
            chosen, least = cell, loss
    return chosen
