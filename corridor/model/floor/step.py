"""The floor model's step: a literal shuffle, and one turn for each person on a grid of cells.

Only those who hop are shuffled. A cell is one byte, so one vector load and one bit count measure a gap.
And since a random order defeats branch prediction, the usual turn is arithmetic on a cell's RULE.

In here everyone walks towards higher x. Those who walk left live in a second floor, the first one turned
by 180 degrees, with lanes `width` to 2 * `width` - 1. In counterflow each floor shows the other's people.
A periodic lane is followed by a copy of itself, and every lane by free cells, so that no look has to wrap.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import boolean, int64, uint64
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic
from numpy.typing import NDArray

from corridor.model.draws import FLOOR, Key, stream, uniform, word
from corridor.model.floor.tables import Crowd, Floor, Records
from corridor.model.jit import inner, kernel

FREE, WALL, WALKER, ONCOMING = range(0, 256, 64)  # so far apart that a gap can be added
MERGE, BACK, MUST_UP, MUST_DOWN = 1, 2, 4, 8  # the flags of a rule
CERTAIN = 2**32  # chances are compared with 32 random bits
WINDOW = 32  # cells in one load; no one looks further than two
CLEAR = 64  # what a lane gains in prospect if no one comes the other way
DEMANDED = 255  # the weight of a sidestep that the way demands

# The low bits of an entry in the order. _UP_FIRST breaks ties. _PUSHY is the even chance that two people
# who block each other squeeze past, if both hop. _KEEN has the chance lane_change.
_UP_FIRST, _HOPS, _PUSHY, _KEEN, _ROW_SHIFT = 1, 2, 4, 8, 4
_LOW = np.uint64(0xFFFFFFFF)
_HALF = np.uint64(32)


def _inline(function: Callable[..., Any]) -> Any:
    """A call would copy every field of Floor and Crowd, which takes longer than a turn."""
    compiled: Any = inner(function)
    compiled.targetoptions.update(forceinline=True, no_cfunc_wrapper=True)
    return compiled


def _type_taken(_: Any, grid: Any, cell: Any) -> Any:
    """`_taken(grid, cell)` has a bit for each of the WINDOW cells from `cell` on, set unless it is free."""

    def build(context: Any, builder: Any, _: Any, args: Any) -> Any:
        window = ir.VectorType(ir.IntType(8), WINDOW)
        first = builder.gep(context.make_array(grid)(context, builder, args[0]).data, [args[1]])
        cells = builder.load(builder.bitcast(first, window.as_pointer()), align=1)
        bits = builder.bitcast(builder.icmp_unsigned("!=", cells, window(None)), ir.IntType(WINDOW))
        return builder.zext(bits, ir.IntType(64))

    return int64(grid, int64), build


def _type_pick(_: Any, condition: Any, yes: Any, no: Any) -> Any:
    """`_pick(condition, yes, no)` chooses between integers, and keeps the compiler from using a branch."""

    def build(_: Any, builder: Any, __: Any, args: Any) -> Any:
        choice = builder.select(*args)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return int64(boolean, int64, int64), build


_taken, _pick = intrinsic(_type_taken), intrinsic(_type_pick)


@_inline
def _gap(grid: NDArray[np.uint8], cell: int, reach: int, far: bool) -> int:
    """Free cells from `cell` on, up to `reach`."""
    taken = _taken(grid, cell) | 1 << (reach & 63)
    if far:
        taken |= _taken(grid, cell + WINDOW) << WINDOW
    return trailing_zeros(taken)


@_inline
def _prospect(floor: Floor, grid: NDArray[np.uint8], rule: Any, cell: int, gap: int) -> int:
    """How good a lane looks in counterflow, from the gap and what ends it."""
    return int64(floor.prospects[rule.v_max, uint64(grid[uint64(cell + gap)] + gap)])


@_inline
def _cell(floor: Floor, lane: int, x: int) -> int:
    return floor.origin + lane * floor.pitch + x


@_inline
def _place(floor: Floor, lane: int, x: int) -> int:
    """The cell of the real floor, as lane * length + x."""
    place = lane * floor.length + x
    return min(place, 2 * floor.width * floor.length - 1 - place)


@_inline
def _mark(floor: Floor, grid: NDArray[np.uint8], cell: int, taken: int, two_way: bool) -> None:
    """Write a cell and its copies."""
    grid[uint64(cell)] = grid[uint64(cell + floor.lap)] = WALKER * taken
    if two_way:
        twin = floor.origin + _cell(floor, 2 * floor.width - 1, floor.length - 1) - cell
        grid[uint64(twin)] = grid[uint64(twin + floor.lap)] = ONCOMING * taken


@_inline
def _sidestep(
    floor: Floor,
    grid: NDArray[np.uint8],
    rule: Any,
    cell: int,
    gap: int,
    entry: int,
    two_way: bool,
    far: bool,
) -> int:
    """The better neighbouring lane, 1 or -1, or 0 if neither beats staying."""
    above, below = cell + floor.across, cell - floor.across
    up, down = _gap(grid, above, int64(rule.up), far), _gap(grid, below, int64(rule.down), far)
    wanted = _pick((entry & _KEEN) != 0, rule.stride, rule.flags & MERGE)
    own = gap + 1  # like the others, counted from the cell that is level with the person
    if two_way:
        up, down = _prospect(floor, grid, rule, above, up), _prospect(floor, grid, rule, below, down)
        own = _prospect(floor, grid, rule, cell, min(own, int64(rule.ahead)))
        gap = _pick((entry & _KEEN) != 0, _pick(own < CLEAR, 0, gap), gap)  # a closing gap is as bad as none
    up, down = up * rule.up_weight, down * rule.down_weight
    side = _pick(up + (entry & _UP_FIRST) > down, 1, -1)
    return _pick(max(up, down) > _pick(gap < wanted, own, DEMANDED - 1), side, 0)


@_inline
def _giving_way(floor: Floor, crowd: Crowd, rows: int, lane: int, x: int, chance: np.uint64) -> int:
    """The row of whoever stands in a cell, comes the other way, has not moved and agrees to swap; or -1."""
    if crowd.grid[uint64(_cell(floor, lane, x))] != ONCOMING:
        return -1
    row = int64(crowd.starters[uint64(_place(floor, lane, x))])
    other = crowd.people[uint64(row)]
    there = (row < rows) & (other.lane + lane == 2 * floor.width - 1) & (other.x + x == floor.length - 1)
    agrees = int64(chance & _LOW) < floor.groups[other.group].hop
    return _pick(there & ((other.dx | other.dlane) == 0) & agrees, row, -1)


@_inline
def _turns(
    floor: Floor,
    crowd: Crowd,
    totals: Any,
    key: Key,
    order: NDArray[np.uint64],
    moved: NDArray[np.int64],
    shut: NDArray[np.bool_],
    two_way: bool,
    far: bool,
) -> int:
    """Give those in `order` their turn. Returns the crossings of the left end."""
    grid, length = crowd.grid, floor.length
    rules_per_lane, rules_along = (length, -1) if floor.walls else (1, 0)
    restless = int64(floor.restless)
    at_left_end = 0
    for turn in range(len(order)):
        entry = int64(order[uint64(turn)] & _LOW)
        row = entry >> _ROW_SHIFT
        person = crowd.people[uint64(row)]
        if two_way and (person.dx | person.dlane):
            continue  # a swap was their move
        lane, x = int64(person.lane), int64(person.x)
        cell = _cell(floor, lane, x)
        rule = floor.rules[uint64(person.rules + lane * rules_per_lane + (x & rules_along))]
        flags = int64(rule.flags)
        gap = _gap(grid, cell + 1, int64(rule.ahead), far)
        dx, dlane = min(gap, int64(rule.stride)), 0
        if restless | flags | entry & _KEEN:
            dlane = _sidestep(floor, grid, rule, cell, gap, entry, two_way, far)
            dx = _pick(dlane == 0, dx, 0)

        unusual, partner = flags & BACK, -1
        if two_way:
            stuck = flags & (MUST_UP | MUST_DOWN) | (grid[uint64(cell + 1)] == ONCOMING)
            unusual |= _pick((gap | ~entry & _PUSHY) == 0, stuck, 0)
        if unusual and not (dlane and flags & (MUST_UP if dlane > 0 else MUST_DOWN)):
            way = -1 if flags & BACK else 1
            onward = x + way + floor.lap * (int64(x + way < 0) - int64(x + way >= length))
            if two_way and entry & _PUSHY:
                chance, rows = word(key, totals.rows + row), totals.rows
                if flags & (MUST_UP | MUST_DOWN):
                    side = 1 if flags & MUST_UP and (entry & _UP_FIRST or not flags & MUST_DOWN) else -1
                    partner = _giving_way(floor, crowd, rows, lane + side, x, chance)
                    if partner >= 0:
                        dx, dlane = 0, side
                if partner < 0 and (rule.stride or way < 0):
                    partner = _giving_way(floor, crowd, rows, lane, onward, chance)
                    dx, dlane = _pick(partner < 0, dx, way), _pick(partner < 0, dlane, 0)
            if partner < 0 and way < 0 and grid[uint64(_cell(floor, lane, onward))] == FREE:
                dx = -1

        _mark(floor, grid, cell, 0, two_way)
        if partner >= 0:  # in their own floor they make the same move
            other = crowd.people[uint64(partner)]
            at_left_end += dx * (uint64(other.x + dx) >= uint64(length))
            other.x, other.lane, other.dx, other.dlane = length - 1 - x, other.lane + dlane, dx, dlane
            moved[uint64(other.lane)] += dx
            _mark(floor, grid, _cell(floor, int64(other.lane), length - 1 - x), 1, two_way)
        x += dx
        if uint64(x) >= uint64(length):
            if floor.lap:
                laps = 1 if dx > 0 else -1
                x -= laps * length
                at_left_end += laps
            elif not shut[lane]:
                shut[lane] = floor.outflow < 1
                person.x, person.dx = x, dx
                moved[lane] += length - (x - dx)
                at_left_end += lane >= floor.width
                totals.count -= 1
                totals.left += 1
                continue
            else:
                x, dx = length - 1, dx - (x - length + 1)
        moved[uint64(lane)] += dx
        lane += dlane
        person.x, person.lane, person.dx, person.dlane = x, lane, dx, dlane
        _mark(floor, grid, _cell(floor, lane, x), 1, two_way)
    return at_left_end


@_inline
def _entry(key: Key, row: int, hop: int, keen: int) -> np.uint64:
    """A person's draws for one step. The high half is left for the shuffle."""
    draw = word(key, row)
    chance = int64(draw & _LOW)
    coins = draw & (~_LOW | uint64(_UP_FIRST | _PUSHY))
    return coins | uint64((row << _ROW_SHIFT) + _KEEN * (chance < keen) + _HOPS * (chance < hop))


