"""Which move a person makes with their turn: "One turn" in docs/floor-model.md."""

import numpy as np

from corridor.model.floor.records import FREE, Floor, FloorState, Move, Record, Walker
from corridor.model.jit import inlined

_NO_ONE_ONCOMING = 64  # what that adds to a lane's rank: more than any gap


@inlined
def choose_move(floor: Floor, state: FloorState, walker: Walker) -> Move:
    """The first move that applies: round a wall, a swap, back, to a better lane, or straight on."""
    route = floor.routes[walker.layer, walker.lane, walker.x]
    side = _side_round_wall(state, walker, route)
    if side:
        return Move(0, side)

    reach = walker.sight if floor.two_way and walker.may_change_lane else walker.v_max
    gap, oncoming = _look_ahead(floor, state, walker, walker.lane, min(reach, route.run))
    if walker.may_swap and gap == 0:
        swap = _swap(floor, state, walker, route)
        if swap.forward or swap.aside:
            return swap

    if route.run < 0 and _occupant(floor, state, walker, -1) == FREE:  # out of a dead end
        return Move(-1, 0)

    stride = min(walker.v_max, route.run)
    hindered = (gap < stride) | (oncoming & (stride > 0))  # | and & save branches, which chance makes slow
    if hindered & (walker.may_change_lane | (route.merge & (gap == 0))):
        side = _better_side(floor, state, walker, _rank(gap, oncoming, walker.v_max))
        if side:
            return Move(0, side)

    return Move(min(gap, walker.v_max), 0)


@inlined
def _side_round_wall(state: FloorState, walker: Walker, route: Record) -> int:
    """The side to which the way demands a step, if that cell is free; else 0."""
    if not _must_turn(route, walker.v_max):
        return 0
    up = route.up > 0 and state.cells[walker.lane + 1, walker.x] == FREE
    down = route.down > 0 and state.cells[walker.lane - 1, walker.x] == FREE
    return walker.first_side if up and down else int(up) - int(down)


@inlined
def _swap(floor: Floor, state: FloorState, walker: Walker, route: Record) -> Move:
    """The move into the cell of someone who is in the way and agrees to swap; else no move."""
    side = walker.first_side if _leads_aside(route, walker.first_side) else -walker.first_side
    must_sidestep = _must_turn(route, walker.v_max) and _leads_aside(route, side)
    if must_sidestep and _agrees_to_swap(floor, state, walker, state.cells[walker.lane + side, walker.x]):
        return Move(0, side)
    forward = -1 if route.run < 0 else 1
    if route.run and _agrees_to_swap(floor, state, walker, _occupant(floor, state, walker, forward)):
        return Move(forward, 0)
    return Move(0, 0)


@inlined
def _agrees_to_swap(floor: Floor, state: FloorState, walker: Walker, occupant: int) -> bool:
    if not _is_oncoming(state, walker, occupant):
        return False
    other = state.people[occupant]
    return not has_moved(other) and walker.swap_draw < floor.groups[other.group].hop_chance


@inlined
def _better_side(floor: Floor, state: FloorState, walker: Walker, own_rank: int) -> int:
    """The side of the best neighbouring lane that ranks above the walker's own; else 0."""
    up, down = _rank_of_side(floor, state, walker, 1), _rank_of_side(floor, state, walker, -1)
    side = walker.first_side if up == down else np.sign(up - down)
    return side if max(up, down) > own_rank else 0


@inlined
def _rank_of_side(floor: Floor, state: FloorState, walker: Walker, side: int) -> int:
    """The rank of a neighbouring lane, or 0 if the walker cannot or would not step into it."""
    lane = walker.lane + side
    if not 0 <= lane < floor.width or state.cells[lane, walker.x] != FREE:
        return 0
    here = floor.routes[walker.layer, walker.lane, walker.x]
    there = floor.routes[walker.layer, lane, walker.x]
    leads_straight_back = _must_turn(there, walker.v_max) and not _leads_aside(here, side)
    if there.run <= 0 or leads_straight_back:
        return 0
    gap, oncoming = _look_ahead(floor, state, walker, lane, min(walker.sight, there.run))
    return _rank(gap, oncoming, walker.v_max)


@inlined
def _rank(gap: int, oncoming: bool, v_max: int) -> int:
    """How good a lane is: its gap, up to two strides. One with someone oncoming ranks below all others."""
    return min(gap, 2 * v_max) + (0 if oncoming else _NO_ONE_ONCOMING)


@inlined
def _look_ahead(floor: Floor, state: FloorState, walker: Walker, lane: int, reach: int) -> tuple[int, bool]:
    """The free cells ahead in a lane, up to `reach`, and whether someone oncoming ends them."""
    x = walker.x
    for gap in range(reach):
        x += walker.direction
        if not 0 <= x < floor.length:
            if not floor.periodic:
                break
            x = 0 if x > 0 else floor.length - 1
        occupant = state.cells[lane, np.uint64(x)]
        if occupant != FREE:
            return gap, floor.two_way and _is_oncoming(state, walker, occupant)
    return max(reach, 0), False


@inlined
def _occupant(floor: Floor, state: FloorState, walker: Walker, forward: int) -> int:
    """What the next cell of the walker's lane holds, ahead (1) or behind (-1)."""
    x = walker.x + forward * walker.direction
    if 0 <= x < floor.length:
        return state.cells[walker.lane, x]
    return state.cells[walker.lane, x % floor.length] if floor.periodic else FREE


@inlined
def _is_oncoming(state: FloorState, walker: Walker, occupant: int) -> bool:
    return occupant >= 0 and state.people[occupant].direction != walker.direction


@inlined
def has_moved(person: Record) -> bool:
    return person.dx != 0 or person.dlane != 0


@inlined
def _leads_aside(route: Record, side: int) -> bool:
    return (route.up if side > 0 else route.down) > 0


@inlined
def _must_turn(route: Record, v_max: int) -> bool:
    """Whether a full stride would end nearer to the wall ahead than to the way past it."""
    aside = max(route.up, route.down)
    return aside > 0 and route.run < aside + v_max
