"""The floor model's step: a literal shuffle, and one turn for each person on a grid of cells.

It is fast because the usual turn, a walk straight on, takes no branch that depends on chance.
Sidesteps, swaps and exits are the exceptions, and only they use a second random word.
"""

from typing import Any

import numpy as np
from numpy import int64, uint64
from numpy.typing import NDArray

from corridor.model.draws import FLOOR, stream, uniform, word
from corridor.model.jit import inner, kernel

PERSON = np.dtype(
    [("id", "i8"), ("x", "i4"), ("lane", "i4"), ("dx", "i2"), ("dlane", "i1"), ("group", "u1")], align=True
)
GROUP = np.dtype([("direction", "i8"), ("v_max", "i8"), ("p", "f8"), ("share_so_far", "f8")])
TOTALS = np.dtype([(name, "i8") for name in ("count", "leaving", "entered", "left", "next_id", "turns")])

FREE, WALL = -1, -2  # any other cell of the grid holds the row of the person in it
SWAP = 0.5  # chance that two people who block each other squeeze past, if both hop

_LOW = uint64(0xFFFFFFFF)
_HALF = uint64(32)
_SCALE = 2.0**32

Grid = NDArray[np.int32]
Records = NDArray[np.void]


@inner
def _wrap(x: int, length: int) -> int:
    return x + (length if x < 0 else 0) - (length if x >= length else 0)


@inner
def _gap(grid: Grid, lane: int, x: int, direction: int, reach: int) -> int:
    """Free cells ahead, up to `reach`."""
    length = grid.shape[1]
    gap, clear = 0, 1
    for looked in range(reach):
        x = _wrap(x + direction, length)
        clear &= grid[uint64(lane), uint64(x)] == FREE
        gap += clear
        if looked >= 4 and not clear:
            break
    return gap


@inner
def _route(routes: Records, lane: int, x: int) -> Any:
    """A floor without walls has one route for all its cells."""
    mapped = routes.size > 1
    return routes[uint64(lane * mapped), uint64(x * mapped)]


@inner
def _must_turn(route: Any, v_max: int) -> bool:
    """Whether a full stride would end nearer to the wall ahead than to the way past it."""
    aside = max(route.up, route.down)
    return (route.run < 0) | ((aside > 0) & (route.run < aside + v_max))


@inner
def _prospect(
    grid: Grid, people: Records, groups: Records, route: Any, group: Any, lane: int, x: int, periodic: bool
) -> int:
    """The gap ahead of a cell, as far as one stride can use it, in half cells.

    Someone who comes the other way will take half of the gap, and a little more to get past.
    """
    length = grid.shape[1]
    stride = min(group.v_max, route.run)
    for gap in range(min(2 * group.v_max, route.run)):
        x += group.direction
        if not periodic and not 0 <= x < length:
            break
        x = _wrap(x, length)
        other = grid[lane, x]
        if other >= 0:
            oncoming = groups[people[other].group].direction != group.direction
            return gap - 1 if oncoming else 2 * min(gap, stride)
    return 2 * stride


@inner
def _better_lane(
    grid: Grid, people: Records, groups: Records, routes: Records, person: Any, first: int, periodic: bool
) -> int:
    """The sidestep into the free neighbouring lane with the longest gap; 0 if the own lane is as good."""
    group, lane, x = groups[person.group], int64(person.lane), int64(person.x)
    own = _route(routes, lane, x)
    best, choice = _prospect(grid, people, groups, own, group, lane, x, periodic), 0
    if best == 2 * min(group.v_max, own.run):
        return 0
    for side in (first, -first):
        if 0 <= lane + side < len(grid) and grid[lane + side, x] == FREE:
            route = _route(routes, lane + side, x)
            if _must_turn(route, group.v_max) and not (own.up if side > 0 else own.down):
                continue  # the way from there leads straight back
            prospect = _prospect(grid, people, groups, route, group, lane + side, x, periodic)
            if prospect > best:
                best, choice = prospect, side
    return choice


