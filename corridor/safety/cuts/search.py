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
import scipy  # loads scipy.sparse on first use, which keeps it out of the launch

from corridor.errors import Stop, check, never
from corridor.safety.cuts.blocks import Array, Mask
from corridor.safety.cuts.gaps import Gaps
from corridor.safety.cuts.streams import Stream

MOST_BLOCKS = 50_000
"""With more free blocks than this, the search would take longer than some seconds."""
_FEW_STREAMS = 4
_EVERYONE = 2**28  # the crowd in the whole numbers that a maximum flow needs


@dataclass(frozen=True, eq=False)
class Cut:
    """A line across the floor: the gaps that it crosses, who must pass it, and how long they take."""

    gaps: Mask
    people: float
    seconds: float


@dataclass(frozen=True, eq=False)
class _Crossing:
    """A choice of the exits that lie before a cut and beyond it, and who then has to pass."""

    outward: Stream
    inward: Stream


def passing_time(people: float, flows: Array, closes_at: Array) -> float:
    """The seconds in which people pass some gaps side by side, each until it closes."""
    seconds = 0.0
    for until in np.unique(closes_at):
        flow = flows[closes_at >= until].sum()
        if flow and people <= flow * (until - seconds):
            return float(seconds + people / flow)
        if math.isinf(until):
            break
        people, seconds = people - flow * (until - seconds), until
    return math.inf if people else 0.0


def governing_cut(gaps: Gaps, streams: list[Stream], stop: Stop = never) -> Cut:
    """The cut that takes longest. Everyone in `streams` must have a way out that stays open."""
    longest = Cut(np.zeros(len(gaps.flow), np.bool_), 0.0, 0.0)
    for crossing in _crossings(streams):
        longest = _longer_cut(gaps, crossing, longest, stop)
    return longest


def _crossings(streams: list[Stream]) -> Iterator[_Crossing]:
    """Each set of streams that leave through one cut, and each pair that pass one in opposite directions.

    Of many streams, only all together and each alone are tried.
    """
    if not streams:
        return
    nobody = Stream(np.zeros_like(streams[0].people), np.zeros_like(streams[0].exits))
    few = len(streams) <= _FEW_STREAMS
    for count in range(len(streams), 0, -1) if few else (len(streams), 1):
        for some in combinations(streams, count):
            exits = np.logical_or.reduce([stream.exits for stream in some])
            people = [stream.people for stream in streams if exits[stream.exits].all()]
            yield _Crossing(Stream(np.sum(people, axis=0), exits), nobody)
    for one, other in combinations(streams, 2) if few else ():
        if not (one.exits & other.exits).any():
            yield _Crossing(one, other)


def _longer_cut(gaps: Gaps, crossing: _Crossing, longest: Cut, stop: Stop) -> Cut:
    """The cut that takes longest for a crossing, or `longest` if none takes longer than that."""
    while True:
        check(stop)
        before = _before_minimum_cut(gaps, gaps.flow * gaps.closes_at.clip(max=longest.seconds), crossing)
        crossed = before[gaps.first] != before[gaps.second]
        people = float(crossing.outward.people[before].sum() + crossing.inward.people[~before].sum())
        seconds = passing_time(people, gaps.flow[crossed], gaps.closes_at[crossed])
        if seconds <= longest.seconds * (1 + 1e-9):
            return longest
        longest = Cut(crossed, people, seconds)


def _before_minimum_cut(gaps: Gaps, carried: Array, crossing: _Crossing) -> Mask:
    """The places that stay on the crowd's side when each gap carries so many people."""
    outward, inward = crossing.outward, crossing.inward
    everyone = outward.people.sum() + inward.people.sum()
    unlimited = 2 * everyone
    supply = np.where(inward.exits, unlimited, outward.people)
    demand = np.where(outward.exits, unlimited, inward.people)
    places = np.arange(len(supply))
    source, sink = len(places), len(places) + 1
    tails = np.concatenate([gaps.first, gaps.second, np.full_like(places, source), places])
    heads = np.concatenate([gaps.second, gaps.first, places, np.full_like(places, sink)])
    people = np.concatenate([carried, carried, supply, demand]).clip(max=unlimited)
    whole = np.rint(people / (everyone or 1) * _EVERYONE).astype(np.int32)
    capacity = scipy.sparse.csr_array(
        (whole, (tails.astype(np.int32), heads.astype(np.int32))), shape=(sink + 1,) * 2
    )
    spare = capacity - scipy.sparse.csgraph.maximum_flow(capacity, source, sink).flow
    reached = scipy.sparse.csgraph.breadth_first_order(spare > 0, source, return_predecessors=False)
    return (np.isin(places, reached) | inward.exits) & ~outward.exits
