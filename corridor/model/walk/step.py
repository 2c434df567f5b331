"""One step of the walk rule.

Every move takes time, and a vacated cell stays reserved for the time gap. In a fresh random order,
each person makes as many moves as can begin before the step ends.
"""

import numpy as np

from corridor.model.jit import inlined, kernel
from corridor.model.walk.choice import best_move, is_hemmed_in, look_ahead
from corridor.model.walk.counterflow import brushing, move_to_swap, patience
from corridor.model.walk.ends import arrive, let_in, limit_outflow
from corridor.model.walk.people import begin_draws, drop_the_gone, shuffle_rows
from corridor.model.walk.records import DLANE, DX, LENGTH, NONE, Counts, Crowd, Floor, Record
from corridor.model.walk.routes import MEMORY_S, REROUTE_S, find_distances, forget_crowding, note_standing
from corridor.model.walk.tallies import count_move, count_visits, update_picture


@kernel
def advance(floor: Floor, crowd: Crowd, counts: Counts, seed: int, first: int, steps: int) -> None:
    totals, order = crowd.totals[0], np.empty(len(crowd.people), np.int64)
    for step in range(first, first + steps):
        totals.step_start, totals.now = step * floor.step_duration, (step + 1) * floor.step_duration
        begin_draws(crowd, seed, step)
        drop_the_gone(crowd)
        if floor.outflow < 1:
            limit_outflow(floor, crowd)
        present = totals.rows
        totals.turns += present
        count_visits(floor, crowd, counts)
        shuffle_rows(crowd, order)
        for turn in range(present):
            _take_turn(floor, crowd, counts, crowd.people[order[turn]])
        if floor.inflow:
            arrive(floor, crowd)
            let_in(floor, crowd, counts)
        for row in range(totals.rows):
            note_standing(floor, crowd, crowd.people[row])
            update_picture(floor, crowd.people[row], totals.now)
        seconds = REROUTE_S * (totals.now // REROUTE_S - totals.step_start // REROUTE_S)
        if seconds and floor.has_routes and totals.count:
            forget_crowding(crowd.spots, seconds)
            find_distances(floor, crowd.spots, crowd.distance)


@inlined
def _take_turn(floor: Floor, crowd: Crowd, counts: Counts, person: Record) -> None:
    totals = crowd.totals[0]
    person.ready = max(person.ready, totals.step_start)
    while person.ready < totals.now:
        if person.exit != NONE:
            _leave(crowd, counts, person)
            return
        two_way = len(floor.directions) > 1
        if not two_way and is_hemmed_in(floor, crowd, person):  # as most in a queue are
            return
        slope = look_ahead(floor, crowd, person)
        if not slope:
            return
        move = best_move(floor, crowd, person, slope)
        if move == NONE:
            if two_way:
                _try_to_swap(floor, crowd, counts, person)
            return
        start = max(person.ready, crowd.spots[floor.cells[person.cell].neighbour[move]].free)
        if start >= totals.now:
            return
        _walk(floor, crowd, counts, person, move, start)


@inlined
def _walk(floor: Floor, crowd: Crowd, counts: Counts, person: Record, move: int, start: float) -> None:
    origin, target = person.cell, floor.cells[person.cell].neighbour[move]
    delay = brushing(floor, crowd, person) if len(floor.directions) > 1 else 0.0
    _begin_move(floor, counts, person, move, start)
    person.arrives += delay
    person.ready = person.arrives
    crowd.spots[origin].free = start + _time_gap(floor, person, origin)
    crowd.spots[origin].use += (floor.time_gap + 1 / person.speed) / MEMORY_S
    if floor.cells[target].exit == NONE:
        crowd.spots[target].occupant, crowd.spots[origin].occupant = crowd.spots[origin].occupant, NONE
        _hold(floor, person, move)
    else:  # they keep their last cell until they are out, and walk on from the exit at once
        person.exit = floor.cells[target].exit
        crowd.spots[target].free = person.arrives + _time_gap(floor, person, target)


@inlined
def _time_gap(floor: Floor, person: Record, cell: int) -> float:
    """A door's cells are together wider than the door, so each takes as much longer per person."""
    period = floor.time_gap + 1 / person.speed
    return floor.time_gap + (floor.cells[cell].stretch - 1) * period


@inlined
def _try_to_swap(floor: Floor, crowd: Crowd, counts: Counts, person: Record) -> None:
    """Change places with someone who goes another way, once both have stood for long enough."""
    wait = patience(floor, crowd)
    standing_since = crowd.totals[0].now - wait
    move = move_to_swap(floor, crowd, person, standing_since) if person.arrives < standing_since else NONE
    if move == NONE:
        return
    here, there = crowd.spots[person.cell], crowd.spots[floor.cells[person.cell].neighbour[move]]
    other = crowd.people[there.occupant]
    start = max(person.ready, max(person.arrives, other.arrives) + wait)
    here.occupant, there.occupant = there.occupant, here.occupant
    for walker, its_move in ((person, move), (other, (move + 4) % 8)):
        _begin_move(floor, counts, walker, its_move, start)
        _hold(floor, walker, its_move)


@inlined
def _begin_move(floor: Floor, counts: Counts, person: Record, move: int, start: float) -> None:
    person.move, person.began = move, start
    person.ready = person.arrives = start + LENGTH[move] / person.speed
    count_move(floor, counts, person, move)


@inlined
def _hold(floor: Floor, person: Record, move: int) -> None:
    """The cell changes at once; the place where the person is drawn does not."""
    person.cell = floor.cells[person.cell].neighbour[move]
    person.off_x -= DX[move]
    person.off_lane -= DLANE[move]


@inlined
def _leave(crowd: Crowd, counts: Counts, person: Record) -> None:
    totals = crowd.totals[0]
    person.gone = True
    crowd.spots[person.cell].occupant = NONE
    counts.exit_use[person.exit] += 1
    totals.count -= 1
    totals.last_exit = max(totals.last_exit, person.ready)
