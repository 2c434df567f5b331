"""The plan dialog's picture: a drawing with the cells that it will become, or a picture to trace."""

import base64
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from PySide6.QtCore import QBuffer, QLineF, QPointF, Qt, Signal
from PySide6.QtGui import QImage, QImageReader, QMouseEvent, QPainter, QPainterPath, QPen, QTransform
from PySide6.QtWidgets import QWidget

from corridor.child import in_child
from corridor.errors import InputError, Stop
from corridor.plans.conversion import ImportedFloor, PlanChoices, Survey, empty_floor
from corridor.plans.shapes import moved, placing, segments_in
from corridor.plans.sheet import PICTURES, Sheet, plan_bytes, read_sheet
from corridor.scenario import Drawing, Scenario, doorways_of, wall_mask
from ui.views.chart_series import path_through
from ui.views.style import Style

_PICTURE_PIXELS, _PICTURE_BYTES = 2000, 400_000
_MARGIN, _CLICK = 30, 6  # pixels
_CELL_COLOURS = ("faint", "paper", "warning", "sky", "green")  # wall, floor, no way out, door, exit
_LIMBS = ((0.12, 0.07, 0.06, 1.35), (0.3, 0.85, 0.1, 1.35))  # a leg and an arm, in metres


@dataclass(frozen=True)
class PlanSource:
    """A plan's file. A picture's sheet has only its outline, and its coordinates are (column, -row)."""

    sheet: Sheet
    paths: dict[str, QPainterPath] = field(default_factory=dict)
    picture: QImage | None = None


def load_source(path: str, stop: Stop) -> PlanSource:
    """Read a drawing or a picture. This is for a worker's thread."""
    name = Path(path).name
    if not name.lower().endswith(PICTURES):
        is_quick = name.lower().endswith(".wkt")  # ezdxf is slow, and cannot be stopped
        sheet = read_sheet(path) if is_quick else in_child(partial(read_sheet, path), stop=stop)
        ends = {layer: segments_in(shapes).reshape(-1, 2).T for layer, shapes in sheet.layers.items()}
        return PlanSource(sheet, {layer: path_through(x, y, True) for layer, (x, y) in ends.items()})
    file = QBuffer()
    file.setData(plan_bytes(path))
    reader = QImageReader(file)
    reader.setAutoTransform(True)
    if (picture := reader.read()).isNull():
        raise InputError(f"{name} is damaged, or has over 60 million pixels. Save it again, smaller.")
    outline = shapely.box(0, -picture.height(), picture.width(), 0)
    return PlanSource(Sheet(name, {"picture": [outline]}), picture=picture)


class PlanPreview:
    """What some choices give: as much as could be found, and a `refusal` where it stopped."""

    def __init__(self, source: PlanSource, choices: PlanChoices, crowd: Scenario, stop: Stop) -> None:
        self.source, self.refusal = source, ""
        self.survey: Survey | None = None
        self.floor: ImportedFloor | None = None
        self.scenario: Scenario | None = None
        try:
            self.survey = Survey(source.sheet, choices, crowd.cell_size)
            if source.picture:
                self.scenario = _floor_to_trace(source.picture, self.survey, crowd)
            else:
                self.floor = ImportedFloor(self.survey, crowd, stop)
                self.scenario = self.floor.scenario if self.floor.exit_count else None
        except InputError as error:
            self.refusal = error.message.for_window
        whole = source.sheet.shapes(source.sheet.layers).envelope
        self.box = self.survey.box if self.survey else moved(whole, placing(1, 0))
        self.turn, self.scale = (self.survey.turn, self.survey.scale) if self.survey else (0.0, None)


def _floor_to_trace(picture: QImage, survey: Survey, crowd: Scenario) -> Scenario:
    """An empty floor with the framed part of a picture under it."""
    if not survey.scale:
        raise InputError("A picture has no scale. Drag along a length that you know, and type it.")
    cells = survey.size * survey.checked_scale() / crowd.cell_size
    whole_cells = np.maximum(np.rint(cells), 1).astype(int)
    zoom = min(1, _PICTURE_PIXELS / survey.size.max())
    width, height = np.ceil(survey.size * zoom).astype(int).tolist()
    part = QImage(width, height, QImage.Format.Format_RGB32)
    part.fill(Qt.GlobalColor.white)
    with QPainter(part) as painter:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.scale(zoom, zoom)
        painter.translate(-QPointF(*survey.box.bounds[:2]))
        painter.rotate(-survey.turn)
        painter.drawImage(0, 0, picture)
    box = np.round([*(whole_cells - cells) / 2, *cells], 3)
    drawing = Drawing(source=survey.sheet.name, picture=_encoded(part), box=tuple(box))
    return empty_floor(crowd, survey.sheet.name, *whole_cells.tolist()).replace(drawing=drawing)


