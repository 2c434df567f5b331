"""A small picture of a run: the floor alone, close enough to tell people apart."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from corridor.frame import Frame
from ui.views.floor.margins import margins
from ui.views.floor.picture import FloorPicture, FloorScene
from ui.views.settings import Camera, ViewSettings
from ui.views.style import Style

_LARGEST_CELL = 9.0
_THIN_LINES = 0.5
_FAINTEST = 0.3
_STRETCH = 10  # cells


def paint_thumbnail(
    painter: QPainter, box: QRectF, frames: Sequence[Frame], colouring: str, dark: bool
) -> None:
    """Draw a run's frames into the box. Several stand one below the other, the earlier ones fainter."""
    style, height = Style(dark, _THIN_LINES), box.height() / len(frames)
    middle = _busiest_place(frames[-1])
    painter.save()
    painter.setClipRect(box.adjusted(-6, -6, 6, 6))  # there is no room for the names of exits
    for row, frame in enumerate(frames):
        plan = frame.plan
        room = QRectF(box.left(), box.top() + row * height, box.width(), height)
        cell = min(height / plan.width, _LARGEST_CELL)
        settings = ViewSettings(colouring=colouring, camera=Camera(x=middle))
        extent = (room.width() / cell, room.height() / cell)
        picture = FloorPicture(room + margins(plan, style), FloorScene(frame), settings, style, extent)
        painter.setOpacity(_FAINTEST + (1 - _FAINTEST) * (row + 1) / len(frames))
        if len(frames) == 1:
            picture.draw_outer_walls(painter)
        picture.draw_floor(painter)
    painter.restore()


def _busiest_place(frame: Frame) -> float:
    """The x to look at: the middle of the walls, or else the front of the densest crowd."""
    plan = frame.plan
    if plan.walls:
        return float(np.mean([x + along / 2 for x, _, along, _ in plan.walls]))
    counts = np.bincount(frame.cells[0], minlength=plan.length)
    more_behind_than_ahead = np.convolve(counts, np.repeat([-1, 1], _STRETCH), "valid")
    return float(_STRETCH + np.argmax(more_behind_than_ahead))
