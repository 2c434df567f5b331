"""The floor model's step: a literal shuffle, and one turn for each person on a grid of cells.

It is fast for three reasons. Whatever does not depend on the order is worked out first, in one pass
through memory, and only those who hop are shuffled. A cell is one byte, so one load and one bit count
measure a gap. And the usual turn, a walk straight on, takes no branch that depends on chance.

Each lane has a margin at both ends: empty if the ends are open, a copy of the other end if periodic.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numpy.typing import NDArray

from corridor.model.draws import FLOOR, Key, stream, uniform, word
from corridor.model.jit import inner, kernel

_SHOWN = [("id", "i8"), ("x", "i4"), ("lane", "i4"), ("dx", "i2"), ("dlane", "i1"), ("group", "u1")]
PERSON = np.dtype(
    [*_SHOWN, ("cell", "u4"), ("direction", "i1"), ("stride", "i1"), ("content", "i1")], align=True
)
"""The last four are planned anew in each step. With a gap of `content` a person just walks straight on."""
GROUP = np.dtype(
    [("direction", "i4"), ("v_max", "i4"), ("routes", "i8"), ("hop", "i8"), ("share_so_far", "f8")]
)
"""`routes` is where the group's routes begin; `hop` is its p times CERTAIN."""
TOTALS = np.dtype([(name, "i8") for name in ("rows", "count", "entered", "left", "next_id", "turns", "busy")])

FREE, WALL = 0, 2  # a person is WALL + their direction
CERTAIN = 2**32  # chances are compared with 32 random bits
SWAP = 0.5  # chance that two people who block each other squeeze past, if both hop

_LOW = np.uint64(0xFFFFFFFF)
_HALF = np.uint64(32)
_NEVER = 127  # longer than any gap that is measured

Records = NDArray[np.void]


class Floor(NamedTuple):
    """What the kernel needs to know of a scenario."""

    width: int
    length: int
    margin: int
    """Cells before and after each lane of the grid: `sight` and one more load."""
    sight: int
    """The most cells that anyone looks ahead."""
    periodic: bool
    two_way: bool
    walls: bool
    """Without walls there is one route for all cells."""
    lane_change: int
    """Times CERTAIN."""
    inflow: float
    outflow: float
    groups: Records
    routes: Records


class Crowd(NamedTuple):
    """What changes."""

    grid: NDArray[np.uint8]
    words: NDArray[np.uint64]
    """The grid again: element i holds its bytes i to i + 7."""
    starters: NDArray[np.int32]
    """Counterflow only: the row of the last person to begin a step in each cell."""
    people: Records
    """By rising id. Those who left stay, with x beyond the end, until the next step."""
    lane_moved: NDArray[np.int64]


def _inline(function: Callable[..., Any]) -> Any:
    """A call would copy every field of Floor and Crowd, which takes longer than a turn."""
    compiled: Any = inner(function)
    compiled.targetoptions.update(forceinline=True, no_cfunc_wrapper=True)
    return compiled


@_inline
def _cell(floor: Floor, lane: int, x: int) -> int:
    return lane * (floor.length + 2 * floor.margin) + floor.margin + x


@_inline
def _wrap(floor: Floor, x: int) -> int:
    return x + floor.length * (int64(x < 0) - int64(x >= floor.length))


@_inline
def _route(floor: Floor, group: Any, lane: int, x: int) -> Any:
    return floor.routes[uint64((group.routes + lane * floor.length + x) * floor.walls)]


@_inline
def _free_of_eight(crowd: Crowd, cell: int, direction: int) -> int:
    leftward = direction >> 63  # all bits set, or none
    eight = crowd.words[uint64(cell + 1 - (9 & leftward))]
    return (int64(trailing_zeros(eight)) & ~leftward | int64(leading_zeros(eight)) & leftward) >> 3


@_inline
def _gap(crowd: Crowd, cell: int, direction: int, reach: int) -> int:
    """Free cells ahead, up to `reach`."""
    gap = _free_of_eight(crowd, cell, direction)
    looked = 8
    while looked < reach:
        gap += _free_of_eight(crowd, cell + looked * direction, direction) * (gap == looked)
        looked += 8
    return min(gap, reach)


