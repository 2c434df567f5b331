"""Drawing and erasing walls, and showing where they trap people."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter

from corridor.model.layout import layout_warnings, trapped_cells
from corridor.scenario import Scenario
from corridor.scenario.doors import uncut_walls
from corridor.scenario.geometry import layout_of, walls_from_mask
from corridor.scenario.parts import Rectangle
from ui.views.floor.picture import FloorPicture
from ui.views.text import CENTRE, write
from ui.window.background.worker import Worker
from ui.window.floor.editor import Editor, Grip, Place
from ui.window.state.notices import Notice
from ui.window.state.workspace import Workspace

TOOLS = {
    "wall": ("Draw", "Drag over the floor to draw a wall."),
    "erase": ("Erase", "Drag over walls to erase them."),
}
_TRAPPED = {
    "hop": "People in the marked area are shut in. Erase an opening, or press play to run it anyway.",
    "walk": "People in the marked area are shut in. Click a wall for a door, or press play to run it anyway.",
}


def drawn_walls(scenario: Scenario) -> NDArray[np.bool_]:
    """True where there is wall, with the doors shut; indexed [lane, x]."""
    return uncut_walls(layout_of(scenario))[1:-1, 1:-1]


class WallEditor(QObject, Editor):
    tool_changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.workspace = workspace
        self.tool: str | None = None
        self.trapped: NDArray[np.bool_] | None = None
        self._marked: Rectangle | None = None
        self._checker = Worker(self, "layout")
        workspace.runs.replaced.connect(self._check)
        self._check()

    def choose(self, tool: str | None) -> None:
        self.tool, self._marked = tool, None
        self.workspace.notices.post("tool", Notice(f"{TOOLS[tool][1]} Esc ends it.") if tool else None)
        self.tool_changed.emit()

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        if self.tool and self.workspace.shows_document(picture.frame):
            return Grip(Qt.CursorShape.CrossCursor, "", self._mark, self._apply)
        return None

    def paint(self, painter: QPainter, picture: FloorPicture) -> None:
        if not self.workspace.shows_document(picture.frame):
            return
        if self.trapped is not None and self.workspace.runs.is_current:
            _draw_trapped(painter, picture, self.trapped)
        if self._marked:
            area = picture.view.rectangle(*self._marked).intersected(picture.view.floor)
            painter.fillRect(area, picture.style.colour("wall" if self.tool == "wall" else "red", 0.6))

    def _mark(self, start: Place, end: Place) -> None:
        s = self.workspace.scenario
        corners = np.clip(np.floor([start, end]), 0, (s.length - 1, s.width - 1))
        (x, lane), (last, last_lane) = np.sort(corners, axis=0).astype(int).tolist()
        self._marked = x, lane, last - x + 1, last_lane - lane + 1

    def _apply(self, start: Place, end: Place) -> None:
        self._mark(start, end)
        assert self._marked
        (x, lane, along, across), self._marked = self._marked, None
        if self.tool:
            mask = drawn_walls(self.workspace.scenario)
            mask[lane : lane + across, x : x + along] = self.tool == "wall"
            self.workspace.document.change(walls=walls_from_mask(mask))

    def _check(self) -> None:
        s, self.trapped = self.workspace.scenario, None
        self.workspace.notices.post("layout", None)
        self._checker.cancel()
        if s.walls or s.rule == "walk":
            self._checker.submit(lambda _: (layout_warnings(s), trapped_cells(s)), self._checked)

    def _checked(self, result: tuple[list[str], NDArray[np.bool_]]) -> None:
        warnings, trapped = result
        if warnings and not self.workspace.runs.recording_alone:
            self.trapped = trapped
            if self.tool == "wall" and self.workspace.scenario.rule == "walk":
                self.choose(None)  # so that the click for a door does not draw
            self.workspace.notices.post("layout", Notice(_TRAPPED[self.workspace.scenario.rule], True))
            self.workspace.clock.hold()
            self.workspace.clock.seek(0)


def _draw_trapped(painter: QPainter, picture: FloorPicture, trapped: NDArray[np.bool_]) -> None:
    rows, columns = -(-len(trapped) // 1000), -(-trapped.shape[1] // 4000)
    some, style = trapped[::rows, ::columns], picture.style
    picture.draw_cells(painter, np.where(some, np.uint32(0x50500812), np.uint32(0)))
    if some.any():
        lanes, xs = np.nonzero(some)
        label = QRectF(0, 0, 96 * style.scale, 22 * style.scale)
        label.moveCenter(picture.view.point((np.median(xs) + 0.5) * columns, (np.median(lanes) + 0.5) * rows))
        painter.fillRect(label, style.colour("red"))
        write(painter, style, label, "No way out", CENTRE, "paper", bold=True)
