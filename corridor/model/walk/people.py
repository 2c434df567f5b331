"""Random draws, and how people come to be on the floor."""

import math

import numpy as np
from numpy.typing import NDArray

from corridor.model.draws import WALK, stream, uniform
from corridor.model.jit import inlined, kernel
from corridor.model.walk.records import NONE, Record, WalkFloor, WalkState
from corridor.scenario.parts import SPREADS_CUT


@inlined
def begin_draws(state: WalkState, seed: int, step: int) -> None:
    """Start the stream of random numbers that belongs to a step."""
    totals = state.totals[0]
    totals.key[0], totals.key[1] = stream(seed, WALK, step)
    totals.draws = 0


@inlined
def draw(state: WalkState) -> float:
    """Draw this step's next number in [0, 1)."""
    totals = state.totals[0]
    totals.draws += 1
    return uniform((totals.key[0], totals.key[1]), totals.draws)


@inlined
def shuffle_rows(state: WalkState, order: NDArray[np.int64]) -> None:
    """Fill the front of `order` with everyone's row, by Fisher and Yates's shuffle."""
    for row in range(state.totals[0].rows):
        place = int(draw(state) * (row + 1))
        order[row] = order[place]
        order[place] = row


@inlined
def _cut_normal(state: WalkState) -> float:
    """Draw from the standard normal distribution, cut off at ±`SPREADS_CUT`."""
    while True:
        z = SPREADS_CUT * (2 * draw(state) - 1)
        if draw(state) < math.exp(-z * z / 2):
            return z


@inlined
def add_person(floor: WalkFloor, state: WalkState, group: int, cell: int) -> Record:
    """Put a new person into a cell, with a speed of their own."""
    totals, kind = state.totals[0], floor.groups[group]
    person = state.people[totals.rows]
    person.id, person.group, person.goal = totals.next_id, group, kind.goal
    person.speed = kind.speed + kind.spread * _cut_normal(state)
    person.cell, person.exit, person.gone = cell, NONE, False
    person.move, person.heading = NONE, NONE
    person.last_door, person.entered_from, person.entered_at = NONE, 0, totals.step_start
    person.off_x = person.off_lane = person.dx = person.dlane = person.pace = 0
    person.curve = person.aside_x = person.aside_lane = 0
    state.spots[cell].occupant = totals.rows
    totals.rows += 1
    totals.count += 1
    totals.next_id += 1
    return person


@kernel
def populate(
    floor: WalkFloor, state: WalkState, cells: NDArray[np.int64], groups: NDArray[np.int64], seed: int
) -> None:
    """Put the people of step 0 into their cells, and draw their pre-movement times."""
    begin_draws(state, seed, -1)
    for row in range(len(cells)):
        person, kind = add_person(floor, state, groups[row], cells[row]), floor.groups[groups[row]]
        person.ready = person.arrives = kind.earliest + (kind.latest - kind.earliest) * draw(state)


@inlined
def drop_the_gone(state: WalkState) -> None:
    """Close up the rows of those who left in the step before."""
    totals = state.totals[0]
    if totals.rows == totals.count:
        return
    kept = 0
    for row in range(totals.rows):
        if not state.people[row].gone:
            state.people[kept] = state.people[row]
            state.spots[state.people[kept].cell].occupant = kept
            kept += 1
    totals.rows = kept
