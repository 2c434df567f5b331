"""The way to the exit from every cell, worked out once per layout.

Distances count moves to one of the four neighbouring cells, so no way cuts a corner. A periodic
corridor has no exit: its finish line is its narrowest cut, which every way round must cross and
none needs to cross backwards.
"""

from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.model.jit import inner, kernel
from corridor.scenario import Scenario, layout_of, wall_mask
from corridor.scenario.doors import FloorLayout
from corridor.scenario.groups import directions_of

ROUTE = np.dtype([("run", np.int8), ("up", np.int8), ("down", np.int8), ("merge", np.bool_)])
"""The moves from a cell that each shorten the way.

`run` cells straight on (-1: one back), `up` sidesteps to higher lanes, `down` to lower ones.
`merge` marks the cells around doors and obstacles, where streams join and part.
"""
_FAR = 100  # the longest run that is recorded

_RIGHT, _UP, _LEFT, _DOWN = range(4)  # move ^ 2 is the opposite move
_DX, _DLANE = np.array([1, 0, -1, 0]), np.array([0, 1, 0, -1])
_UNREACHED = 2**31 - 1
_MOST_ASIDE = 40
_MERGE_CELLS = 4


class Routes(NamedTuple):
    """Each cell's ROUTE, and whether it has no way out. Indexed [layer, lane, x]; a layer per direction."""

    cells: NDArray[np.void]
    trapped: NDArray[np.bool_]


def routes_of(scenario: Scenario) -> Routes:
    """The ways for each of `directions_of` the scenario. The arrays are shared: do not write to them."""
    return _routes(layout_of(scenario), directions_of(scenario))


@lru_cache(maxsize=4)
def _routes(layout: FloorLayout, directions: tuple[int, ...]) -> Routes:
    shape = (len(directions), layout.width, layout.length)
    routes = Routes(np.zeros(shape, ROUTE), np.zeros(shape, np.bool_))
    if not layout.walls:
        routes.cells["run"] = _FAR
        return routes
    free, periodic = ~wall_mask(layout), layout.ends == "periodic"
    for layer, direction in enumerate(directions):
        cells, trapped = _rightward(np.ascontiguousarray(free[:, ::direction]), periodic)
        routes.cells[layer], routes.trapped[layer] = cells[:, ::direction], trapped[:, ::direction]
    return routes


def _rightward(free: NDArray[np.bool_], periodic: bool) -> tuple[NDArray[np.void], NDArray[np.bool_]]:
    """The routes and the trapped cells of those who walk right. Leftward ones use the mirrored floor."""
    length, passable = free.shape[1], _passable(free, periodic)
    if periodic:
        cells, moves = np.ascontiguousarray(narrowest_cut(free).T)
        lane, x = np.divmod(cells, length)
        onward = (lane + _DLANE[moves]) * length + (x + _DX[moves]) % length
        np.bitwise_and.at(passable, cells, ~(1 << moves).astype(np.uint8))
        np.bitwise_and.at(passable, onward, ~(1 << (moves ^ 2)).astype(np.uint8))
        # Look one lap further, or people would make for the nearest piece of a crooked finish line.
        beyond = _distances(passable, length, cells, np.zeros_like(cells))[onward].astype(np.int64)
    else:
        cells = np.flatnonzero(free[:, -1]) * length + length - 1
        moves, beyond = np.full_like(cells, _RIGHT), np.zeros_like(cells)
    rising = np.argsort(beyond)
    distance = _distances(passable, length, cells[rising], beyond[rising])
    ways = _ways(passable, length, distance)
    crossing = distance[cells] == beyond + 1
    np.bitwise_or.at(ways, cells[crossing], (1 << moves[crossing]).astype(np.uint8))
    routes = np.zeros(free.shape, ROUTE)
    _describe(ways.reshape(free.shape), periodic, routes)
    routes["merge"] = _near_wall_ends(free, periodic)
    return routes, free & (distance.reshape(free.shape) == _UNREACHED)


def _near_wall_ends(free: NDArray[np.bool_], periodic: bool) -> NDArray[np.bool_]:
    """The cells around each place where a wall begins or ends along a lane."""
    width, length = free.shape
    margins = ((0, 0), (_MERGE_CELLS, _MERGE_CELLS))
    padded = np.pad(free, margins, "wrap") if periodic else np.pad(free, margins, "edge")
    ends = padded[:, 1:] != padded[:, :-1]
    along = reduce(np.logical_or, (ends[:, x : x + length] for x in range(2 * _MERGE_CELLS)))
    along = np.pad(along, margins[::-1])
    return reduce(np.logical_or, (along[lane : lane + width] for lane in range(2 * _MERGE_CELLS + 1)))


def narrowest_cut(free: NDArray[np.bool_]) -> NDArray[np.int64]:
    """The fewest moves that every way round a ring must take one of.

    Rows are (lane * length + x, move), with moves numbered right, up, left, down. They follow the cut
    from one side of the corridor to the other. A straight cut is preferred, and of those the last.
    """
    length = free.shape[1]
    passable = _passable(free, periodic=True).reshape(free.shape)
    onward = (passable >> _RIGHT) & 1
    x = length - 1 - int(np.argmin(onward.sum(axis=0)[::-1]))
    cells = np.flatnonzero(onward[:, x]) * length + x
    crooked = _shortest_fence(passable)
    return crooked if len(crooked) < len(cells) else np.column_stack([cells, np.full_like(cells, _RIGHT)])