@_inline
def _plan(
    floor: Floor, crowd: Crowd, totals: Any, key: Key, visits: NDArray[np.int64], order: NDArray[np.uint64]
) -> int:
    """Close the ranks, and shuffle those who hop into `order`. Returns how many."""
    people = crowd.people
    if totals.count < totals.rows:
        kept = 0
        for row in range(totals.rows):
            people[uint64(kept)] = people[uint64(row)]
            kept += people[uint64(row)].x < floor.length
        totals.rows = kept
    rows, hop, keen = totals.rows, floor.groups[0].hop, floor.groups[0].keen
    if floor.one_p:  # this loop is vectorised
        for row in range(rows):
            order[uint64(row)] = _entry(key, row, hop, keen)
    else:
        for row in range(rows):
            group = floor.groups[people[uint64(row)].group]
            order[uint64(row)] = _entry(key, row, group.hop, group.keen)
    hoppers = 0
    for row in range(rows):
        person = people[uint64(row)]
        place = uint64(_place(floor, int64(person.lane), int64(person.x)))
        person.dx = person.dlane = 0
        visits[place] += 1
        if floor.two_way:
            crowd.starters[place] = row
        entry = order[uint64(hoppers)] = order[uint64(row)]
        hoppers += (int64(entry) & _HOPS) != 0
    for i in range(hoppers):
        entry = order[uint64(i)]
        pick = ((entry >> _HALF) * uint64(i + 1)) >> _HALF
        order[uint64(i)], order[pick] = order[pick], entry
    return hoppers


