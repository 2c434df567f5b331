"""People as pixels. Compiled, because a frame may hold millions of them.

Both kernels fill premultiplied ARGB images. A person's colour is `palette[|shade|]`, and `view`
holds the image position of cell (0, 0), then the width and height of a cell.
"""

import numpy as np
from numpy import uint32, uint64
from numpy.typing import NDArray

from corridor.frame import People
from corridor.model.jit import inner, kernel

View = tuple[float, float, float, float]


@inner
def _faded(colour: int, cover: int) -> np.uint32:
    """All four channels times cover / 256."""
    even = (((colour & 0xFF00FF) * cover) >> 8) & 0xFF00FF
    return uint32(even | ((((colour >> 8) & 0xFF00FF) * cover) & 0xFF00FF00))


@inner
def _disc(image: NDArray, x: float, y: float, radius: float, colour: int) -> None:
    reach, width = radius + 0.5, image.shape[1]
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


@kernel
def _discs(
    image: NDArray,
    x: NDArray,
    lane: NDArray,
    dx: NDArray,
    dlane: NDArray,
    shade: NDArray,
    palette: NDArray,
    view: View,
    radius: float,
    behind: float,
    ring: int,
) -> None:
    left, top, along, across = view
    for i in range(len(x)):
        y = top + (lane[i] + 0.5 - dlane[i] * behind) * across
        if y < -radius or y > image.shape[0] + radius:
            continue
        colour = palette[min(abs(shade[i]), len(palette) - 1)]
        cell = x[i] + 0.5 - dx[i] * behind
        _disc(image, left + cell * along, y, radius, colour)
        if ring and not 0.5 <= cell <= ring - 0.5:  # partly round the end
            _disc(image, left + (cell + (ring if cell < 0.5 else -ring)) * along, y, radius, colour)


@kernel
def _bins(
    image: NDArray, x: NDArray, lane: NDArray, shade: NDArray, palette: NDArray, view: View, every: int
) -> None:
    """Each pixel gets the mean colour of its people, as opaque as it is full."""
    left, top, along, across = view
    height, width = image.shape
    # Count, red, green and blue, 16 bits each, summed in one addition.
    spread = (1 << 48) | ((palette & 0xFF0000) << 16) | ((palette & 0xFF00) << 8) | (palette & 0xFF)
    sums = np.zeros((height, width), np.int64)
    for i in range(0, len(x), every):
        column, row = left + (x[i] + 0.5) * along, top + (lane[i] + 0.5) * across
        if 0 <= column < width and 0 <= row < height:
            sums[uint64(row), uint64(column)] += spread[uint64(min(abs(shade[i]), len(spread) - 1))]
    for row in range(height):
        for column in range(width):
            total = sums[row, column]
            count = total >> 48
            share = min(every * along * across, 1 / max(count, 1))
            red, green, blue = (total >> 32) & 0xFFFF, (total >> 16) & 0xFFFF, total & 0xFFFF
            alpha = int(255 * count * share)
            image[row, column] = (
                alpha << 24 | int(red * share) << 16 | int(green * share) << 8 | int(blue * share)
            )


def _packed(palette: NDArray[np.uint8]) -> NDArray[np.int64]:
    return 0xFF000000 | (palette.astype(np.int64) @ np.array([1 << 16, 1 << 8, 1]))


def draw_discs(
    image: NDArray,
    people: People,
    shade: NDArray,
    palette: NDArray,
    view: View,
    radius: float,
    phase: float,
    ring: int,
) -> None:
    """`phase` of the way through each one's last move. `ring` is the length of a periodic corridor, or 0."""
    shade.flags.writeable = False  # one array type, so one compilation
    arrays = (people.x, people.lane, people.dx, people.dlane, shade, _packed(palette))
    _discs(image, *arrays, tuple(map(float, view)), float(radius), 1.0 - phase, ring)


def draw_bins(image: NDArray, people: People, shade: NDArray, palette: NDArray, view: View) -> None:
    """For cells no larger than a pixel. Where many share one, a sample of them keeps the sums in range."""
    shade.flags.writeable = False
    every = 1 + int(1 / (view[2] * view[3] * 24))
    _bins(image, people.x, people.lane, shade, _packed(palette), tuple(map(float, view)), every)


def warm_up() -> None:
    """Compile or load both kernels, which the window's own thread must not wait for."""
    kinds = ("int64", "int32", "int32", "int16", "int8", "uint8")
    nobody = People(*(np.empty(0, kind) for kind in kinds))
    image, palette = np.zeros((1, 1), np.uint32), np.zeros((1, 3), np.uint8)
    draw_discs(image, nobody, nobody.dx, palette, (0, 0, 1, 1), 1, 1, 0)
    draw_bins(image, nobody, nobody.dx, palette, (0, 0, 1, 1))
