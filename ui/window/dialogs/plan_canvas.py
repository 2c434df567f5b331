"""The picture in the plan dialog: the drawing, the cells that it will become, and a person for scale."""

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF, QTransform, QWheelEvent
from PySide6.QtWidgets import QWidget

from corridor.plans.choices import PlanChoices
from corridor.plans.conversion import ImportedFloor
from corridor.plans.placed import placing
from corridor.scenario.geometry import doorways_of, wall_mask
from ui.views.style import Style
from ui.window.dialogs.plan_source import PlanPreview, PlanSource, transform_of

_MARGIN, _CLICK = 44, 6  # pixels
_CELL_COLOURS = ("faint", "paper", "warning", "sky", "green")
"""Wall, floor, floor with no way out, door and exit."""
_LIMBS = ((0.3, 0, 0.3, 0.85), (0.5, 0, 0.5, 0.85), (0.1, 0.8, 0.3, 1.35), (0.7, 0.8, 0.5, 1.35))
"""The legs and arms of a standing person, in metres."""


class PlanCanvas(QWidget):
    """It reports clicks and drags in the drawing's coordinates. The wheel zooms."""

    marked = Signal(object, float)
    """A point, a line or a rectangle; and the distance in the drawing that a click may be off."""

    def __init__(self, style: Style) -> None:
        super().__init__(accessibleName="The plan", cursor=Qt.CursorShape.CrossCursor)
        self.setMinimumSize(420, 360)
        self.look = style
        self.source: PlanSource | None = None
        self.preview: PlanPreview | None = None
        self.choices = PlanChoices()
        self.scale: float | None = None
        """Metres for each unit."""
        self.drags_line = False
        self.line: shapely.Geometry | None = None
        """The known length."""
        self._cells = QImage()
        self._zoom = QTransform()
        self._drag: list[QPointF] = []

    def show_preview(self, preview: PlanPreview) -> None:
        if self.preview and self.preview.shapes != preview.shapes:
            self._zoom = QTransform()
        self.preview = preview
        if preview.floor:
            self._cells = self._picture_of(preview.floor)
        self.update()

    def _picture_of(self, floor: ImportedFloor) -> QImage:
        """One pixel for each cell, with the outer wall."""
        kinds = np.pad(np.where(wall_mask(floor.scenario), 0, 2 - floor.reachable).astype(np.uint8), 1)
        for doorway in doorways_of(floor.scenario):
            kinds[doorway.index] = 3 + doorway.is_exit
        image = QImage(
            kinds.tobytes(), *kinds.shape[::-1], kinds.shape[1], QImage.Format.Format_Indexed8
        ).copy()
        image.setColorTable([self.look.colour(role).rgb() for role in _CELL_COLOURS])
        return image

    def to_screen(self) -> QTransform:
        """From the drawing's coordinates to pixels."""
        assert self.preview
        left, top, right, bottom = self.preview.shapes.bounds
        sides = np.maximum([right - left, bottom - top], 1e-9)
        zoom = ((np.array(self.size().toTuple()) - 2 * _MARGIN) / sides).min()
        fit = QTransform.fromTranslate(self.width() / 2, self.height() / 2).scale(zoom, zoom)
        fit.translate(-(left + right) / 2, -(top + bottom) / 2)
        return transform_of(placing(1, self.preview.turn)) * fit * self._zoom

    def _pixels_per_unit(self) -> float:
        return abs(self.to_screen().determinant()) ** 0.5

    def _dragged(self) -> shapely.Geometry:
        start, end = self._drag[0], self._drag[-1]
        to_drawing = self.to_screen().inverted()[0]
        corners = [start, QPointF(end.x(), start.y()), end, QPointF(start.x(), end.y())]
        points = [to_drawing.map(corner).toTuple() for corner in corners]
        if self.drags_line and (end - start).manhattanLength() > _CLICK:
            return shapely.LineString(points[::2])
        is_area = min(abs(end.x() - start.x()), abs(end.y() - start.y())) > _CLICK
        return shapely.Polygon(points) if is_area else shapely.multipoints(points).centroid

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drag = (
            [event.position()] if self.preview and event.button() == Qt.MouseButton.LeftButton else []
        )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self._drag[1:] = [event.position()]
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self._drag[1:] = [event.position()]
            shape, self._drag = self._dragged(), []
            self.marked.emit(shape, 2 * _CLICK / self._pixels_per_unit())
            self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        factor, (x, y) = 1.002 ** event.angleDelta().y(), event.position().toTuple()
        zoom = self._zoom * QTransform.fromTranslate(x, y).scale(factor, factor).translate(-x, -y)
        if zoom.m11() < 1000:
            self._zoom = zoom if zoom.m11() > 1 else QTransform()
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.look.colour("paper"))
            if self.source and self.preview:
                self._paint_plan(painter, self.source, self.preview.floor)
                painter.resetTransform()
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._paint_marks(painter, self.preview.floor)
                if self.scale:
                    self._paint_person(painter, self._pixels_per_unit() / self.scale)

    def _paint_plan(self, painter: QPainter, source: PlanSource, floor: ImportedFloor | None) -> None:
        if floor:
            painter.setTransform(transform_of(floor.to_drawing) * self.to_screen())
            painter.drawImage(-1, -1, self._cells)
        painter.setTransform(self.to_screen())
        for name, path in sorted(
            source.paths.items(), key=lambda item: item[0] in (self.choices.layers or ())
        ):
            is_wall = name in (self.choices.layers or ())
            painter.strokePath(path, QPen(self.look.colour(*(("ink",) if is_wall else ("muted", 0.25))), 0))
        if source.picture:
            painter.scale(1, -1)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(source.picture.rect(), Qt.GlobalColor.white)
            painter.drawImage(0, 0, source.picture)

    def _paint_marks(self, painter: QPainter, floor: ImportedFloor | None) -> None:
        marks = [
            (self.choices.frame, "blue"),
            (self.line, "red"),
            *((s, "green") for s in self.choices.exits),
        ]
        if self._drag:
            marks.append((self._dragged(), "blue"))
        if floor:
            places = [(floor.to_drawing @ (*place, 1))[:2] for note in floor.notes for place in note.places]
            marks += [(shapely.Point(place), "orange") for place in places]
        to_screen = self.to_screen()
        for shape, colour in marks:
            points = [to_screen.map(QPointF(*point)) for point in shapely.get_coordinates(shape)]
            painter.setPen(self.look.pen(colour, 2))
            if len(points) == 1:
                painter.drawEllipse(points[0], _CLICK, _CLICK)
            else:
                painter.drawPolyline(QPolygonF(points))

    def _paint_person(self, painter: QPainter, pixels_per_metre: float) -> None:
        painter.setPen(self.look.colour("purple"))
        painter.drawText(8, self.height() - 6, "A person of 1.75 m")
        painter.translate(8, self.height() - 24)
        painter.scale(pixels_per_metre, -pixels_per_metre)
        colour = self.look.colour("purple")
        painter.setPen(QPen(colour, 0.14, c=Qt.PenCapStyle.RoundCap))
        painter.setBrush(colour)
        for x1, y1, x2, y2 in _LIMBS:
            painter.drawLine(QPointF(x1, y1 + 0.07), QPointF(x2, y2))
        painter.drawRect(QRectF(0.3, 0.85, 0.2, 0.5))
        painter.drawEllipse(QPointF(0.4, 1.61), 0.07, 0.07)
