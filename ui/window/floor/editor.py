"""What the floor's view asks of anything that can be clicked or dragged on it."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from ui.views.floor.picture import FloorPicture

Place = tuple[float, float]
"""x and lane, measured from the floor's corner."""
REACH = 6
"""Pixels within which the pointer is on an edge."""


def _nothing(*_: Place) -> None:
    pass


@dataclass(frozen=True)
class Grip:
    """What the pointer is on. `drag` and `release` get the place of the press, and the present one."""

    cursor: Qt.CursorShape
    hint: str
    drag: Callable[[Place, Place], None] = _nothing
    release: Callable[[Place, Place], None] = _nothing
    menu: tuple[tuple[str, Callable[[], object]], ...] = ()


class Editor:
    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        raise NotImplementedError

    def paint(self, painter: QPainter, picture: FloorPicture) -> None:
        """Called for each floor on screen."""