def _passable(free: NDArray[np.bool_], periodic: bool) -> NDArray[np.uint8]:
    """For each cell, one bit per move that leads to a free cell."""
    along = free & np.roll(free, -1, axis=1)
    along[:, -1] &= periodic
    across = free & np.roll(free, -1, axis=0)
    across[-1] = False
    bits = np.zeros(free.shape, np.uint8)
    for move, mask in enumerate([along, across, np.roll(along, 1, axis=1), np.roll(across, 1, axis=0)]):
        bits |= mask << np.uint8(move)
    return bits.ravel()


@inner
def _neighbour(cell: int, move: int, length: int) -> int:
    if move & 1:
        return cell + (length if move == _UP else -length)
    x = cell % length
    return cell - x + (x + (1 if move == _RIGHT else -1)) % length


@kernel
def _distances(
    passable: NDArray[np.uint8], length: int, finish: NDArray[np.int64], beyond: NDArray[np.int64]
) -> NDArray[np.int32]:
    """Breadth-first search back from the finish. `beyond`, which rises, is the way left after each cell."""
    distance = np.full(len(passable), _UNREACHED, np.int32)
    queue = np.empty(len(passable), np.int32)
    head = tail = joined = 0
    while head < tail or joined < len(finish):
        if joined < len(finish) and (head == tail or beyond[joined] <= distance[queue[head]]):
            cell = finish[joined]
            if distance[cell] == _UNREACHED:
                distance[cell] = beyond[joined] + 1
                queue[tail] = cell
                tail += 1
            joined += 1
            continue
        cell = queue[head]
        head += 1
        for move in range(4):
            if passable[cell] >> move & 1:
                other = _neighbour(cell, move, length)
                if distance[other] == _UNREACHED:
                    distance[other] = distance[cell] + 1
                    queue[tail] = other
                    tail += 1
    return distance


@kernel
def _ways(passable: NDArray[np.uint8], length: int, distance: NDArray[np.int32]) -> NDArray[np.uint8]:
    """For each cell, one bit per move that shortens the way. The trapped walk on until a wall stops them."""
    ways = np.empty(len(passable), np.uint8)
    for cell in range(len(passable)):
        ways[cell] = passable[cell] & (1 << _RIGHT) if distance[cell] == _UNREACHED else 0
        for move in range(4):
            if passable[cell] >> move & 1 and distance[_neighbour(cell, move, length)] < distance[cell]:
                ways[cell] |= 1 << move
    return ways


@kernel
def _describe(ways: NDArray[np.uint8], periodic: bool, routes: NDArray[np.void]) -> None:
    """Fill `routes` with how often each move that shortens the way can be repeated."""
    width, length = ways.shape
    for lane in range(width):
        run = _FAR
        for ahead in range(length - 1 + (_FAR if periodic else 0), -1, -1):
            x = ahead % length
            run = min(run + 1, _FAR) if ways[lane, x] >> _RIGHT & 1 else 0
            routes[lane, x]["run"] = -1 if not run and ways[lane, x] >> _LEFT & 1 else run
    for lane in range(1, width):
        mirrored = width - 1 - lane
        for x in range(length):
            if ways[lane, x] >> _DOWN & 1:
                routes[lane, x]["down"] = min(routes[lane - 1, x]["down"] + 1, _MOST_ASIDE)
            if ways[mirrored, x] >> _UP & 1:
                routes[mirrored, x]["up"] = min(routes[mirrored + 1, x]["up"] + 1, _MOST_ASIDE)


@inner
def _crossed(passable: NDArray[np.uint8], row: int, column: int, heading: int) -> tuple[int, int]:
    """The move (cell, move) that a fence blocks as it goes on from a corner; cell is -1 if there is none.

    The corner (row, column) is the lower right one of the cell [row, column].
    """
    length = passable.shape[1]
    lane = row if heading in (_UP, _RIGHT) else row - 1
    x = column if heading in (_UP, _LEFT) else (column + 1) % length
    move = (heading + 3) % 4
    inside = 0 <= lane < len(passable)
    return (lane * length + x if inside and passable[lane, x] >> move & 1 else -1), move


@kernel
def _shortest_fence(passable: NDArray[np.uint8]) -> NDArray[np.int64]:
    """The cheapest path over the corners of cells from one side to the other; along walls it is free."""
    width, length = passable.shape
    corners = (width + 1) * length
    cost = np.full(corners, _UNREACHED, np.int32)
    came = np.empty(corners, np.int8)
    # Corners at the present cost are stacked from the front, those at the next from the back.
    waiting = np.empty(2 * corners, np.int32)
    for corner in range(length):
        cost[corner] = 0
        waiting[corner] = corner
    now, later, level = length, 0, 0
    while True:
        if not now:
            for i in range(later):
                waiting[i] = waiting[len(waiting) - 1 - i]
            now, later, level = later, 0, level + 1
        now -= 1
        corner = int(waiting[now])
        row, column = corner // length, corner % length
        if cost[corner] < level:
            continue
        if row == width:
            break
        for heading in range(4):
            if heading == _DOWN and row == 0:
                continue
            other = _neighbour(corner, heading, length)
            price = 1 if _crossed(passable, row, column, heading)[0] >= 0 else 0
            if level + price < cost[other]:
                cost[other] = level + price
                came[other] = heading
                waiting[len(waiting) - 1 - later if price else now] = other
                later += price
                now += 1 - price
    fence = np.empty((level, 2), np.int64)
    while level:
        heading = came[corner]
        corner = _neighbour(corner, heading ^ 2, length)
        cell, move = _crossed(passable, corner // length, corner % length, heading)
        if cell >= 0:
            level -= 1
            fence[level, 0], fence[level, 1] = cell, move
    return fence
