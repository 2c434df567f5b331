"""Random draws, and how people come to be on the floor."""

import math

import numpy as np
from numpy.typing import NDArray

from corridor.model.draws import WALK, stream, uniform
from corridor.model.jit import inlined, kernel
from corridor.model.walk.records import NONE, Crowd, Floor, Record
from corridor.scenario.parts import SPREADS_CUT


@inlined
def begin_draws(crowd: Crowd, seed: int, step: int) -> None:
    totals = crowd.totals[0]
    totals.key[0], totals.key[1] = stream(seed, WALK, step)
    totals.draws = 0


@inlined
def draw(crowd: Crowd) -> float:
    """This step's next number in [0, 1)."""
    totals = crowd.totals[0]
    totals.draws += 1
    return uniform((totals.key[0], totals.key[1]), totals.draws)


@inlined
def shuffle_rows(crowd: Crowd, order: NDArray[np.int64]) -> None:
    """Fill the front of `order` with everyone's row, by Fisher and Yates's shuffle."""
    for row in range(crowd.totals[0].rows):
        place = int(draw(crowd) * (row + 1))
        order[row] = order[place]
        order[place] = row


@inlined
def _cut_normal(crowd: Crowd) -> float:
    while True:
        z = SPREADS_CUT * (2 * draw(crowd) - 1)
        if draw(crowd) < math.exp(-z * z / 2):
            return z


@inlined
def add_person(floor: Floor, crowd: Crowd, group: int, cell: int) -> Record:
    """A new person with a speed of their own, who stands in a cell."""
    totals, kind = crowd.totals[0], floor.groups[group]
    person = crowd.people[totals.rows]
    person.id, person.group, person.way = totals.next_id, group, kind.way
    person.speed = kind.speed + kind.spread * _cut_normal(crowd)
    person.cell, person.exit, person.gone = cell, NONE, False
    person.move, person.heading = NONE, NONE
    person.off_x = person.off_lane = person.dx = person.dlane = person.pace = 0
    crowd.spots[cell].occupant = totals.rows
    totals.rows += 1
    totals.count += 1
    totals.next_id += 1
    return person


@kernel
def populate(
    floor: Floor, crowd: Crowd, cells: NDArray[np.int64], groups: NDArray[np.int64], seed: int
) -> None:
    begin_draws(crowd, seed, -1)
    for row in range(len(cells)):
        person, kind = add_person(floor, crowd, groups[row], cells[row]), floor.groups[groups[row]]
        person.ready = person.arrives = kind.earliest + (kind.latest - kind.earliest) * draw(crowd)


@inlined
def drop_the_gone(crowd: Crowd) -> None:
    """Close up the rows of those who left in the step before."""
    totals = crowd.totals[0]
    if totals.rows == totals.count:
        return
    kept = 0
    for row in range(totals.rows):
        if not crowd.people[row].gone:
            crowd.people[kept] = crowd.people[row]
            crowd.spots[crowd.people[kept].cell].occupant = kept
            kept += 1
    totals.rows = kept
