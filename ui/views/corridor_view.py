"""The corridor on screen: zoom, pan, follow a person, and mark cells with a tool."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap, QWheelEvent
from PySide6.QtWidgets import QWidget

from corridor.frame import Frame
from corridor.scenario.settings import Rectangle
from ui.views.camera import Camera
from ui.views.corridor_picture import CorridorPicture, Scene
from ui.views.style import Style
from ui.views.text import CENTRE, write

_PANS = {Qt.Key.Key_Left: (1, 0), Qt.Key.Key_Right: (-1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}


class CorridorView(QWidget):
    picked = Signal(int)
    """A lane was clicked."""
    zoomed = Signal()
    marked = Signal(str, object)
    """A tool, and the rectangle of cells that it was used on."""

    def __init__(self, style: Style) -> None:
        super().__init__(accessibleName="Corridor", minimumHeight=90)
        self.setAccessibleDescription("Arrow keys pan, Enter follows the person in the middle, Escape stops.")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.look, self.scene = style, Scene()
        self.snapshot: Frame | None = None
        self.phase, self.message = 1.0, ""
        self.tool: str | None = None
        self._trapped: NDArray[np.bool_] | None = None
        self._press: QPointF | None = None
        self._pointer, self._dragged = QPointF(), False
        self._backdrop = QPixmap()
        self._backdrop_key: tuple = ()

    def picture(self) -> CorridorPicture | None:
        if self.snapshot is None:
            return None
        return CorridorPicture(QRectF(self.rect()), self.snapshot, self.scene, self.look, self.phase)

    def show_snapshot(self, snapshot: Frame, trapped: NDArray[np.bool_] | None = None) -> None:
        old, new = self.snapshot and self.snapshot.scenario, snapshot.scenario
        if old is not new:
            same_size = old and (old.width, old.length) == (new.width, new.length)
            self.scene = replace(
                self.scene, followed=None, camera=self.scene.camera if same_size else Camera()
            )
        self.snapshot, self._trapped, self.message = snapshot, trapped, ""
        self.update()

    def show_phase(self, phase: float) -> None:
        self.phase = phase
        if (picture := self.picture()) and picture.glides:
            self.update(
                self.rect() if self.scene.followed is not None else picture.view.floor.toAlignedRect()
            )

    def show_message(self, text: str) -> None:
        self.message = text
        self.update()

    def change(self, **changes: object) -> None:
        """Change parts of the scene."""
        self.scene = replace(self.scene, **changes)  # type: ignore[arg-type]
        self.update()

    def set_tool(self, tool: str | None) -> None:
        self.tool, self._press = tool, None
        self.setCursor(Qt.CursorShape.CrossCursor if tool else Qt.CursorShape.ArrowCursor)

    def zoom(self, factor: float, around: QPointF | None = None) -> None:
        if not (picture := self.picture()):
            return
        view, camera = picture.view, self.scene.camera
        zoom = min(max(camera.zoom * factor, 1.0), view.most_zoom)
        middle = view.floor.center()
        point = around or middle
        self.change(camera=Camera(zoom, *view.cell(point + (middle - point) * (camera.zoom / zoom))))
        self.zoomed.emit()

    def stop_following(self) -> None:
        """Stay where following has led."""
        self._pan(QPointF())

    def reset_camera(self) -> None:
        self.change(camera=Camera(), followed=None)
        self.zoomed.emit()

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if picture := self.picture():
                painter.drawPixmap(0, 0, self._surroundings(picture))
                picture.draw_people(painter)
                self._draw_marks(painter, picture)
            else:
                painter.fillRect(self.rect(), self.look.colour("paper"))
            if self.message:
                painter.fillRect(self.rect(), self.look.colour("paper", 0.8))
                write(painter, self.look, QRectF(self.rect()), self.message, CENTRE, size=15, wrap=True)

    def _surroundings(self, picture: CorridorPicture) -> QPixmap:
        ratio = self.devicePixelRatioF()
        key = (ratio, picture.backdrop)
        if key != self._backdrop_key:
            self._backdrop_key, self._backdrop = key, QPixmap(self.size() * ratio)
            self._backdrop.setDevicePixelRatio(ratio)
            with QPainter(self._backdrop) as painter:
                picture.draw_surroundings(painter)
                picture.draw_lane_bars(painter)
        return self._backdrop

    def _draw_marks(self, painter: QPainter, picture: CorridorPicture) -> None:
        floor = picture.view.floor
        if self._trapped is not None:
            some = self._trapped[:: -(-len(self._trapped) // 1000), :: -(-self._trapped.shape[1] // 4000)]
            picture.draw_cells(painter, np.where(some, np.uint32(0x70700A18), np.uint32(0)))
            lanes, columns = np.nonzero(some) if some.any() else ([0], [0])
            scale = self._trapped.shape[1] / some.shape[1], len(self._trapped) / len(some)
            middle = picture.view.point(
                (np.median(columns) + 0.5) * scale[0], (np.median(lanes) + 0.5) * scale[1]
            )
            label = QRectF(0, 0, 96 * self.look.scale, 22 * self.look.scale)
            label.moveCenter(middle - QPointF(0, 0 if len(lanes) > 60 else floor.height() / 4))
            painter.fillRect(label, self.look.colour("red"))
            write(painter, self.look, label, "No way out", CENTRE, "paper", bold=True)
        if self._press and self.tool:
            area = picture.view.rectangle(*self._marking(picture, self._press)).intersected(floor)
            painter.fillRect(
                area, self.look.colour({"wall": "wall", "erase": "red"}.get(self.tool, "green"), 0.6)
            )

    def _marking(self, picture: CorridorPicture, press: QPointF) -> Rectangle:
        s = picture.scenario
        corners = np.floor([picture.view.cell(point) for point in (press, self._pointer)])
        (x, lane), (last, last_lane) = (
            np.sort(np.clip(corners, 0, (s.length - 1, s.width - 1)), axis=0).astype(int).tolist()
        )
        return x, lane, last - x + 1, last_lane - lane + 1

    def _pan(self, shift: QPointF) -> None:
        if picture := self.picture():
            middle = picture.view.cell(picture.view.floor.center() - shift)
            self.change(camera=Camera(self.scene.camera.zoom, *middle), followed=None)

    def _pick(self, point: QPointF) -> None:
        if not (picture := self.picture()):
            return
        self.stop_following()
        if picture.view.floor.adjusted(-2, -2, 2, 2).contains(point):
            self.change(followed=picture.person_at(point))
        if 0 <= (lane := picture.view.cell(point)[1]) < picture.scenario.width:
            self.picked.emit(int(lane))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.angleDelta().y():
            self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())
        else:
            self._pan(QPointF(event.angleDelta().x(), 0))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._press = self._pointer = event.position()
            self._dragged = False
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._press is None:
            return
        self._dragged |= (event.position() - self._press).manhattanLength() > 4
        if self._dragged and not self.tool:
            self._pan(event.position() - self._pointer)
        self._pointer = event.position()
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, self._press, self._pointer = self._press, None, event.position()
        if press is None or not (picture := self.picture()):
            return
        if self.tool:
            self.marked.emit(self.tool, self._marking(picture, press))
        elif not self._dragged:
            self._pick(press)
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tool:
            self.mousePressEvent(event)
        else:
            self.reset_camera()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _PANS:
            self._pan(QPointF(*_PANS[Qt.Key(event.key())]) * 40)
        elif event.key() == Qt.Key.Key_Return and (picture := self.picture()):
            self.change(followed=picture.person_at(picture.view.floor.center(), reach=np.inf))
        else:
            super().keyPressEvent(event)