@_inline
def _mark(floor: Floor, crowd: Crowd, lane: int, x: int, content: int) -> None:
    """Write a cell and its copies in the margins."""
    start = _cell(floor, lane, 0)
    crowd.grid[uint64(start + x)] = content
    if floor.periodic and not floor.sight <= x < floor.length - floor.sight:
        for laps in (floor.length, -floor.length):
            copy = x + laps
            while -floor.sight <= copy < floor.length + floor.sight:
                crowd.grid[uint64(start + copy)] = content
                copy += laps


@_inline
def _arrive(floor: Floor, crowd: Crowd, person: Any, dx: int, dlane: int) -> int:
    """Put a person down at the end of a move. Returns their crossings of the left end."""
    direction = person.direction
    x, lane, laps = person.x + dx, person.lane + dlane, 0
    if uint64(x) >= uint64(floor.length):
        laps = 1 if x > 0 else -1
        x -= laps * floor.length
    person.x, person.lane, person.dx, person.dlane = x, lane, dx, dlane
    _mark(floor, crowd, lane, x, WALL + direction)
    crowd.lane_moved[uint64(lane)] += dx * direction
    return laps * direction


@_inline
def _must_turn(route: Any, v_max: int) -> bool:
    """Whether a full stride would end nearer to the wall ahead than to the way past it."""
    aside = max(route.up, route.down)
    return (route.run < 0) | ((aside > 0) & (route.run < aside + v_max))


@_inline
def _prospect(floor: Floor, crowd: Crowd, group: Any, route: Any, cell: int) -> int:
    """How good a lane looks from a cell: its gap, up to two strides.

    A gap that ends at someone who comes the other way is closing, and ranks below all others.
    """
    sight = min(floor.sight if floor.two_way else 2 * group.v_max, max(route.run, 0))
    gap = _gap(crowd, cell, group.direction, sight)
    if not floor.two_way:
        return gap
    oncoming = crowd.grid[uint64(cell + (gap + 1) * group.direction)] == WALL - group.direction
    return min(gap, 2 * group.v_max) - _NEVER * (oncoming & (gap < sight))


@_inline
def _better_lane(floor: Floor, crowd: Crowd, group: Any, lane: int, x: int, side: int) -> int:
    """The sidestep into the free neighbouring lane that looks best; 0 for those whom no one hinders."""
    own = _route(floor, group, lane, x)
    best, choice = _prospect(floor, crowd, group, own, _cell(floor, lane, x)), 0
    if best >= min(group.v_max, own.run):
        return 0
    for _ in range(2):
        other = min(max(lane + side, 0), floor.width - 1)
        route, cell = _route(floor, group, other, x), _cell(floor, other, x)
        prospect = _prospect(floor, crowd, group, route, cell)
        better = (crowd.grid[uint64(cell)] == FREE) & (prospect > best)
        if floor.walls:  # not into a wall's way, or where the way leads straight back
            better &= route.run > 0
            better &= ((own.up if side > 0 else own.down) > 0) | (not _must_turn(route, group.v_max))
        best += (prospect - best) * better
        choice += (side - choice) * better
        side = -side
    return choice


@_inline
def _starter(floor: Floor, crowd: Crowd, lane: int, x: int) -> Any:
    return crowd.people[uint64(crowd.starters[uint64(lane * floor.length + x)])]


@_inline
def _swaps(floor: Floor, crowd: Crowd, direction: int, lane: int, x: int, chance: np.uint64) -> bool:
    """Whether the cell holds someone who goes the other way, has not moved in this step and gives way."""
    if crowd.grid[uint64(_cell(floor, lane, x))] != WALL - direction:
        return False
    x = _wrap(floor, x)
    other = _starter(floor, crowd, lane, x)
    unmoved = (other.cell == _cell(floor, lane, x)) & ((other.dx | other.dlane) == 0)
    return unmoved & (int64(chance & _LOW) < SWAP * floor.groups[other.group].hop)


