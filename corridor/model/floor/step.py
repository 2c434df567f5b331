"""One step of the floor model: shuffle those who hop, give each their turn, and let newcomers in."""

import numpy as np
from numba import int64, uint32, uint64
from numpy.typing import NDArray

from corridor.model.draws import FLOOR, Key, stream, uniform, word
from corridor.model.floor.records import CERTAIN, FREE, Floor, FloorState, Move, Record, Walker
from corridor.model.floor.turn import choose_move, has_moved
from corridor.model.jit import inlined, inner, kernel


@kernel
def advance(floor: Floor, state: FloorState, seed: int, time: int, steps: int) -> None:
    """Take the steps after `time`. `state.people` must have spare rows for all who may enter."""
    order = np.empty(len(state.people), np.uint32)
    exit_open = np.empty((len(floor.directions), floor.width), np.bool_)
    for step in range(time, time + steps):
        key = stream(seed, FLOOR, 2 * step)
        if state.totals.inside < state.totals.rows:
            _drop_those_who_left(floor, state)
        _begin_step(state)
        if floor.outflow < 1:
            _draw_open_exits(floor, key, state.totals.rows, exit_open)
        hoppers = _shuffle_hoppers(floor, state, key, order[: state.totals.rows])
        _take_turns(floor, state, key, order[:hoppers], exit_open)
        if floor.inflow:
            _admit(floor, state, stream(seed, FLOOR, 2 * step + 1))


@inner
def _take_turns(
    floor: Floor, state: FloorState, key: Key, order: NDArray, exit_open: NDArray[np.bool_]
) -> None:
    """Let each person in `order` choose a move and make it."""
    for row in order:
        if floor.two_way and has_moved(state.people[row]):  # a swap was their move
            continue
        walker = _draw_walker(floor, state, key, row)
        move = _stop_at_closed_exit(floor, walker, choose_move(floor, state, walker), exit_open)
        if move.forward or move.aside:
            _make_move(floor, state, row, move)


@inner
def _drop_those_who_left(floor: Floor, state: FloorState) -> None:
    """Remove the rows of those beyond the ends, and renumber the cells of the others."""
    totals, kept = state.totals, 0
    for person in state.people[: totals.rows]:
        if 0 <= person.x < floor.length:
            state.people[kept] = person
            state.cells[person.lane, person.x] = kept
            kept += 1
    totals.rows = kept


@inner
def _begin_step(state: FloorState) -> None:
    """Add the people inside to the totals, and forget their last moves."""
    state.totals.person_steps += state.totals.inside
    state.totals.occupied_steps += state.totals.inside > 0
    for person in state.people[: state.totals.rows]:
        person.dx = person.dlane = 0
        state.visits[person.lane, person.x] += 1


# With n people, a step's draws are numbered: n for their turns, n for their swaps, then the lanes' exits.
# The lower half of a turn's draw decides what they do, and the upper half their place in the order.


@inlined
def _lower_half(draw: np.uint64) -> int:
    return int64(draw % uint64(CERTAIN))


