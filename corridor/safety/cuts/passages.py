"""The pieces of a cut, each from wall to wall."""

import math
from dataclasses import dataclass

import numpy as np
import scipy  # loads scipy.ndimage on first use, which keeps it out of the launch

from corridor.safety.cuts.blocks import Blocks, Indices
from corridor.safety.cuts.gaps import SFPE_FLOW, WALL_LAYER, BlockGaps, Gaps, effective_width
from corridor.safety.cuts.search import Cut
from corridor.scenario import Scenario
from corridor.scenario.geometry import doorways_of


@dataclass(frozen=True)
class Passage:
    """A door, or a piece of a cut from wall to wall. Lengths are in metres."""

    clear: float
    effective: float
    flow: float
    """In persons/s."""
    closes_at: float = math.inf
    door: int | None = None
    """Its index, if it is one of the scenario's doors."""
    in_thin_wall: bool = True
    box: tuple[int, int, int, int] = (0, 0, 0, 0)
    """If it is no door, what it spans in cells: first x, last x, first lane, last lane."""

    @property
    def is_askew(self) -> bool:
        """Whether it runs slantwise between the corners of cells."""
        x0, x1, lane0, lane1 = self.box
        return x0 != x1 and lane0 != lane1


def passages_of(scenario: Scenario, blocks: Blocks, gaps: Gaps, cut: Cut) -> list[Passage]:
    """The passages that make up a cut, without doors that are blocked from the start."""
    first_door = len(gaps.between.first)
    passages = _between_walls(blocks, gaps.between, np.flatnonzero(cut.gaps[:first_door]), scenario.cell_size)
    for door in np.flatnonzero(cut.gaps[first_door:]).tolist():
        clear, gap = doorways_of(scenario)[door].width_m, first_door + door
        if gaps.closes_at[gap]:
            passages.append(Passage(clear, effective_width(clear), gaps.flow[gap], gaps.closes_at[gap], door))
    return passages


def _between_walls(blocks: Blocks, gaps: BlockGaps, crossed: Indices, cell_size: float) -> list[Passage]:
    """Join the crossed gaps into passages. One that runs askew is as wide as its straight line."""
    # On a grid twice as fine, blocks have two odd indices, their corners two even ones, and gaps one of each.
    rows, columns = blocks.free.shape
    walls = np.zeros((2 * rows + 1, 2 * columns + 1), np.bool_)
    walls[1::2, 1::2] = ~blocks.free
    fence = np.zeros_like(walls)
    fence[::2, ::2] = ~scipy.ndimage.maximum_filter(walls, 3)[::2, ::2]
    first, second = np.divmod(gaps.first[crossed], columns), np.divmod(gaps.second[crossed], columns)
    row, column = np.add(first, second) + 1
    fence[row, column] = True
    pieces = scipy.ndimage.label(fence)[0][row, column]

    passages = []
    for piece in np.unique(pieces):
        here = pieces == piece
        own = crossed[here]
        xs = blocks.grid.xs[[column[here].min() // 2, (column[here].max() + 1) // 2]]
        lanes = blocks.grid.lanes[[row[here].min() // 2, (row[here].max() + 1) // 2]]
        length = float(gaps.clear[own].sum())
        layers = min(length - float(gaps.effective[own].sum()), 2 * WALL_LAYER)
        along, across = (float(np.ptp(ends)) * cell_size for ends in (xs, lanes))
        doubles_back = length > along + across + 1e-9
        clear = length if doubles_back else math.hypot(along, across)
        effective = effective_width(clear, layers)
        in_thin_wall, box = bool(gaps.in_thin_wall[own].any()), (*xs.tolist(), *lanes.tolist())
        passages.append(Passage(clear, effective, SFPE_FLOW * effective, in_thin_wall=in_thin_wall, box=box))
    return passages