@_inline
def _choose(
    floor: Floor, crowd: Crowd, group: Any, lane: int, x: int, gap: int, chance: np.uint64
) -> tuple[int, int]:
    """The move (dx, dlane) of someone who hops and may do better than walk `gap` cells straight on."""
    route, direction = _route(floor, group, lane, x), int64(group.direction)
    side = 2 * int64(chance & uint64(1)) - 1
    if floor.walls and _must_turn(route, group.v_max):
        side = -1 if not route.up else 1 if not route.down else side
        if route.up or route.down:
            if crowd.grid[uint64(_cell(floor, lane + side, x))] == FREE:
                return 0, side
            if route.up and route.down and crowd.grid[uint64(_cell(floor, lane - side, x))] == FREE:
                return 0, -side
            if floor.two_way and not gap and _swaps(floor, crowd, direction, lane + side, x, chance):
                return 0, side
        if route.run < 0 and crowd.grid[uint64(_cell(floor, lane, x - direction))] == FREE:
            return -direction, 0
    if floor.two_way and not gap and route.run:
        dx = direction if route.run > 0 else -direction
        if _swaps(floor, crowd, direction, lane, x + dx, chance):
            return dx, 0
    if (route.run > 0) & ((int64(chance >> _HALF) < floor.lane_change) | (route.merge & (gap == 0))):
        side = _better_lane(floor, crowd, group, lane, x, side)
        return gap * direction * (side == 0), side
    return gap * direction, 0


@inner
def _plan(
    floor: Floor, crowd: Crowd, totals: Any, key: Key, visits: NDArray[np.int64], order: NDArray[np.uint64]
) -> int:
    """Close the ranks, and shuffle those who hop into `order`, as rows in the low bits. Returns how many."""
    people = crowd.people
    if totals.count < totals.rows:
        kept = 0
        for row in range(totals.rows):
            people[uint64(kept)] = people[uint64(row)]
            kept += uint64(people[uint64(row)].x) < uint64(floor.length)
        for row in range(kept, totals.rows):
            people[row].cell = 0  # in a margin, so that no entry of `starters` seems to be theirs
        totals.rows = kept
    careful = floor.walls or floor.two_way or floor.lane_change > 0
    inside = uint64(max(floor.length - 2 * floor.sight, 0))
    hoppers = 0
    for row in range(totals.rows):
        person = people[uint64(row)]
        group, lane, x = floor.groups[person.group], int64(person.lane), int64(person.x)
        stride, content = int64(group.v_max), 0
        if careful:
            route = _route(floor, group, lane, x)
            stride = max(min(stride, route.run), 0)
            keen = int64(word(key, totals.rows + row) >> _HALF) < floor.lane_change
            content = max(keen * (_NEVER if floor.two_way else stride), floor.two_way | route.merge)
            content |= _NEVER * _must_turn(route, group.v_max)
            if floor.two_way:
                crowd.starters[uint64(lane * floor.length + x)] = row
        near_end = max(uint64(x - floor.sight), uint64(x + stride * group.direction - floor.sight)) >= inside
        person.cell, person.direction, person.stride = _cell(floor, lane, x), group.direction, stride
        person.content = content | _NEVER * near_end
        person.dx = person.dlane = 0
        visits[uint64(lane * floor.length + x)] += 1
        draw = word(key, row)
        hop = (int64(draw & _LOW) - group.hop) >> 63  # all bits set, or none
        order[uint64(hoppers)] = draw & ~_LOW | uint64(row)
        hoppers -= hop
    for i in range(hoppers):
        entry = order[uint64(i)]
        pick = ((entry >> _HALF) * uint64(i + 1)) >> _HALF
        order[uint64(i)], order[pick] = order[pick], entry
    return hoppers