@inner
def _shuffle_hoppers(floor: Floor, state: FloorState, key: Key, order: NDArray[np.uint32]) -> int:
    """Put the rows of those who hop into `order`, shuffled by Fisher–Yates. Returns how many."""
    hoppers = 0
    for row in range(len(order)):
        order[hoppers] = row
        hoppers += _lower_half(word(key, row)) < floor.groups[state.people[row].group].hop_chance
    for last, row in enumerate(order[:hoppers]):
        upper_half = int64(word(key, row) // uint64(CERTAIN))
        place = upper_half * (last + 1) // CERTAIN
        order[last], order[place] = order[place], row
    return hoppers


@inlined
def _draw_walker(floor: Floor, state: FloorState, key: Key, row: int) -> Walker:
    """Gather what the person in `row` needs for their turn, with its random draws."""
    person = state.people[row]
    group = floor.groups[person.group]
    draw = _lower_half(word(key, row))
    return Walker(
        x=uint32(person.x),
        lane=person.lane,
        direction=group.direction,
        v_max=group.v_max,
        sight=group.sight,
        layer=group.layer,
        first_side=group.direction if draw & 1 else -group.direction,  # two of its bits serve as coins
        may_change_lane=draw < group.lane_change_chance,
        may_swap=floor.two_way and draw & 4 != 0,
        swap_draw=_lower_half(word(key, state.totals.rows + row)),
    )


@inner
def _draw_open_exits(floor: Floor, key: Key, rows: int, exit_open: NDArray[np.bool_]) -> None:
    """Draw which lanes' exits are open in this step: up the right end, then down the left."""
    for layer, direction in enumerate(floor.directions):
        for lane in range(floor.width):
            number = lane if direction > 0 else 2 * floor.width - 1 - lane
            exit_open[layer, lane] = uniform(key, 2 * rows + number) < floor.outflow


@inlined
def _stop_at_closed_exit(floor: Floor, walker: Walker, move: Move, exit_open: NDArray[np.bool_]) -> Move:
    """Cut a move short at a closed exit. With `outflow` below 1, an open one lets one through."""
    room = _cells_to_end(floor, walker.x, walker.direction)
    if floor.periodic or floor.outflow == 1 or move.forward <= room:
        return move
    was_open = exit_open[walker.layer, walker.lane]
    exit_open[walker.layer, walker.lane] = False
    return move if was_open else Move(room, 0)


@inlined
def _make_move(floor: Floor, state: FloorState, row: int, move: Move) -> None:
    """Move the person in `row`: to a free cell, out of the corridor, or in a swap."""
    person = state.people[row]
    lane, x = person.lane, uint32(person.x)
    state.cells[lane, x] = FREE
    _displace(floor, state, person, move)
    if not 0 <= person.x < floor.length:
        state.totals.inside -= 1
        state.exit_use[floor.groups[person.group].layer] += 1
        return
    partner = state.cells[person.lane, person.x]
    state.cells[person.lane, person.x] = row
    if partner != FREE:
        _displace(floor, state, state.people[partner], Move(move.forward, -move.aside))
        state.cells[lane, x] = partner


@inlined
def _displace(floor: Floor, state: FloorState, person: Record, move: Move) -> None:
    """Give a person their new place, and count the cells that they walk inside the corridor."""
    dx = move.forward * person.direction
    x, walked = person.x + dx, move.forward
    if not 0 <= x < floor.length:
        if floor.periodic:
            x %= floor.length
            state.totals.left_end_crossings += 1 if move.forward > 0 else -1
        else:
            walked = _cells_to_end(floor, person.x, person.direction) + 1
            state.totals.left_end_crossings += x < 0
    state.lane_moved[person.lane] += walked
    person.x, person.lane, person.dx, person.dlane = x, person.lane + move.aside, dx, move.aside


@inlined
def _cells_to_end(floor: Floor, x: int, direction: int) -> int:
    return floor.length - 1 - x if direction > 0 else x


@inner
def _admit(floor: Floor, state: FloorState, key: Key) -> None:
    """Let people in, at most one per lane. One draw decides both whether someone comes, and their group."""
    totals = state.totals
    for lane in range(floor.width):
        draw = uniform(key, lane)
        if draw >= floor.inflow:
            continue
        group = 0
        while floor.groups[group].share_so_far <= draw / floor.inflow:
            group += 1
        direction = floor.groups[group].direction
        x = 0 if direction > 0 else floor.length - 1
        if state.cells[lane, x] != FREE:
            continue
        person = state.people[totals.rows]
        person.id, person.group, person.direction = totals.next_id, group, direction
        person.x, person.lane, person.dx, person.dlane = x, lane, direction, 0
        state.cells[lane, x] = totals.rows
        totals.left_end_crossings += direction > 0
        totals.rows += 1
        totals.inside += 1
        totals.next_id += 1