@_inline
def _admit(floor: Floor, crowd: Crowd, totals: Any, key: Key) -> int:
    """Let people in, at most one per lane. Returns how many came through the left end."""
    from_left = 0
    for real_lane in range(floor.width):
        draw = uniform(key, real_lane)
        if draw >= floor.inflow:
            continue
        number = 0
        while floor.groups[number].share_so_far <= draw / floor.inflow:
            number += 1
        group = floor.groups[number]
        lane = real_lane if group.direction > 0 else 2 * floor.width - 1 - real_lane
        cell = _cell(floor, lane, int64(0))
        if crowd.grid[cell] != FREE:
            continue
        _mark(floor, crowd.grid, cell, 1, floor.two_way)
        person = crowd.people[totals.rows]
        person.id, person.group, person.rules = totals.next_id, number, group.rules
        person.x, person.lane, person.dx, person.dlane = 0, lane, 1, 0
        totals.rows += 1
        totals.count += 1
        totals.entered += 1
        totals.next_id += 1
        from_left += group.direction > 0
    return from_left


@inner
def _tally(floor: Floor, people: Records, sign: int, columns: NDArray[np.int32]) -> None:
    for person in people:
        if person.x < floor.length:
            if person.lane < floor.width:
                columns[person.x] += sign
            else:
                columns[floor.length - 1 - person.x] -= sign