@inner
def _turns(
    floor: Floor,
    crowd: Crowd,
    totals: Any,
    key: Key,
    order: NDArray[np.uint64],
    used_exits: NDArray[np.bool_],
) -> int:
    """Give those in `order` their turn. Returns the crossings of the left end."""
    at_left_end = 0
    for turn in range(len(order)):
        row = int64(order[uint64(turn)] & _LOW)
        person = crowd.people[uint64(row)]
        if floor.two_way and (person.dx | person.dlane):
            continue  # a swap was their move
        cell, direction = int64(person.cell), int64(person.direction)
        gap = _gap(crowd, cell, direction, person.stride)
        if gap >= person.content:
            dx = gap * direction
            crowd.grid[uint64(cell)] = FREE
            crowd.grid[uint64(cell + dx)] = WALL + direction
            person.x, person.dx = person.x + dx, dx
            crowd.lane_moved[uint64(person.lane)] += gap
            continue

        lane, x = int64(person.lane), int64(person.x)
        chance = word(key, totals.rows + row)
        dx, dlane = _choose(floor, crowd, floor.groups[person.group], lane, x, gap, chance)
        if floor.two_way and dx | dlane and crowd.grid[uint64(_cell(floor, lane + dlane, x + dx))] != FREE:
            at_left_end += _arrive(
                floor, crowd, _starter(floor, crowd, lane + dlane, _wrap(floor, x + dx)), -dx, -dlane
            )
        else:
            _mark(floor, crowd, lane, x, FREE)
        if not floor.periodic and uint64(x + dx) >= uint64(floor.length):
            gate = 2 * lane + (direction > 0)
            to_end = floor.length - 1 - x if direction > 0 else x
            if floor.outflow == 1 or (
                not used_exits[gate] and uniform(key, 2 * totals.rows + gate) < floor.outflow
            ):
                used_exits[gate] = True
                person.x, person.dx = x + dx, dx
                crowd.lane_moved[lane] += to_end + 1
                at_left_end += direction < 0
                totals.count -= 1
                totals.left += 1
                continue
            dx = to_end * direction
        at_left_end += _arrive(floor, crowd, person, dx, dlane)
    return at_left_end


@inner
def _admit(floor: Floor, crowd: Crowd, totals: Any, key: Key) -> int:
    """Let people in, at most one per lane. Returns how many came through the left end."""
    from_left = 0
    for lane in range(floor.width):
        draw = uniform(key, lane)
        if draw >= floor.inflow:
            continue
        group = 0
        while floor.groups[group].share_so_far <= draw / floor.inflow:
            group += 1
        direction = int64(floor.groups[group].direction)
        x = 0 if direction > 0 else floor.length - 1
        if crowd.grid[_cell(floor, lane, x)] != FREE:
            continue
        crowd.grid[_cell(floor, lane, x)] = WALL + direction
        person = crowd.people[totals.rows]
        person.id, person.group = totals.next_id, group
        person.x, person.lane, person.dx, person.dlane = x, lane, direction, 0
        totals.rows += 1
        totals.count += 1
        totals.entered += 1
        totals.next_id += 1
        from_left += direction > 0
    return from_left


@inner
def _tally(floor: Floor, people: Records, sign: int, columns: NDArray[np.int32]) -> None:
    for person in people:
        if 0 <= person.x < floor.length:
            columns[person.x] += sign * floor.groups[person.group].direction


@kernel
def advance(
    floor: Floor,
    crowd: Crowd,
    all_totals: Records,
    visits: NDArray[np.int64],
    crossings: NDArray[np.int64],
    seed: int,
    time: int,
    steps: int,
) -> int:
    """Take steps, and return how many: fewer than asked if `people` may run out of spare rows."""
    totals, people = all_totals[0], crowd.people
    order = np.empty(len(people), np.uint64)
    used_exits = np.empty(2 * floor.width, np.bool_)
    # No one is lost, so the crossings of all lines follow from those of the left end and where people stand.
    shift = np.zeros(floor.length, np.int32)
    _tally(floor, people[: totals.rows], 1, shift)
    crossed = 0
    step = time
    while step < time + steps and (not floor.inflow or totals.count + floor.width <= len(people)):
        key = stream(seed, FLOOR, 2 * step)
        totals.turns += totals.count
        totals.busy += totals.count > 0
        hoppers = _plan(floor, crowd, totals, key, visits, order)
        for gate in range(len(used_exits) if floor.outflow < 1 else 0):
            used_exits[gate] = False
        crossed += _turns(floor, crowd, totals, key, order[:hoppers], used_exits)
        if floor.inflow:
            crossed += _admit(floor, crowd, totals, stream(seed, FLOOR, 2 * step + 1))
        step += 1
    _tally(floor, people[: totals.rows], -1, shift)
    for x in range(floor.length):
        crossings[x] += crossed
        crossed += shift[x]
    crossings[floor.length] += crossed
    return step - time
