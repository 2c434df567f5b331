"""Finds the cut with the most people per width, among all cuts: straight, crooked or in pieces.

Whether some cut has more than r people per metre is a minimum-cut problem: let each metre of gap carry
r people, and see whether everyone gets out. If not, the minimum cut has a higher ratio, and that is the
next r (Dinkelbach's method). A few rounds reach the highest.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import scipy  # loads scipy.sparse on first use, which keeps it out of the launch

from corridor.errors import Stop, check, never
from corridor.safety.cuts.blocks import Array, Mask, Stream
from corridor.safety.cuts.gaps import Gaps

MOST_GAPS = 100_000
"""Beyond this the search would take longer than some seconds."""
_EVERYONE = 2**28  # the crowd in the whole numbers that a maximum flow needs


@dataclass(frozen=True, eq=False)
class Cut:
    gaps: Mask
    people: float
    width: float

    @property
    def load(self) -> float:
        """People per metre."""
        return self.people / self.width if self.people else 0.0


@dataclass(frozen=True, eq=False)
class _Crossing:
    """A choice of the exits that lie before a cut and beyond it, and who then has to pass."""

    outward: Stream
    inward: Stream


def governing_cut(gaps: Gaps, widths: Array, streams: list[Stream], stop: Stop = never) -> Cut:
    """Everyone in `streams` must have a way out through gaps of some width: see `shut_in`."""
    cuts = (_most_loaded(gaps, widths, crossing, stop) for crossing in _crossings(streams))
    return max(cuts, key=lambda cut: cut.load)


def shut_in(gaps: Gaps, widths: Array, stream: Stream) -> Mask:
    """The blocks from which every way out leads through a gap with no width."""
    wide, count = widths > 0, stream.exits.size
    links = scipy.sparse.csr_array(
        (widths[wide], (gaps.first[wide], gaps.second[wide])), shape=(count, count)
    )
    parts = scipy.sparse.csgraph.connected_components(links, directed=False)[1].reshape(stream.exits.shape)
    return ~np.isin(parts, parts[stream.exits])


def _crossings(streams: list[Stream]) -> Iterator[_Crossing]:
    nobody = Stream(np.zeros_like(streams[0].people), np.zeros_like(streams[0].exits))
    for count in range(len(streams), 0, -1):
        for some in combinations(streams, count):
            people, exits = [stream.people for stream in some], [stream.exits for stream in some]
            yield _Crossing(Stream(np.sum(people, axis=0), np.logical_or.reduce(exits)), nobody)
    for one, other in combinations(streams, 2):
        if not (one.exits & other.exits).any():
            yield _Crossing(one, other)


def _most_loaded(gaps: Gaps, widths: Array, crossing: _Crossing, stop: Stop) -> Cut:
    best = Cut(np.zeros(len(widths), np.bool_), 0.0, 0.0)
    while True:
        check(stop)
        before = _before_minimum_cut(gaps, best.load * widths, crossing)
        crossed = before.flat[gaps.first] != before.flat[gaps.second]
        people = crossing.outward.people[before].sum() + crossing.inward.people[~before].sum()
        cut = Cut(crossed, float(people), float(widths[crossed].sum()))
        if cut.load <= best.load * (1 + 1e-9):
            return best
        best = cut


def _before_minimum_cut(gaps: Gaps, carried: Array, crossing: _Crossing) -> Mask:
    """The blocks that stay on the crowd's side when each gap carries so many people."""
    outward, inward = crossing.outward, crossing.inward
    everyone = outward.people.sum() + inward.people.sum()
    unlimited = 2 * everyone
    supply = np.where(inward.exits, unlimited, outward.people).ravel()
    demand = np.where(outward.exits, unlimited, inward.people).ravel()
    blocks = np.arange(len(supply))
    source, sink = len(blocks), len(blocks) + 1
    tails = np.concatenate([gaps.first, gaps.second, np.full_like(blocks, source), blocks])
    heads = np.concatenate([gaps.second, gaps.first, blocks, np.full_like(blocks, sink)])
    people = np.concatenate([carried, carried, supply, demand]).clip(max=unlimited)
    whole = np.rint(people / (everyone or 1) * _EVERYONE).astype(np.int32)
    capacity = scipy.sparse.csr_array(
        (whole, (tails.astype(np.int32), heads.astype(np.int32))), shape=(sink + 1,) * 2
    )
    spare = capacity - scipy.sparse.csgraph.maximum_flow(capacity, source, sink).flow
    reached = scipy.sparse.csgraph.breadth_first_order(spare > 0, source, return_predecessors=False)
    return (np.isin(blocks, reached).reshape(outward.exits.shape) | inward.exits) & ~outward.exits
