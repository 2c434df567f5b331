"""Open ends: who arrives, where they come in, and when an end lets no one out."""

import numpy as np

from corridor.model.jit import inlined
from corridor.model.walk.counterflow import CROWDED, fullness, oncoming
from corridor.model.walk.people import add_person, draw
from corridor.model.walk.records import DX, NONE, RIGHT, Counts, Crowd, Floor

INSIST_S = 4.0
"""How often a full queue outside enters against a stream, which could otherwise hold every lane for good."""


@inlined
def _cell_at(floor: Floor, x: int, lane: int) -> int:
    return (lane + 1) * (floor.length + 2) + x + 1


@inlined
def _entrance(floor: Floor, entry: int, lane: int) -> int:
    """The first cell of a lane for those who come in by a move; NONE if it is wall."""
    return floor.cells[_cell_at(floor, -1 if entry == RIGHT else floor.length, lane)].neighbour[entry]


@inlined
def limit_outflow(floor: Floor, crowd: Crowd) -> None:
    """Shut each lane's ends for this step, except with the chance `outflow`."""
    for lane in range(floor.width):
        for x in (-1, floor.length):
            if draw(crowd) >= floor.outflow:
                spot = crowd.spots[_cell_at(floor, x, lane)]
                spot.free = max(spot.free, crowd.totals[0].now)


@inlined
def arrive(floor: Floor, crowd: Crowd) -> None:
    """In each lane someone arrives with the chance `inflow`. One row of each group can wait outside."""
    for lane in range(floor.width):
        if draw(crowd) < floor.inflow:
            group, share = 0, draw(crowd)
            while share >= floor.groups[group].share_so_far:
                group += 1
            if _entrance(floor, floor.groups[group].entry, lane) != NONE:
                crowd.outside[group] = min(crowd.outside[group] + 1, floor.width + 2)


@inlined
def let_in(floor: Floor, crowd: Crowd, counts: Counts) -> None:
    """Those who wait outside enter while there is room. The groups take turns to be first.

    No one joins a crowded counterflow, which would otherwise fill every cell and all but stop.
    """
    if len(floor.directions) > 1 and fullness(floor, crowd) > CROWDED:
        return
    totals, groups = crowd.totals[0], len(floor.groups)
    first = int(draw(crowd) * groups)
    for turn in range(first, first + groups):
        group = turn % groups
        entry = floor.groups[group].entry
        while crowd.outside[group] and totals.rows < len(crowd.people):
            cell = _best_entrance(floor, crowd, group)
            if cell == NONE:
                break
            person = add_person(floor, crowd, group, cell)
            person.move = person.heading = entry
            person.began = max(totals.step_start, crowd.spots[cell].free)
            person.ready = person.arrives = person.began + 1 / person.speed
            person.off_x, person.pace = -DX[entry], person.speed * floor.step_duration
            counts.crossings[0 if entry == RIGHT else floor.length] += 1
            crowd.outside[group] -= 1
            totals.entered += 1


@inlined
def _best_entrance(floor: Floor, crowd: Crowd, group: int) -> int:
    """A first cell that is free in this step, at random among those with no one oncoming; or NONE."""
    kind, chosen, least = floor.groups[group], NONE, np.inf
    insists = crowd.outside[group] > floor.width and draw(crowd) < floor.step_duration / INSIST_S
    for lane in range(floor.width):
        cell = _entrance(floor, kind.entry, lane)
        if (
            cell == NONE
            or crowd.spots[cell].occupant != NONE
            or crowd.spots[cell].free >= crowd.totals[0].now
        ):
            continue
        loss = draw(crowd)
        if loss < least and (insists or not oncoming(floor, crowd, cell, kind.way, kind.entry)):
            chosen, least = cell, loss
    return chosen
