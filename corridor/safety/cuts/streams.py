"""Who starts in which place of the network, and by which exits they may leave."""

from dataclasses import dataclass

import numpy as np
import scipy  # loads scipy.sparse on first use, which keeps it out of the launch

from corridor.safety.cuts.blocks import NO_DOOR, Array, Blocks, Mask, end_rectangle
from corridor.safety.cuts.gaps import Gaps, door_side
from corridor.scenario import Scenario
from corridor.scenario.groups import direction_of, exits_of, group_sizes, groups_of, open_ends


@dataclass(frozen=True, eq=False)
class Stream:
    """All who share the same exits. Both arrays have an element for each place."""

    people: Array
    """How many start there, on average."""
    exits: Mask


def streams_of(scenario: Scenario, blocks: Blocks, gaps: Gaps) -> list[Stream]:
    """Spread each group evenly over the part of its area that has a way out, if there is one."""
    s, grid = scenario, blocks.grid
    lasting = (gaps.flow > 0) & np.isinf(gaps.closes_at)
    links = (gaps.flow[lasting], (gaps.first[lasting], gaps.second[lasting]))
    network = scipy.sparse.csr_array(links, shape=(gaps.places, gaps.places))
    part = scipy.sparse.csgraph.connected_components(network, directed=False)[1]
    standing_room = grid.areas * (blocks.free & ~blocks.outside & (blocks.door == NO_DOOR))

    streams: dict[tuple[tuple[int, ...], tuple[int, ...]], tuple[Stream, Array]] = {}
    for group, size in zip(groups_of(s), group_sizes(s), strict=True):
        direction = direction_of(group)
        ends = () if group.exits else open_ends(s, direction)
        doors = () if direction else exits_of(s, group)
        if (ends, doors) not in streams:
            exits = np.zeros(gaps.places, np.bool_)
            exits[: blocks.free.size] = grid.covered_by(end_rectangle(s, end) for end in ends).ravel()
            exits[door_side(blocks, np.array(doors, np.int64), 1)] = True
            has_way_out = np.isin(part[: blocks.free.size], part[exits])
            streams[ends, doors] = Stream(np.zeros(gaps.places), exits), standing_room.ravel() * has_way_out
        stream, room = streams[ends, doors]
        if group.rectangles:
            room = room * grid.covered_by(group.rectangles).ravel()
        stream.people[: len(room)] += size * room / (room.sum() or 1)
    return [stream for stream, _ in streams.values() if stream.people.any()]