@inner
def _choose(
    grid: Grid,
    people: Records,
    groups: Records,
    routes: Records,
    person: Any,
    gap: int,
    chance: np.uint64,
    lane_change: float,
    periodic: bool,
    two_way: bool,
) -> tuple[int, int]:
    """The move (dx, dlane) of someone who hops and may do better than walk `gap` cells straight on."""
    group, lane, x = groups[person.group], int64(person.lane), int64(person.x)
    length = grid.shape[1]
    route = _route(routes, lane, x)
    first = 1 if chance & uint64(1) else -1
    must_turn = _must_turn(route, group.v_max)
    if must_turn:
        for side in (first, -first):
            if (route.up if side > 0 else route.down) and grid[lane + side, x] == FREE:
                return 0, side
        if route.run < 0 and grid[lane, _wrap(x - group.direction, length)] == FREE:
            return -group.direction, 0
    if two_way and not gap:
        for way in range(3):
            dx = group.direction * (1 if route.run > 0 else -1) if way == 0 else 0
            dlane = 0 if way == 0 else first if way == 1 else -first
            wanted = route.run != 0 if way == 0 else must_turn and (route.up if dlane > 0 else route.down) > 0
            if wanted and (periodic or 0 <= x + dx < length):
                other = people[grid[lane + dlane, _wrap(x + dx, length)]]
                theirs = groups[other.group]
                oncoming = theirs.direction != group.direction and not other.dx and not other.dlane
                if oncoming and int64((chance >> uint64(1)) & uint64(0x7FFFFFFF)) < SWAP * theirs.p * 2.0**31:
                    return dx, dlane
    if route.run > 0 and (int64(chance >> _HALF) < lane_change * _SCALE or (route.merge and not gap)):
        side = _better_lane(grid, people, groups, routes, person, first, periodic)
        if side:
            return 0, side
    return gap * group.direction, 0


@inner
def _move(grid: Grid, person: Any, row: int, dx: int, dlane: int) -> int:
    """Put a person down at the end of a move. Returns 1 for a wrap round the right end, -1 the left."""
    length = grid.shape[1]
    x = person.x + dx
    person.x, person.lane = _wrap(x, length), person.lane + dlane
    person.dx, person.dlane = dx, dlane
    grid[uint64(person.lane), uint64(person.x)] = row
    return int64(x >= length) - int64(x < 0)


@inner
def _admit(
    grid: Grid, people: Records, groups: Records, order: Grid, totals: Any, key: Any, inflow: float
) -> int:
    """Let people in, at most one per lane. Returns how many came through the left end."""
    from_left = 0
    for lane in range(len(grid)):
        draw = uniform(key, lane)
        if draw >= inflow:
            continue
        group = 0
        while draw >= inflow * groups[group].share_so_far:
            group += 1
        direction = groups[group].direction
        x = 0 if direction > 0 else grid.shape[1] - 1
        if grid[lane, x] != FREE:
            continue
        # Those who just left keep their rows, right behind the living, until the next step.
        spare = totals.count + totals.leaving
        row = order[spare]
        order[spare], order[totals.count] = order[totals.count], row
        person = people[row]
        person.id, person.group = totals.next_id, group
        person.x, person.lane, person.dx, person.dlane = x, lane, direction, 0
        grid[lane, x] = row
        totals.count += 1
        totals.entered += 1
        totals.next_id += 1
        from_left += direction > 0
    return from_left


