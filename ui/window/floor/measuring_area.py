"""The measuring area on a recording's floor, and its counterpart on the model's."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from ui.views.floor.picture import FloorPicture
from ui.window.floor.areas import Box, box_grip, paint_box
from ui.window.floor.editor import Editor, Grip
from ui.window.state.measuring import Measuring

_NAME = "Area"  # a longer name would hide the people in a small one


class MeasuringAreaEditor(Editor):
    def __init__(self, measuring: Measuring) -> None:
        self.measuring = measuring

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        box = self.measuring.box_on(picture.plan)
        if not (box and self.measuring.is_recorded(picture.plan)):
            return None
        # Anywhere inside moves it, as its name does, which stands in its first corner.
        x, lane = picture.view.cell(point)
        is_inside = box[0] < x < box[2] and box[1] < lane < box[3]
        on_name = picture.view.point(*box[:2]) + QPointF(1, 1)
        grip = box_grip(picture, point, box, _NAME, self._moved)
        return grip or (box_grip(picture, on_name, box, _NAME, self._moved) if is_inside else None)

    def paint(self, painter: QPainter, picture: FloorPicture) -> None:
        if not (box := self.measuring.box_on(picture.plan)):
            return
        if self.measuring.is_recorded(picture.plan):
            return paint_box(painter, picture, box, _NAME, "green")
        painter.setClipRect(picture.view.floor)
        painter.setPen(picture.style.pen("green", 1.5, "dashed"))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(QRectF(picture.view.point(*box[:2]), picture.view.point(*box[2:])))

    def _moved(self, box: Box) -> None:
        if shown := self.measuring.shown:
            self.measuring.move_area(shown.recording.placement.area_from_cells(*box))
