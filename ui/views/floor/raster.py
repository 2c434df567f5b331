"""People as pixels. Compiled, because a frame may hold millions of them.

Both kernels fill premultiplied ARGB images.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32, uint32, uint64
from numpy.typing import NDArray

from corridor.frame import People
from corridor.model.jit import inner, kernel

_MOST_BINNED = 400_000  # of more people a sample is drawn, where pixels are crowded enough
_CHANNELS = np.array([1 << 16, 1 << 8, 1], np.int64)
Phases = tuple[float, float]


class Placing(NamedTuple):
    """Where the corner of cell (0, 0) is in the image, and the size of a cell."""

    left: float
    top: float
    along: float
    across: float
    ring: float = 0.0
    """The length of a periodic corridor."""
    make_room: bool = False
    """Whether discs shrink, to no less than half, rather than overlap. Each is compared with all others."""


class Colours(NamedTuple):
    """The colours of some people. A person's colour is `palette[|shade|]`."""

    shades: NDArray[np.int16]
    palette: NDArray

    def faded(self, background: NDArray[np.uint8], strength: float) -> "Colours":
        return Colours(self.shades, (self.palette * strength + background * (1 - strength)).astype(np.uint8))

    def packed(self) -> "Colours":
        """The colours as the kernels take them: always one array type, so that they compile once."""
        self.shades.flags.writeable = False
        return Colours(self.shades, 0xFF000000 | self.palette.astype(np.int64) @ _CHANNELS)


@inner
def _faded(colour: int, cover: int) -> np.uint32:
    """All four channels times cover / 256."""
    even = (((colour & 0xFF00FF) * cover) >> 8) & 0xFF00FF
    return uint32(even | ((((colour >> 8) & 0xFF00FF) * cover) & 0xFF00FF00))


@inner
def _disc(image: NDArray, x: float, y: float, radius: float, colour: int) -> None:
    """Draw one disc with a smooth edge."""
    reach, width = radius + 0.5, image.shape[1]
    if not -reach < x < width + reach:
        return
    for row in range(max(0, int(y - reach)), min(image.shape[0], int(y + reach) + 1)):
        up = (row + 0.5 - y) ** 2
        outer, solid = np.sqrt(max(reach**2 - up, 0.0)), np.sqrt(max((radius - 0.5) ** 2 - up, 0.0))
        for column in range(max(0, int(x - outer + 0.5)), min(width, int(x + outer + 0.5))):
            at, aside = (uint64(row), uint64(column)), abs(column + 0.5 - x)
            if aside < solid:
                image[at] = colour
            else:
                cover = int(256 * min(max(reach - np.sqrt(aside**2 + up), 0.0), 1.0))
                image[at] = _faded(colour, cover) + _faded(np.int64(image[at]), 256 - cover)


@inner
def _from_nearest(moves: NDArray, i: int, behind: float) -> tuple[float, float]:
    """The way in cells from the nearest other to one person, with that part of their moves still to go."""
    x, lane, least = moves[0, i] - moves[2, i] * behind, moves[1, i] - moves[3, i] * behind, (1e9, 0.0)
    for j in range(moves.shape[1]):
        dx, dlane = x - moves[0, j] + moves[2, j] * behind, lane - moves[1, j] + moves[3, j] * behind
        if j != i and dx**2 + dlane**2 < least[0] ** 2 + least[1] ** 2:
            least = (dx, dlane)
    return least


@kernel
def _discs(
    image: NDArray, moves: NDArray, colours: Colours, placing: Placing, radius: float, phases: Phases
) -> None:
    """Draw each person's disc, repeated along their move from the first phase to the second."""
    left, top, along, across, ring, make_room = placing
    for i in range(moves.shape[1]):
        x, lane, dx, dlane = moves[0, i], moves[1, i], moves[2, i], moves[3, i]
        colour = colours.palette[min(abs(colours.shades[i]), len(colours.palette) - 1)]
        size = radius
        if make_room:  # two who would overlap lean away from each other, and shrink for the rest
            away_x, away_lane = _from_nearest(moves, i, 1 - phases[1])
            apart = max(np.hypot(away_x, away_lane) * along, 1e-9)
            lean = min(max(radius - apart / 2, 0.0), radius / 2)
            x, lane = x + away_x * lean / apart, lane + away_lane * lean / apart
            size = min(apart / 2 + lean, radius)
        way = np.hypot(dx * along, dlane * across) * (phases[1] - phases[0])
        stamps = int(2 * way / radius) + 1  # so close together that they make a line
        for stamp in range(stamps):
            behind = 1 - phases[1] + (phases[1] - phases[0]) * stamp / stamps
            cell, y = x + 0.5 - dx * behind, top + (lane + 0.5 - dlane * behind) * across
            _disc(image, left + cell * along, y, size, colour)
            if ring and not 0.5 <= cell <= ring - 0.5:  # partly round the end
                _disc(image, left + (cell + (ring if cell < 0.5 else -ring)) * along, y, size, colour)


