"""The measuring area on a recording's floor, and its counterpart on the model's."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from ui.views.floor.picture import FloorPicture
from ui.window.floor.editor import Box, Editor, Grip, box_grip, on_screen, paint_tag
from ui.window.state.measuring import Measuring


class MeasuringAreaEditor(Editor):
    """Moves and sizes the area in which a recording is measured."""

    def __init__(self, measuring: Measuring) -> None:
        self.measuring = measuring

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        box = self.measuring.box_on(picture.plan)
        if not (box and self.measuring.is_recorded(picture.plan)):
            return None
        return box_grip(picture, point, box, None, self._moved)

    def paint(self, painter: QPainter, picture: FloorPicture) -> None:
        if box := self.measuring.box_on(picture.plan):
            painter.setClipRect(picture.view.floor)
            painter.setPen(picture.style.pen("green", 1.5, "dashed"))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(on_screen(picture, box))
            if self.measuring.is_recorded(picture.plan):
                paint_tag(painter, picture, box, "Area", "green")

    def _moved(self, box: Box) -> None:
        if shown := self.measuring.shown:
            self.measuring.move_area(shown.recording.placement.area_from_cells(*box))
