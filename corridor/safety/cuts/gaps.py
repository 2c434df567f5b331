"""A floor as a network: places, and the gaps between them with the flow that each can pass.

Each block is a place, and so is each of the two sides of a door. One gap joins those two, with the door's
true width, so a door is the same however its cells lie. The second side of an exit is the outside.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corridor.measure.density import unbroken_runs
from corridor.safety.cuts.blocks import NO_DOOR, Array, Blocks, Indices, Mask
from corridor.scenario import Scenario
from corridor.scenario.geometry import doorways_of

SFPE_FLOW = 1.3  # persons/(m·s) of effective width
DOOR_LAYER, WALL_LAYER = 0.15, 0.20  # metres that go unused on each side
THICKEST_DOOR = 1.0  # metres; a longer narrowing counts as a corridor


def effective_width(clear: float, layers: float = 2 * DOOR_LAYER) -> float:
    """A clear width less its boundary layers, in metres. By our own convention they take at most half."""
    return max(clear - layers, clear / 2)


def door_flow(scenario: Scenario, index: int) -> float:
    """The persons/s that the hand calculation lets through one of the scenario's doors."""
    by_width = SFPE_FLOW * effective_width(doorways_of(scenario)[index].width_m)
    return min(by_width, scenario.doors[index].max_flow or by_width)


@dataclass(frozen=True, eq=False)
class Gaps:
    """One row for each pair of neighbouring free blocks, and after those one for each door."""

    places: int
    """How many there are: the blocks, counted row by row, and then two for each door."""
    first: Indices
    second: Indices
    """The places that each gap joins."""
    flow: Array
    """In persons/s."""
    closes_at: Array
    """In seconds; infinite for a gap that stays open."""
    between: "BlockGaps"


@dataclass(frozen=True, eq=False)
class BlockGaps:
    """The gaps between blocks. Widths are in metres."""

    first: Indices
    second: Indices
    """The block to the left or above, and the one to the right or below."""
    is_forward: Mask
    """Whether the gap is passed along the lanes."""
    in_thin_wall: Mask
    clear: Array
    effective: Array
    """What is left of `clear` outside the boundary layers."""


def door_side(blocks: Blocks, door: Indices | int, side: Indices | int) -> Indices:
    """The place that stands for side 0 or 1 of a door."""
    return np.asarray(blocks.free.size + 2 * door + side)


def gaps_of(scenario: Scenario, blocks: Blocks) -> Gaps:
    xs, lanes = blocks.grid.xs * scenario.cell_size, blocks.grid.lanes * scenario.cell_size
    index = np.arange(blocks.free.size).reshape(blocks.free.shape)
    forward = _gaps_between_columns(blocks.free, index, xs, lanes)
    sideways = _gaps_between_columns(blocks.free.T, index.T, lanes, xs)
    first, second, in_thin_wall, clear, effective = map(np.concatenate, zip(forward, sideways, strict=True))
    is_forward = np.arange(len(first)) < len(forward[0])
    usable = ~(blocks.outside.flat[first] & blocks.outside.flat[second])  # no way leads along the outside

    places, doors = [first.copy(), second.copy()], np.arange(len(scenario.doors))
    door_at = blocks.door.flat[first], blocks.door.flat[second]
    usable &= (door_at[0] != door_at[1]) | (door_at[0] == NO_DOOR)
    for number, doorway in enumerate(doorways_of(scenario)):
        for end in (0, 1):
            touching = np.flatnonzero(door_at[end] == number)
            places[end][touching] = door_side(blocks, number, 0 if doorway.is_exit else end)
            # The door's own gap has its boundary layers, and it is entered only from in front or behind.
            effective[touching] = clear[touching] * np.hypot(1, doorway.slant)
            usable[touching] &= doorway.is_area | (is_forward[touching] == doorway.spans_lanes)

    columns: tuple[NDArray, ...] = (first, second, is_forward, in_thin_wall, clear, effective)
    closing = [np.inf if door.closes_at is None else door.closes_at for door in scenario.doors]
    return Gaps(
        places=blocks.free.size + 2 * len(doors),
        first=np.append(places[0][usable], door_side(blocks, doors, 0)),
        second=np.append(places[1][usable], door_side(blocks, doors, 1)),
        flow=np.append(SFPE_FLOW * effective[usable], [door_flow(scenario, door) for door in doors.tolist()]),
        closes_at=np.append(np.full(usable.sum(), np.inf), closing),
        between=BlockGaps(*(column[usable] for column in columns)),
    )


def _gaps_between_columns(free: Mask, index: Indices, along: NDArray, across: NDArray) -> tuple[NDArray, ...]:
    """Most columns of `BlockGaps` for the gaps that are passed along a row.

    Each gap is part of a straight span from wall to wall, which has a boundary layer at either end.
    """
    passable = free[:, :-1] & free[:, 1:]
    rows, columns = np.nonzero(passable)
    span_start, span_end = (ends[passable] for ends in unbroken_runs(passable, axis=0))

    # Walls that follow each other closely, as rows of seats do, line a corridor like one thick wall.
    slot_start, slot_end = unbroken_runs(free, axis=1)
    is_narrow = along[slot_end] - along[slot_start] < THICKEST_DOOR
    is_slot = free & is_narrow & (slot_start > 0) & (slot_end < free.shape[1])
    wall_start, wall_end = unbroken_runs(~free | is_slot, axis=1)
    thickness = np.where(free, 0, along[wall_end] - along[wall_start])
    thickness = np.maximum(thickness[:, :-1], thickness[:, 1:])
    thin = np.pad(thickness <= THICKEST_DOOR + 1e-9, ((1, 1), (0, 0)))
    in_thin_wall = thin[span_start, columns] | thin[span_end + 1, columns]

    quarter = (across[span_end] - across[span_start]) / 4
    layer = np.minimum(np.where(in_thin_wall, DOOR_LAYER, WALL_LAYER), quarter)
    low = np.maximum(across[rows], across[span_start] + layer)
    high = np.minimum(across[rows + 1], across[span_end] - layer)
    effective = np.maximum(high - low, 0).round(6)
    return index[rows, columns], index[rows, columns + 1], in_thin_wall, np.diff(across)[rows], effective
