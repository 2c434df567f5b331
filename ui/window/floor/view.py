"""The floors on screen: zoom, pan, follow a person, and pass the pointer on to the editors."""

import html
import math
import time
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from corridor.measure.story import CELLS
from corridor.model.jit import is_compiling
from ui.views.floor import raster
from ui.views.floor.arrangement import arrange
from ui.views.floor.layers import draw_cached
from ui.views.floor.picture import FloorPicture
from ui.views.floor.walls import notes_at
from ui.views.settings import Camera
from ui.views.text import CENTRE, write
from ui.window.background.compile_ahead import is_compiling_first_step
from ui.window.floor.editor import Editor, Grip, Place, Sketch
from ui.window.floor.tools import Tools

COMPILING = "Compiling the simulation for this computer, once only."
_PANS = {Qt.Key.Key_Left: (1, 0), Qt.Key.Key_Right: (-1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}


class FloorView(QWidget):
    """The widget that shows one floor, or two side by side."""

    def __init__(self, tools: Tools) -> None:
        super().__init__(accessibleName="Corridor", minimumHeight=90, minimumWidth=200, mouseTracking=True)
        self.setAccessibleDescription("Arrow keys pan or choose a lane, and Enter follows a person.")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        workspace = tools.workspace
        self.workspace, self.view, self.tools = workspace, workspace.view, tools
        self.editors: list[Editor] = []
        """The first that has a grip under the pointer gets it."""
        self.message = ""
        self._glides = False
        self._sketch: Sketch | None = None
        self._press: QPointF | None = None
        self._held: tuple[FloorPicture, Grip, Place] | None = None
        """The grip that the button went down on, with its picture and place."""
        self._pointer, self._dragged = QPointF(), False
        workspace.runs.arrived.connect(lambda: self._show_message(""))
        workspace.runs.worker.refused.connect(lambda: self._show_message(""))
        workspace.runs.previewed.connect(lambda: self._show_message(COMPILING))
        workspace.clock.moved.connect(self._glide)
        workspace.clock.waiting.connect(self._explain_wait)
        self.view.changed.connect(lambda: self.update())
        tools.changed.connect(self._tools_changed)

    def pictures(self) -> list[FloorPicture]:
        scenes = self.workspace.scenes()
        settings = replace(self.view.settings, tracing=self.tools.tool is not None)
        return arrange(QRectF(self.rect()), scenes, settings, self.view.style) if scenes else []

    def picture_at(self, point: QPointF | None = None) -> FloorPicture | None:
        """The picture under the point, or else that of the scenario being edited."""
        pictures = self.pictures()
        under = [picture for picture in pictures if point and picture.box.contains(point)]
        return (under or pictures)[-1] if pictures else None

    def grip_at(self, point: QPointF) -> Grip | None:
        picture = self.picture_at(point)
        grips = (editor.grip_at(picture, point) for editor in self.editors) if picture else ()
        return next(filter(None, grips), None)

    def menu_at(self, point: QPoint) -> tuple:
        return grip.menu if (grip := self.grip_at(QPointF(point))) else ()

    def zoom(self, factor: float, around: QPointF | None = None) -> None:
        if picture := self.picture_at(around):
            view, old = picture.view, self.view.settings.camera.zoom
            zoom, middle = min(max(old * factor, 1.0), view.most_zoom), view.floor.center()
            point = around or middle
            self._aim(Camera(zoom, *view.cell(point + (middle - point) * (old / zoom))))

    def stop_following(self) -> None:
        """Stay where following has led."""
        self._pan(QPointF())

    def reset_camera(self) -> None:
        self.view.choose(camera=Camera(), followed=None, first_cell=0)

    def paintEvent(self, _: QPaintEvent) -> None:
        pictures, style = self.pictures(), self.view.style
        self._glides = any(picture.glides for picture in pictures)
        with QPainter(self) as painter:
            key = (style, [picture.surroundings_key for picture in pictures])
            draw_cached(painter, QRectF(self.rect()), key, partial(self._paint_surroundings, pictures))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for picture in pictures:
                picture.draw_ground(painter)
                for editor in self.editors:
                    painter.save()
                    editor.paint(painter, picture)
                    painter.restore()
                if raster.is_compiled() or picture.can_draw_shapes:
                    picture.draw_people(painter, shapes=not raster.is_compiled())
            if self._sketch and self._held:
                self._sketch.paint(painter, self._held[0], self._pointer)
            if self.message:
                band = QRectF(0, self.height() / 2 - 20 * style.scale, self.width(), 40 * style.scale)
                painter.fillRect(band, style.colour("paper", 0.9))
                write(painter, style, band, self.message, CENTRE, size=15, wrap=True)

    def _paint_surroundings(self, pictures: list[FloorPicture], painter: QPainter) -> None:
        painter.fillRect(self.rect(), self.view.style.colour("paper"))
        for picture in pictures:
            picture.draw_surroundings(painter)

    def _glide(self) -> None:
        if self._glides:
            self.update()

    def _tools_changed(self) -> None:
        if self._sketch and self._sketch.rectangles:  # Esc cancels what is being drawn
            self._press = self._held = self._sketch = None
        self.update()

    def _show_message(self, text: str) -> None:
        self.message = text
        self.update()

    def _explain_wait(self) -> None:
        runs, goal = self.workspace.runs, self.workspace.clock.step
        if is_compiling() or is_compiling_first_step():
            dots = "●" * (1 + int(3 * time.monotonic()) % 5)  # a sign of progress
            self._show_message(f"{COMPILING} {dots.ljust(5, '○')}")
        elif runs.current and (reached := runs.progress()) is not None and reached < goal:
            self._show_message(f"At step {reached:,} on the way to {goal:,}. Esc stops here.")
        elif not runs.current:
            self._show_message("Placing the crowd…")

    def _aim(self, camera: Camera) -> None:
        self.view.choose(camera=camera)
        if picture := self.picture_at():  # the lane that is shown turn by turn begins where the picture does
            first = min(math.ceil(picture.view.visible[0] - 1e-6), picture.plan.length - CELLS)
            self.view.choose(first_cell=max(first, 0))

    def _pan(self, shift: QPointF) -> None:
        if picture := self.picture_at():
            middle = picture.view.cell(picture.view.floor.center() - shift)
            self.view.choose(followed=None)
            self._aim(Camera(self.view.settings.camera.zoom, *middle))

    def _pick(self, point: QPointF) -> None:
        """Follow whoever is at the point, and choose their lane."""
        self.tools.deselect()
        if picture := self.picture_at(point):
            self.stop_following()
            if picture.view.floor.adjusted(-2, -2, 2, 2).contains(point):
                self.view.choose(followed=picture.person_at(point))
            if 0 <= (lane := picture.view.cell(point)[1]) < picture.plan.width:
                self.view.choose(lane=int(lane))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.angleDelta().y():
            self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())
        else:
            self._pan(QPointF(event.angleDelta().x(), 0))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        is_left = event.button() == Qt.MouseButton.LeftButton
        if self._press is None and (is_left or event.button() == Qt.MouseButton.MiddleButton):
            self._press = self._pointer = point = event.position()
            picture, grip = self.picture_at(point), self.grip_at(point) if is_left else None
            self._held = (picture, grip, picture.view.cell(point)) if picture and grip else None
            self._dragged = not is_left  # the middle button only pans, whatever the tool

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._press is None:
            return self._hover(point)
        self._dragged |= (point - self._press).manhattanLength() > 4
        if self._dragged and self._held and self._held[1].drag:
            picture, _, start = self._held
            self._sketch = self._held[1].drag(start, picture.view.cell(point))
            self.update()
        elif self._dragged:
            self._pan(point - self._pointer)
        self._pointer = point

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, held = self._press, self._held
        self._press = self._held = self._sketch = None
        if held:
            picture, grip, start = held
            if self._dragged and grip.drop:
                grip.drop(start, picture.view.cell(event.position()))
            elif not self._dragged and grip.click:
                grip.click(start)
            self.update()
        elif press and not self._dragged:
            self._pick(press)

    def _hover(self, point: QPointF) -> None:
        """Show what the pointer is on: the plan's note on that place, and the grip's hint."""
        grip, picture = self.grip_at(point), self.picture_at(point)
        self.setCursor(grip.cursor if grip else Qt.CursorShape.ArrowCursor)
        texts = [grip.hint] if grip else []
        if picture and picture.plan.drawing and picture.settings.drawing:
            texts += notes_at(picture.plan.drawing, picture.view, point)
        self.setToolTip("".join(f"<p>{html.escape(text)}</p>" for text in texts if text))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        grip = self.grip_at(event.position())
        if grip and (grip.drag or self.tools.tool):
            self.mousePressEvent(event)
        else:
            self.reset_camera()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        picture, settings = self.picture_at(), self.view.settings
        if picture and event.key() in _PANS:
            along, across = _PANS[Qt.Key(event.key())]
            if across and settings.camera.zoom == 1:
                self.view.choose(lane=min(max(settings.lane - across, 0), picture.plan.width - 1))
            else:
                self._pan(QPointF(along, across) * 40)
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.tools.remove_selected()
        elif picture and event.key() == Qt.Key.Key_Return:
            self.view.choose(followed=picture.person_at(picture.view.floor.center(), reach=math.inf))
        else:
            super().keyPressEvent(event)
