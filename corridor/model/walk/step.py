"""One step of the walk rule.

Every move takes time, and a vacated cell stays reserved for the time gap. In a fresh random order,
each person makes as many moves as can begin before the step ends.
"""

import numpy as np

from corridor.model.jit import inlined, kernel
from corridor.model.walk.choice import best_move, is_hemmed_in, look_ahead
from corridor.model.walk.counterflow import brushing, move_to_swap, patience
from corridor.model.walk.doors import earliest_entry, is_door, note_exit, note_move
from corridor.model.walk.ends import arrive, let_in, limit_outflow
from corridor.model.walk.people import begin_draws, drop_the_gone, shuffle_rows
from corridor.model.walk.records import DLANE, DX, LENGTH, NONE, Record, WalkFloor, WalkState
from corridor.model.walk.routes import note_standing, note_use
from corridor.model.walk.tallies import SWAP_CURVE, count_move, curve_round_corner, update_picture
from corridor.model.walk.tolls import update_routes

GATE_PATIENCE = 1.3
"""In a door or a gap, people stand for this many time gaps before they squeeze past each other."""


@kernel
def advance(floor: WalkFloor, state: WalkState, seed: int, first: int, steps: int) -> None:
    """Take `steps` steps, from step number `first` on."""
    totals, order = state.totals[0], np.empty(len(state.people), np.int64)
    for step in range(first, first + steps):
        totals.step_start, totals.now = step * floor.step_duration, (step + 1) * floor.step_duration
        if floor.has_routes:
            update_routes(floor, state, step)
        begin_draws(state, seed, step)
        drop_the_gone(state)
        if floor.outflow < 1:
            limit_outflow(floor, state)
        present = totals.rows
        totals.turns += present
        for row in range(present):
            cell = floor.cells[state.people[row].cell]
            state.visits[cell.lane, cell.x] += 1
        shuffle_rows(state, order)
        for turn in range(present):
            _take_turn(floor, state, state.people[order[turn]])
        if floor.inflow:
            arrive(floor, state)
            let_in(floor, state)
        for row in range(totals.rows):
            note_standing(floor, state, state.people[row])
            update_picture(floor, state.people[row], totals.now)


@inlined
def _take_turn(floor: WalkFloor, state: WalkState, person: Record) -> None:
    """Let one person make every move that can begin in this step."""
    totals = state.totals[0]
    person.ready = max(person.ready, totals.step_start)
    while person.ready < totals.now:
        if person.exit != NONE:
            _leave(floor, state, person)
            return
        two_way = len(floor.goals) > 1
        if not two_way and is_hemmed_in(floor, state, person):  # as most in a queue are
            return
        slope = look_ahead(floor, state, person)
        if not slope:
            return
        move = best_move(floor, state, person, slope)
        if move == NONE:
            if two_way:
                _try_to_swap(floor, state, person)
            return
        start = max(person.ready, state.spots[floor.cells[person.cell].neighbour[move]].free)
        start = earliest_entry(floor, state, person, move, start)
        if start >= totals.now:
            return
        _walk(floor, state, person, move, start)


@inlined
def _walk(floor: WalkFloor, state: WalkState, person: Record, move: int, start: float) -> None:
    """Begin a move into a vacant cell, and reserve the cell left behind."""
    origin, target = person.cell, floor.cells[person.cell].neighbour[move]
    delay = brushing(floor, state, person) if len(floor.goals) > 1 else 0.0
    _begin_move(floor, state, person, move, start)
    person.curve = curve_round_corner(floor, origin, move)
    person.arrives += delay
    person.ready = person.arrives
    state.spots[origin].free = start + _time_gap(floor, person, origin)
    note_use(floor, state, person, origin)
    if floor.cells[target].exit == NONE:
        state.spots[target].occupant, state.spots[origin].occupant = state.spots[origin].occupant, NONE
    else:  # they keep their last cell until they are out, and walk on from the exit at once
        person.exit = floor.cells[target].exit
        if is_door(floor, floor.cells[target].gate):
            note_use(floor, state, person, target)
        state.spots[target].free = person.arrives + _time_gap(floor, person, target)


@inlined
def _time_gap(floor: WalkFloor, person: Record, cell: int) -> float:
    """How long a vacated cell stays reserved. Longer in a door, whose cells are wider than it really is."""
    period = floor.time_gap + 1 / person.speed
    return floor.time_gap + (floor.cells[cell].stretch - 1) * period


@inlined
def _try_to_swap(floor: WalkFloor, state: WalkState, person: Record) -> None:
    """Change places with someone who has another goal, once both have stood for long enough."""
    wait = patience(floor, state)
    standing_since = state.totals[0].now - wait
    move = move_to_swap(floor, state, person, standing_since) if person.arrives < standing_since else NONE
    if move == NONE:
        return
    here, there = state.spots[person.cell], state.spots[floor.cells[person.cell].neighbour[move]]
    other, back = state.people[there.occupant], (move + 4) % 8
    start = max(person.ready, max(person.arrives, other.arrives) + wait)
    if floor.has_routes:
        start = _earliest_swap(floor, state, person, move, start)
        start = _earliest_swap(floor, state, other, back, start)
        if start >= state.totals[0].now:
            return
    here.occupant, there.occupant = there.occupant, here.occupant
    for walker, its_move in ((person, move), (other, back)):
        _begin_move(floor, state, walker, its_move, start)
        walker.curve = SWAP_CURVE


@inlined
def _earliest_swap(floor: WalkFloor, state: WalkState, person: Record, move: int, start: float) -> float:
    """Put off a swap as far as gates demand, so that two ways through one are no quicker than one way."""
    if floor.cells[person.cell].gate != NONE:
        start = max(start, person.arrives + GATE_PATIENCE * _time_gap(floor, person, person.cell))
    return earliest_entry(floor, state, person, move, start)


@inlined
def _begin_move(floor: WalkFloor, state: WalkState, person: Record, move: int, start: float) -> None:
    """Set the times of a move, count it, and give the person their new cell, unless that is an exit."""
    person.move, person.began = move, start
    person.ready = person.arrives = start + LENGTH[move] / person.speed
    count_move(floor, state, person, move)
    note_move(floor, state, person)
    target = floor.cells[person.cell].neighbour[move]
    if floor.cells[target].exit == NONE:
        person.cell = target
        person.off_x -= DX[move]  # they are still drawn where they were
        person.off_lane -= DLANE[move]


@inlined
def _leave(floor: WalkFloor, state: WalkState, person: Record) -> None:
    """Take someone off the floor, once their move into an exit has ended."""
    note_exit(floor, state, person)
    totals = state.totals[0]
    person.gone = True
    state.spots[person.cell].occupant = NONE
    state.exit_use[person.exit] += 1
    totals.count -= 1
    totals.last_exit = max(totals.last_exit, person.ready)
