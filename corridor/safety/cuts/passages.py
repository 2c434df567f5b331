"""The pieces of a cut, each from wall to wall."""

import math
from dataclasses import dataclass

import numpy as np
import scipy  # loads scipy.ndimage on first use, which keeps it out of the launch

from corridor.safety.cuts.blocks import Blocks, Box
from corridor.safety.cuts.gaps import Gaps
from corridor.safety.cuts.search import Cut


@dataclass(frozen=True)
class Passage:
    """Widths are in metres."""

    box: Box
    """The rectangle that it spans, in cells."""
    clear: float
    effective: float
    is_door: bool


def passages_of(blocks: Blocks, gaps: Gaps, cut: Cut) -> list[Passage]:
    """A passage between walls that stand askew is as wide as the straight line between them."""
    # On a grid twice as fine, blocks have two odd indices, their corners two even ones, and gaps one of each.
    rows, columns = blocks.free.shape
    walls = np.zeros((2 * rows + 1, 2 * columns + 1), np.bool_)
    walls[1::2, 1::2] = ~blocks.free
    fence = np.zeros_like(walls)
    fence[::2, ::2] = ~scipy.ndimage.maximum_filter(walls, 3)[::2, ::2]
    crossed = np.flatnonzero(cut.gaps)
    row, column = (
        np.add(np.divmod(gaps.first[crossed], columns), np.divmod(gaps.second[crossed], columns)) + 1
    )
    fence[row, column] = True
    pieces = scipy.ndimage.label(fence)[0][row, column]

    passages = []
    for piece in np.unique(pieces):
        here = pieces == piece
        own = crossed[here]
        xs = blocks.grid.xs[[column[here].min() // 2, (column[here].max() + 1) // 2]]
        lanes = blocks.grid.lanes[[row[here].min() // 2, (row[here].max() + 1) // 2]]
        length = float(gaps.clear[own].sum())
        layers = length - float(gaps.effective[own].sum())
        along, across = (float(np.ptp(ends)) * blocks.cell_size for ends in (xs, lanes))
        doubles_back = length > along + across + 1e-9
        clear = length if doubles_back else math.hypot(along, across)
        box = (xs[0], xs[1], lanes[0], lanes[1])
        passages.append(Passage(box, clear, max(clear - layers, 0), bool(gaps.in_door[own].any())))
    return passages