@kernel
def advance(
    floor: Floor,
    crowd: Crowd,
    all_totals: Records,
    visits: NDArray[np.int64],
    crossings: NDArray[np.int64],
    lane_moved: NDArray[np.int64],
    seed: int,
    time: int,
    steps: int,
) -> int:
    """Take steps, and return how many: fewer than asked if `people` may run out of spare rows."""
    totals, people = all_totals[0], crowd.people
    order = np.empty(len(people), np.uint64)
    shut = np.zeros(2 * floor.width, np.bool_)
    moved = np.zeros(2 * floor.width, np.int64)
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
        for gate in range(len(shut) if floor.outflow < 1 else 0):
            shut[gate] = uniform(key, 2 * totals.rows + gate) >= floor.outflow
        turns, yes, no = order[:hoppers], boolean(True), boolean(False)
        # Three copies of the loop, so that no crowd pays for what it does not need.
        if floor.far_sighted:
            crossed += _turns(floor, crowd, totals, key, turns, moved, shut, floor.two_way, yes)
        elif floor.two_way:
            crossed += _turns(floor, crowd, totals, key, turns, moved, shut, yes, no)
        else:
            crossed += _turns(floor, crowd, totals, key, turns, moved, shut, no, no)
        if floor.inflow:
            crossed += _admit(floor, crowd, totals, stream(seed, FLOOR, 2 * step + 1))
        step += 1
    _tally(floor, people[: totals.rows], -1, shift)
    for x in range(floor.length):
        crossings[x] += crossed
        crossed += shift[x]
    crossings[floor.length] += crossed
    for lane in range(floor.width):
        lane_moved[lane] += moved[lane] + moved[2 * floor.width - 1 - lane]
    return step - time