def _encoded(picture: QImage) -> str:
    """A picture in base64, as PNG or else as JPEG, shrunk until it fits into a scenario's file."""
    for kind in ("PNG", "JPEG"):
        picture.save(file := QBuffer(), kind)  # type: ignore[call-overload]
        if file.size() <= _PICTURE_BYTES:
            return base64.b64encode(file.data().data()).decode()
    smaller = picture.scaledToWidth(picture.width() * 3 // 4, Qt.TransformationMode.SmoothTransformation)
    return _encoded(smaller)


class PlanView(QWidget):
    """Shows a preview, and reports clicks and drags in the drawing's coordinates. The wheel zooms."""

    marked = Signal(object, float)
    """A point, a line or a rectangle; and the distance in the drawing by which a click may be off."""

    def __init__(self, style: Style) -> None:
        super().__init__(accessibleName="The plan", minimumWidth=420, minimumHeight=360)
        self.preview: PlanPreview | None = None
        self.choices = PlanChoices()
        self.known_length: shapely.Geometry | None = None
        self.drags_line = False
        self._look, self._cells, self._zoom = style, QImage(), QTransform()
        self._drag: list[QPointF] = []

    def show_preview(self, preview: PlanPreview) -> None:
        if self.preview and self.preview.box != preview.box:
            self._zoom = QTransform()
        self.preview = preview
        if floor := preview.floor:
            kinds = np.pad(np.where(wall_mask(floor.scenario), 0, 2 - floor.reachable), 1)
            for doorway in doorways_of(floor.scenario):
                kinds[doorway.index] = 3 + doorway.is_exit
            pixels, (height, width) = self._look.rgb(*_CELL_COLOURS)[kinds].tobytes(), kinds.shape
            self._cells = QImage(pixels, width, height, 3 * width, QImage.Format.Format_RGB888).copy()
        self.update()

    def to_screen(self) -> QTransform:
        """From the drawing's coordinates to pixels. The person for scale is in view too, on the left."""
        assert self.preview
        left, top, right, bottom = self.preview.box.bounds
        if self.preview.scale:
            left, top = left - 1.6 / self.preview.scale, min(top, bottom - 1.75 / self.preview.scale)
        sides = np.maximum([right - left, bottom - top], 1e-9)
        zoom = ((np.array(self.size().toTuple()) - 2 * _MARGIN) / sides).min()
        fit = QTransform.fromTranslate(self.width() / 2, self.height() / 2).scale(zoom, zoom)
        fit.translate(-(left + right) / 2, -(top + bottom) / 2)
        return QTransform(*placing(1, self.preview.turn).T.ravel()) * fit * self._zoom

    def _dragged(self) -> shapely.Geometry:
        start, end = self._drag[0], self._drag[-1]
        corners = [start, QPointF(end.x(), start.y()), end, QPointF(start.x(), end.y())]
        points = [self.to_screen().inverted()[0].map(corner).toTuple() for corner in corners]
        sides = np.abs((end - start).toTuple())
        if self.drags_line and sides.max() > _CLICK:
            return shapely.LineString(points[::2])
        return shapely.Polygon(points) if sides.min() > _CLICK else shapely.multipoints(points).centroid

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drag = [event.position()] if self.preview else []

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self._drag[1:] = [event.position()]
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            shape, self._drag = self._dragged(), []
            self.marked.emit(shape, 2 * _CLICK / abs(self.to_screen().determinant()) ** 0.5)
            self.update()

    def wheelEvent(self, event: Any) -> None:
        factor, (x, y) = 1.002 ** event.angleDelta().y(), event.position().toTuple()
        zoom = self._zoom * QTransform.fromTranslate(x, y).scale(factor, factor).translate(-x, -y)
        self._zoom = zoom if 1 < zoom.m11() < 10_000 else QTransform()
        self.update()

    def paintEvent(self, _: object) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._look.colour("paper"))
            if self.preview:
                self._paint_plan(painter, self.preview.source, self.preview.floor)
                painter.resetTransform()
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._paint_marks(painter, self.preview.floor)
                if self.preview.scale:
                    self._paint_person(painter, self.preview, self.preview.scale)

    def _paint_plan(self, painter: QPainter, source: PlanSource, floor: ImportedFloor | None) -> None:
        if floor:
            painter.setTransform(QTransform(*floor.to_drawing.T.ravel()) * self.to_screen())
            painter.setOpacity(0.6)
            painter.drawImage(-1, -1, self._cells)
            painter.setOpacity(1)
        painter.setTransform(self.to_screen())
        for colour, layers in (("faint", source.paths), ("ink", self.choices.layers or ())):
            for layer in source.paths.keys() & layers:
                painter.strokePath(source.paths[layer], QPen(self._look.colour(colour), 0))
        if source.picture:
            painter.scale(1, -1)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(source.picture.rect(), Qt.GlobalColor.white)
            painter.drawImage(0, 0, source.picture)

    def _paint_marks(self, painter: QPainter, floor: ImportedFloor | None) -> None:
        marks = [(self.choices.frame, "blue"), (self.known_length, "red")]
        if floor:
            places = [shapely.Point(place) for note in floor.notes for place in note.places]
            marks += [(place, "orange") for place in moved(places, floor.to_drawing)]
        marks += [(shape, "green") for shape in self.choices.exits]
        if self._drag:
            marks.append((self._dragged(), "blue"))
        to_screen = self.to_screen()
        for shape, colour in marks:
            points = [to_screen.map(QPointF(*point)) for point in shapely.get_coordinates(shape)]
            painter.setPen(self._look.pen(colour, 2))
            if len(points) == 1:
                painter.drawEllipse(points[0], _CLICK, _CLICK)
            else:
                painter.drawPolyline(points)

    def _paint_person(self, painter: QPainter, preview: PlanPreview, scale: float) -> None:
        """A standing person, a metre to the left of the plan."""
        left, _, _, bottom = preview.box.bounds
        upright = QTransform(*placing(1, preview.turn).T.ravel()).inverted()[0] * self.to_screen()
        feet = upright.map(QPointF(left - 1.2 / scale, bottom))
        painter.setPen(colour := self._look.colour("purple"))
        painter.drawText(feet + QPointF(-22, 18), "1.75 m")
        painter.translate(feet)
        painter.scale(upright.m11() / scale, -upright.m11() / scale)
        painter.setPen(QPen(colour, 0.14, c=Qt.PenCapStyle.RoundCap))
        painter.drawLines([QLineF(side * x, y, side * a, b) for x, y, a, b in _LIMBS for side in (-1, 1)])
        painter.drawEllipse(QPointF(0, 1.61), 0.07, 0.07)