@inner
def _field(total: int, shift: int) -> float32:
    return float32(int32((total >> shift) & 0xFFFF))


@kernel
def _bins(image: NDArray, x: NDArray, lane: NDArray, colours: Colours, placing: Placing, every: int) -> None:
    """Give each pixel the mean colour of its people, as opaque as it is full. Only 1 in `every` counts."""
    (left, top, along, across, _, _), (shade, palette) = placing, colours
    height, width = image.shape
    # Count, red, green and blue, 16 bits each, summed in one addition.
    spread = (1 << 48) | ((palette & 0xFF0000) << 16) | ((palette & 0xFF00) << 8) | (palette & 0xFF)
    sums = np.zeros((height, width), np.int64)
    # Whole numbers, in units of 2⁻³⁶ pixels, are twice as quick here as floats.
    per_x, per_lane = int(along * 2**36) + 1, int(across * 2**36) + 1
    for sample in range((len(x) + every - 1) // every):
        i = uint64(sample * every)  # an unsigned index needs no test for its sign
        right, down = uint64(int(left) + (x[i] * per_x >> 36)), uint64(int(top) + (lane[i] * per_lane >> 36))
        if right < uint64(width) and down < uint64(height):
            sums[down, right] += spread[uint64(min(abs(shade[i]), len(spread) - 1))]
    totals, pixels, full = sums.ravel(), image.ravel(), float32(every * along * across)
    for k in range(len(totals)):  # in 32 bits, so that several pixels are done at once
        count = _field(totals[k], 48)
        share = min(full, float32(1) / max(count, float32(1)))
        red, green, blue = _field(totals[k], 32), _field(totals[k], 16), _field(totals[k], 0)
        alpha = int32(float32(255) * count * share)
        pixels[k] = alpha << 24 | int32(red * share) << 16 | int32(green * share) << 8 | int32(blue * share)


def draw_discs(
    image: NDArray, people: People, colours: Colours, placing: Placing, radius: float, phases: Phases
) -> None:
    """Draw each person's last move between two phases as a stroke, or as a disc if the phases are equal."""
    moves = np.array([people.x, people.lane, people.dx, people.dlane], np.float64)
    _discs(image, moves, colours.packed(), placing, float(radius), (float(phases[0]), float(phases[1])))


def draw_bins(image: NDArray, cells: tuple[NDArray, NDArray], colours: Colours, placing: Placing) -> None:
    """Draw people whose cells are no larger than a pixel. Where very many share one, take a sample."""
    for array in cells:
        array.flags.writeable = False
    cells_per_pixel = 1 / (placing.along * placing.across)
    every = max(1 + cells_per_pixel / 24, min(1 + len(cells[0]) / _MOST_BINNED, cells_per_pixel / 4))
    _bins(image, *cells, colours.packed(), placing, int(every))


def is_compiled() -> bool:
    """Whether drawing can begin at once, without waiting for the compiler."""
    return bool(_discs.overloads and _bins.overloads)  # type: ignore[attr-defined]


def warm_up() -> None:
    """Compile or load both kernels, which the window's own thread must not wait for."""
    image, placing = np.zeros((1, 1), np.uint32), Placing(0.0, 0.0, 1.0, 1.0)
    colours, nowhere = Colours(np.empty(0, np.int16), np.zeros((1, 3), np.uint8)), np.empty(0, np.int32)
    _discs(image, np.empty((4, 0)), colours.packed(), placing, 1.0, (1.0, 1.0))
    draw_bins(image, (nowhere, nowhere), colours, placing)
