"""Drawing and erasing walls, and showing where they trap people."""

import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication, QPainter

from corridor.model.layout import trapped_cells
from corridor.scenario import Scenario
from corridor.scenario.geometry import walls_from_mask
from ui.views.floor.picture import FloorPicture
from ui.window.background.worker import Worker
from ui.window.floor import editor
from ui.window.floor.editor import Cursor, Editor, Grip, Place, Sketch, area_sketch, nearest_cell
from ui.window.floor.tools import Tools
from ui.window.state.notices import Notice
from ui.window.state.rooms import cells_of, drawn_walls

_TRAPPED = "People in the marked area are shut in. {}, or press play to run it anyway."
_STRAIGHT = 0.08  # a line that climbs less than this snaps to the lanes or the columns


def wall_sketch(scenario: Scenario, start: Place, end: Place) -> Sketch:
    """A wall from one place to another. Its cells share edges, so no one slips through between corners."""
    (x, lane), (last, last_lane) = nearest_cell(scenario, start), nearest_cell(scenario, end)
    along, across = abs(end[0] - start[0]), abs(end[1] - start[1])
    dx = last - x if along >= _STRAIGHT * across else 0
    dlane = last_lane - lane if across >= _STRAIGHT * along else 0
    steps = np.arange(abs(dx) + abs(dlane) + 1)
    steps_along = np.floor(steps * abs(dx) / max(steps[-1], 1) + 0.5).astype(int)
    columns, lanes = x + np.sign(dx) * steps_along, lane + np.sign(dlane) * (steps - steps_along)
    cells = cells_of(scenario, ())
    cells[lanes, columns] = True
    return Sketch(walls_from_mask(cells), "wall", (math.hypot(dx, dlane) + 1,))


class WallEditor(Editor):
    """The Wall and Erase tools. It also checks each new layout for people who are shut in."""

    def __init__(self, tools: Tools) -> None:
        super().__init__(tools)
        self.trapped: NDArray[np.bool_] | None = None
        self._checker = Worker(tools, "layout")
        self.workspace.runs.replaced.connect(self._check)
        self._check()

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        if self.tools.tool in ("wall", "erase") and self.is_edited(picture):
            return Grip(Cursor.CrossCursor, "", self._sketch, self._apply, lambda at: self._apply(at, at))
        return None

    def paint(self, painter: QPainter, picture: FloorPicture) -> None:
        if self.trapped is not None and self.workspace.runs.is_current and self.is_edited(picture):
            _draw_trapped(painter, picture, self.trapped)

    def _sketch(self, start: Place, end: Place) -> Sketch:
        s = self.document.scenario
        if self.tools.tool == "erase":
            return area_sketch(s, "red", start, end)
        is_block = QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier
        return area_sketch(s, "wall", start, end) if is_block else wall_sketch(s, start, end)

    def _apply(self, start: Place, end: Place) -> None:
        s = self.document.scenario
        walls = drawn_walls(s)
        walls[cells_of(s, self._sketch(start, end).rectangles)] = self.tools.tool == "wall"
        self.document.change(walls=walls_from_mask(walls))

    def _check(self) -> None:
        s, self.trapped = self.workspace.scenario, None
        self.workspace.notices.post("layout", None)
        self._checker.cancel()
        if (s.walls or s.rule == "walk") and (s.pedestrians or s.inflow):
            self._checker.submit(lambda _: trapped_cells(s), self._checked)

    def _checked(self, trapped: NDArray[np.bool_]) -> None:
        """If anyone is shut in, show where, and hold the run at its start."""
        if trapped.any() and not self.workspace.runs.recording_alone:
            self.trapped = trapped
            remedy = "Add a door or an exit" if self.workspace.scenario.rule == "walk" else "Erase an opening"
            self.workspace.notices.post("layout", Notice(_TRAPPED.format(remedy), True))
            self.workspace.clock.hold()
            self.workspace.clock.seek(0)


def _draw_trapped(painter: QPainter, picture: FloorPicture, trapped: NDArray[np.bool_]) -> None:
    """Tint the cells with no way out, and label them. Of a huge floor only a sample is looked at."""
    rows, columns = math.ceil(len(trapped) / 1000), math.ceil(trapped.shape[1] / 4000)
    some = trapped[::rows, ::columns]
    picture.draw_cells(painter, np.where(some, np.uint32(0x50500812), np.uint32(0)))
    if some.any():
        lanes, xs = np.nonzero(some)
        middle = picture.view.point((np.median(xs) + 0.5) * columns, (np.median(lanes) + 0.5) * rows)
        editor.paint_label(painter, picture, "No way out", middle, "red")
