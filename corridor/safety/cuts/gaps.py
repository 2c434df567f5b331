"""The widths that people can use between neighbouring blocks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corridor.measure.density import unbroken_runs
from corridor.safety.cuts.blocks import Array, Blocks, Mask

DOOR_LAYER, WALL_LAYER = 0.15, 0.20  # metres that go unused on each side
THICKEST_DOOR = 1.0  # metres; a longer narrowing counts as a corridor


@dataclass(frozen=True, eq=False)
class Gaps:
    """One row for each pair of neighbouring free blocks. Widths are in metres."""

    first: NDArray[np.int64]
    second: NDArray[np.int64]
    """Both are indices of blocks, counted row by row."""
    sideways: Mask
    """Whether the gap is passed across the lanes."""
    in_door: Mask
    clear: Array
    effective: Array
    """What is left of `clear` outside the boundary layers."""


def gaps_of(blocks: Blocks) -> Gaps:
    xs, lanes = blocks.grid.xs * blocks.cell_size, blocks.grid.lanes * blocks.cell_size
    index = np.arange(blocks.free.size).reshape(blocks.free.shape)
    forward = _gaps_between_columns(blocks.free, index, xs, lanes)
    sideways = _gaps_between_columns(blocks.free.T, index.T, lanes, xs)
    first, second, in_door, clear, effective = map(np.concatenate, zip(forward, sideways, strict=True))
    is_sideways = np.arange(len(first)) >= len(forward[0])
    own = ~(blocks.outside.flat[first] & blocks.outside.flat[second])  # no way leads along the outside
    return Gaps(first[own], second[own], is_sideways[own], in_door[own], clear[own], effective[own])


def _gaps_between_columns(
    free: Mask, index: NDArray[np.int64], along: Array, across: Array
) -> tuple[NDArray, ...]:
    """Each gap is part of a straight span from wall to wall, which has a boundary layer at either end."""
    passable = free[:, :-1] & free[:, 1:]
    rows, columns = np.nonzero(passable)
    span_start, span_end = (ends[passable] for ends in unbroken_runs(passable, axis=0))

    wall_start, wall_end = unbroken_runs(~free, axis=1)
    thickness = np.where(free, 0, along[wall_end] - along[wall_start])
    thickness = np.maximum(thickness[:, :-1], thickness[:, 1:])
    thin = np.pad(thickness <= THICKEST_DOOR + 1e-9, ((1, 1), (0, 0)))
    in_door = thin[span_start, columns] | thin[span_end + 1, columns]

    layer = np.where(in_door, DOOR_LAYER, WALL_LAYER)
    low = np.maximum(across[rows], across[span_start] + layer)
    high = np.minimum(across[rows + 1], across[span_end] - layer)
    effective = np.maximum(high - low, 0).round(6)
    return index[rows, columns], index[rows, columns + 1], in_door, np.diff(across)[rows], effective
