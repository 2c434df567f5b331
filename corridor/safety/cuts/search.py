"""Finds the cut that takes longest to pass, among all cuts: straight, crooked or in pieces.

Whether some cut takes longer than t is a minimum-cut problem: let each gap carry as many people as it passes
in t, and see whether everyone gets out. If not, the minimum cut takes longer, and its time is the next t
(Dinkelbach's method). A few rounds reach the longest.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import scipy
from numpy.typing import NDArray

from corridor.errors import Stop, check, never
from corridor.safety.cuts.network import NO_DOOR, SFPE_FLOW, WALL_LAYER, Network, Stream, effective_width

_FEW_STREAMS = 4
_EVERYONE = 2**28  # the crowd in the whole numbers that a maximum flow needs


@dataclass(frozen=True, eq=False)
class Cut:
    """A line across the floor: the gaps that it crosses, who must pass it, and how long they take."""

    gaps: NDArray
    people: float
    seconds: float


@dataclass(frozen=True)
class Passage:
    """A door, or a piece of a cut from wall to wall. Its fields are those of a gap."""

    clear: float
    effective: float
    flow: float
    closes_at: float = math.inf
    door: int = NO_DOOR
    in_thin_wall: bool = True
    box: tuple[int, int, int, int] = (0, 0, 0, 0)
    """If it is no door, what it spans in cells: first x, last x, first lane, last lane."""


def passing_time(people: float, flows: NDArray, closes_at: NDArray) -> float:
    """The seconds in which people pass some gaps side by side, each until it closes."""
    seconds = 0.0
    for until in np.unique(closes_at):
        flow = flows[closes_at >= until].sum()
        if not flow:
            break
        if people <= flow * (until - seconds):
            return float(seconds + people / flow)
        people, seconds = people - flow * (until - seconds), until
    return math.inf if people else 0.0


def governing_cut(gaps: NDArray, streams: list[Stream], stop: Stop = never) -> Cut:
    """The cut that takes longest. Everyone in `streams` must have a way out that stays open."""
    longest = Cut(gaps[:0], 0.0, 0.0)
    for outward, inward in _crossings(streams) if streams else ():
        while True:
            check(stop)
            before = _before_minimum_cut(gaps, longest.seconds, outward, inward)
            crossed = gaps[before[gaps["places"]].sum(axis=1) == 1]
            people = float(outward.people[before].sum() + inward.people[~before].sum())
            seconds = passing_time(people, crossed["flow"], crossed["closes_at"])
            if seconds <= longest.seconds * (1 + 1e-9):
                break
            longest = Cut(crossed, people, seconds)
    return longest


def _crossings(streams: list[Stream]) -> Iterator[tuple[Stream, Stream]]:
    """Each choice of who passes a cut outward, and who inward. Of many streams: all, and each alone."""
    nobody = Stream(np.zeros_like(streams[0].people), np.zeros_like(streams[0].exits))
    few = len(streams) <= _FEW_STREAMS
    for count in range(len(streams), 0, -1) if few else (len(streams), 1):
        for some in combinations(streams, count):
            exits = np.logical_or.reduce([stream.exits for stream in some])
            people = [stream.people for stream in streams if exits[stream.exits].all()]
            yield Stream(np.sum(people, axis=0), exits), nobody
    for one, other in combinations(streams, 2) if few else ():
        if not (one.exits & other.exits).any():
            yield one, other


def _before_minimum_cut(gaps: NDArray, seconds: float, outward: Stream, inward: Stream) -> NDArray[np.bool_]:
    """The places that stay on the crowd's side when each gap carries those who pass it in so many seconds."""
    carried = gaps["flow"] * gaps["closes_at"].clip(max=seconds)
    everyone = outward.people.sum() + inward.people.sum()
    unlimited = 2 * everyone
    supply = np.where(inward.exits, unlimited, outward.people)
    demand = np.where(outward.exits, unlimited, inward.people)
    places, (first, second) = np.arange(len(supply)), gaps["places"].T
    source, sink = len(places), len(places) + 1
    tails = np.concatenate([first, second, np.full_like(places, source), places], dtype=np.int32)
    heads = np.concatenate([second, first, places, np.full_like(places, sink)], dtype=np.int32)
    people = np.concatenate([carried, carried, supply, demand]).clip(max=unlimited)
    whole = np.rint(people / everyone * _EVERYONE).astype(np.int64)
    capacity = scipy.sparse.csr_array((whole, (tails, heads)), shape=(sink + 1, sink + 1))
    capacity = capacity.minimum(2 * _EVERYONE).astype(np.int32)  # the gaps at a door add up
    spare = capacity - scipy.sparse.csgraph.maximum_flow(capacity, source, sink).flow
    reached = scipy.sparse.csgraph.breadth_first_order(spare > 0, source, return_predecessors=False)
    return (np.isin(places, reached) | inward.exits) & ~outward.exits


def passages_of(network: Network, cut: Cut) -> list[Passage]:
    """Join a cut's gaps into passages. One that runs askew is as wide as the straight line along it."""
    doors = cut.gaps[(cut.gaps["door"] != NO_DOOR) & (cut.gaps["closes_at"] > 0)]
    passages = [
        Passage(clear, effective_width(clear), flow, closes_at, door)
        for door, clear, flow, closes_at in doors[["door", "clear", "flow", "closes_at"]].tolist()
    ]
    # On a grid twice as fine, blocks have two odd indices, their corners two even ones, and gaps one of each.
    gaps, (rows, columns) = cut.gaps[cut.gaps["door"] == NO_DOOR], network.free.shape
    walls = np.zeros((2 * rows + 1, 2 * columns + 1), np.bool_)
    walls[1::2, 1::2] = ~network.free
    fence = np.zeros_like(walls)
    fence[::2, ::2] = ~scipy.ndimage.maximum_filter(walls, 3)[::2, ::2]
    row, column = np.sum(np.divmod(gaps["blocks"], columns), axis=2) + 1
    fence[row, column] = True
    pieces = scipy.ndimage.label(fence)[0][row, column]
    for piece in np.unique(pieces):
        own = pieces == piece
        xs = network.xs[[column[own].min() // 2, (column[own].max() + 1) // 2]].tolist()
        lanes = network.lanes[[row[own].min() // 2, (row[own].max() + 1) // 2]].tolist()
        along, across = ((last - first) * network.scenario.cell_size for first, last in (xs, lanes))
        length = float(gaps["clear"][own].sum())
        doubles_back = length > along + across + 1e-9
        clear = length if doubles_back else math.hypot(along, across)
        effective = effective_width(clear, min(length - gaps["effective"][own].sum(), 2 * WALL_LAYER))
        thin, box = bool(gaps["in_thin_wall"][own].any()), (*xs, *lanes)
        passages.append(Passage(clear, effective, SFPE_FLOW * effective, in_thin_wall=thin, box=box))
    return passages