@kernel
def advance(
    grid: Grid,
    people: Records,
    order: Grid,
    all_totals: Records,
    lane_moved: NDArray[np.int64],
    visits: NDArray[np.int64],
    crossings: NDArray[np.int64],
    groups: Records,
    rightward: Records,
    leftward: Records,
    rules: tuple[bool, bool, float, float, float],
    seed: int,
    time: int,
    steps: int,
) -> int:
    """Take steps, and return how many: fewer than asked if `people` may run out of spare rows.

    `order[:count]` lists the rows of `people` that are in the corridor.
    """
    periodic, two_way, lane_change, inflow, outflow = rules
    totals = all_totals[0]
    width, length = grid.shape
    keen = int64(np.ceil(lane_change * _SCALE))
    last_exit = np.zeros((2, width), np.int64)
    # No one is lost, so the crossings of all lines follow from those of the left end and where people stand.
    shift = np.zeros(length, np.int32)
    at_left_end = 0
    for i in range(totals.count):
        person = people[order[i]]
        shift[person.x] += groups[person.group].direction

    taken = 0
    while taken < steps and (not inflow or totals.count + width <= len(people)):
        step = time + taken
        taken += 1
        key = stream(seed, FLOOR, 2 * step)
        count = before = totals.count
        for i in range(count):
            person = people[uint64(order[uint64(i)])]
            person.dx = person.dlane = 0
            visits[uint64(person.lane), uint64(person.x)] += 1

        for i in range(before - 1, -1, -1):
            draw = word(key, i)
            pick = ((draw >> _HALF) * uint64(i + 1)) >> _HALF
            row = order[pick]
            order[pick], order[uint64(i)] = order[uint64(i)], row
            person = people[uint64(row)]
            if two_way and (person.dx or person.dlane):
                continue  # a swap was their move
            group, lane, x = groups[person.group], int64(person.lane), int64(person.x)
            direction = group.direction
            hop = int64(draw & _LOW) < group.p * _SCALE
            route = _route(rightward, lane, x) if direction > 0 else _route(leftward, lane, x)
            stride = min(group.v_max, route.run)
            reach = stride if periodic else min(stride, length - 1 - x if direction > 0 else x)
            gap = _gap(grid, lane, x, direction, reach)

            if reach < stride and gap == reach and hop:
                end = int64(direction > 0)
                if outflow == 1 or (
                    last_exit[end, lane] != taken and uniform(key, 2 * before + 2 * lane + end) < outflow
                ):
                    last_exit[end, lane] = taken
                    grid[lane, x] = FREE
                    person.x, person.dx = x + stride * direction, stride * direction
                    lane_moved[lane] += reach + 1
                    at_left_end += direction < 0
                    count -= 1
                    order[i], order[count] = order[count], row
                    continue

            dx, dlane = gap * hop * direction, 0
            unusual = _must_turn(route, group.v_max) | ((gap == 0) & (two_way | route.merge))
            chance = uint64(0)
            if keen:
                chance = word(key, before + i)
                unusual |= (int64(chance >> _HALF) < keen) & (two_way | (gap < reach))
            if unusual & hop:
                routes = rightward if direction > 0 else leftward
                chance = word(key, before + i)
                dx, dlane = _choose(
                    grid, people, groups, routes, person, gap, chance, lane_change, periodic, two_way
                )
                other = grid[lane + dlane, _wrap(x + dx, length)]
                if other != FREE and other != row:
                    at_left_end -= direction * _move(grid, people[other], other, -dx, -dlane)
                    lane_moved[lane] += dx * direction
            if grid[uint64(lane), uint64(x)] == row:
                grid[uint64(lane), uint64(x)] = FREE
            at_left_end += direction * _move(grid, person, row, dx, dlane)
            lane_moved[uint64(lane)] += dx * direction

        totals.turns += before
        totals.count, totals.leaving = count, before - count
        totals.left += before - count
        if inflow:
            at_left_end += _admit(grid, people, groups, order, totals, stream(seed, FLOOR, 2 * step + 1), inflow)

    for i in range(totals.count):
        person = people[order[i]]
        shift[person.x] -= groups[person.group].direction
    crossed = at_left_end
    for x in range(length):
        crossings[x] += crossed
        crossed += shift[x]
    crossings[length] += crossed
    return taken


@kernel
def count_blocked(grid: Grid, people: Records, rows: Grid, groups: Records, periodic: bool) -> int:
    length = grid.shape[1]
    blocked = 0
    for row in rows:
        person = people[row]
        x = person.x + groups[person.group].direction
        blocked += (periodic or 0 <= x < length) and grid[person.lane, _wrap(x, length)] != FREE
    return blocked
