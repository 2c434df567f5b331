"""Doors and exit areas on the floor: making, selecting, moving and widening them."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QMarginsF, QPointF
from PySide6.QtGui import QPainter

from corridor.errors import InputError
from corridor.frame import Opening
from corridor.model.layout import door_walls
from corridor.scenario import Rectangle, Scenario, doorways_of, layout_of
from corridor.scenario.doors import uncut_walls
from corridor.scenario.wording import door_names
from ui.views.floor.doors import OUTER_WALL
from ui.views.floor.picture import FloorPicture
from ui.window.floor import editor
from ui.window.floor.editor import REACH, Box, Cursor, Editor, Grip, Place, Sketch, nearest_cell
from ui.window.floor.tools import Tools
from ui.window.state.notices import Notice
from ui.window.state.rooms import with_one_changed

_USUAL_M, _NARROWEST_M, _WIDEST_GAP_M = 1.2, 0.5, 3.0


class DoorEditor(Editor):
    """Edits the doors, and is the Door and Exit tools. A click on a wall makes a door without a tool too."""

    def __init__(self, tools: Tools, study: Callable[[str], object]) -> None:
        super().__init__(tools)
        self._study = study

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        if not self.is_edited(picture) or self.tools.tool == "people":
            return None
        for index, door in enumerate(picture.plan.doors if self.workspace.runs.is_current else ()):
            if grip := self._door_grip(index, door, picture, point):
                study = ("Study its width…", partial(self._study, f"doors.{index}.width_m"))
                remove = ("Remove", partial(self.tools.remove, "doors", index))
                menu = (remove,) if door.area else (study, remove)
                hint = f"{door_names(self.document.scenario)[index]}. Click to edit it. {grip.hint}"
                return replace(grip, hint=hint, click=partial(self.select, "doors", index), menu=menu)
        if self.tools.tool == "exit":
            sketch = partial(editor.area_sketch, self.document.scenario, "green")
            return Grip(Cursor.CrossCursor, "", sketch, self._add_area, self._add_at)
        if self.tools.tool == "door":
            return Grip(Cursor.CrossCursor, "", click=self._add_at)
        if self._is_on_wall(picture, point):
            return Grip(Cursor.PointingHandCursor, "Click to put a door here.", click=self._add_at)
        return None

    def paint(self, painter: QPainter, picture: FloorPicture) -> None:
        index, doors, style = self.tools.selected("doors"), picture.plan.doors, picture.style
        if self.shows_marks(picture) and index is not None and index < len(doors):
            area = picture.doors.shape(doors[index]).boundingRect()
            painter.setClipRect(picture.view.floor.marginsAdded(QMarginsF() + 10 * style.scale))
            painter.setPen(style.pen("blue", 2))
            painter.drawRoundedRect(area.marginsAdded(QMarginsF() + 3), 3, 3)

    def add_somewhere(self) -> None:
        """Make a room's first exit, or a corridor's first wall with a door. After that, take up the tool."""
        s = self.document.scenario
        if s.rule == "walk" and (s.walls or s.doors or s.drawing):
            return self.tools.toggle("door")
        self.tools.choose(None)
        if s.ends == "closed":
            return self._add_at((s.length, s.width // 2))
        taken = {column for x, _, along, _ in s.walls for column in range(x - 4, x + min(along, 1000) + 4)}
        x = next((x for x in range(2 * s.length // 3, 0, -1) if x not in taken), s.length // 2)
        width_m = min(_USUAL_M, (s.width - 1) * s.cell_size)
        if s.width < 2:
            self.workspace.notices.complain("A door must be narrower than the corridor. Widen that first.")
        elif s.rule == "walk":
            door = {"x": x, "lane": s.width // 2, "width_m": round(width_m, 2)}
            self._add(door, walls=[(x, 0, 1, s.width)])
        else:
            self.document.change(walls=door_walls(s, x, max(round(width_m / s.cell_size), 1)))

    def _door_grip(self, index: int, door: Opening, picture: FloorPicture, point: QPointF) -> Grip | None:
        gesture = object()
        if door.area:
            moved = partial(self._move_area, gesture, index)
            return editor.box_grip(picture, point, editor.box_of(door.area), None, moved)
        area = picture.doors.shape(door).boundingRect()
        if not area.marginsAdded(QMarginsF() + REACH / 2).contains(point):
            return None
        offset = point - area.center()
        along, size = (offset.y(), area.height()) if door.spans_lanes else (offset.x(), area.width())
        if abs(along) < max(size / 2 - REACH, size / 4):
            return Grip(Cursor.SizeAllCursor, "Drag to move it.", partial(self._move, gesture, index))
        cursor = Cursor.SizeVerCursor if door.spans_lanes else Cursor.SizeHorCursor
        return Grip(cursor, "Drag to widen it.", partial(self._widen, gesture, index, door))

    def _is_on_wall(self, picture: FloorPicture, point: QPointF) -> bool:
        """Whether the point is on a wall that borders on free floor."""
        s, margin = self.document.scenario, OUTER_WALL * picture.style.scale + REACH
        if not (picture.glides and picture.view.floor.marginsAdded(QMarginsF() + margin).contains(point)):
            return False
        x, lane = nearest_cell(s, picture.view.cell(point), 1)
        if s.rule == "hop":
            return any(0 <= x - a < along and 0 <= lane - b < across for a, b, along, across in s.walls)
        walls = uncut_walls(layout_of(s))
        return walls[lane + 1, x + 1] and not walls[max(lane, 0) : lane + 3, max(x, 0) : x + 3].all()

    def _add(self, door: dict[str, Any], **more: Any) -> None:
        """Add a door and select it. `more` are other settings that change with it."""
        before = self.document.scenario
        if before.rule != "walk":
            switch = ("Switch to real walking", partial(self.document.change, rule="walk"))
            text = "Hops know no doors or exits, only gaps that you erase in a wall."
            return self.workspace.notices.post("done", Notice(text, buttons=(switch,)))
        self.document.change(doors=[*before.doors, door], **more)
        if self.document.scenario is not before:
            self.tools.select("doors", -1)

    def _add_area(self, start: Place, end: Place) -> None:
        self._add({"area": editor.rectangle_between(self.document.scenario, start, end)})

    def _add_at(self, place: Place) -> None:
        """Put a door into the gap at a place, or else into the wall there or as near to it as one fits."""
        s = self.document.scenario
        if s.rule != "walk":
            return self._add({})  # which only explains that hops know no doors
        x, lane = nearest_cell(s, place, 1)
        choices: list[tuple[dict[str, Any], dict[str, Any]]] = [
            ({"x": x + dx, "lane": lane + dlane, "width_m": width_m}, {})
            for width_m in (_USUAL_M, 0.8)
            for dx, dlane in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1))
        ]
        if gap := _gap_at(s, x, lane):
            x, lane, along, across = gap
            width_m = math.floor(round(100 * max(along, across) * s.cell_size, 6)) / 100
            door = {"x": x + along // 2, "lane": lane + across // 2, "width_m": width_m}
            choices.insert(0, (door, {"walls": [*s.walls, gap]}))
        for door, more in choices:
            is_inside = 0 <= door["x"] < s.length and 0 <= door["lane"] < s.width
            door["exit"] = is_inside and self.tools.tool == "exit"
            if tried := _tried(s, doors=[*s.doors, door], **more):
                # In a building's outline it is an exit, rather than a tunnel to the floor's edge.
                door["exit"] = is_inside and doorways_of(tried)[-1].is_exit
                return self._add(door, **more)
        self.workspace.notices.complain("There is no room for a door here. Click a longer wall.")

    def _move(self, gesture: object, index: int, _: Place, place: Place) -> None:
        """Move a door to the nearest cell of a wall, so that the pointer need not keep to the wall."""
        s = self.document.scenario
        x, lane = nearest_cell(s, place, 1)
        near = {nearest_cell(s, (x + dx, lane + dlane), 1) for dx in range(-3, 4) for dlane in range(-3, 4)}
        walls = uncut_walls(layout_of(s))
        for x, lane in sorted(near, key=lambda cell: math.dist(place, (cell[0] + 0.5, cell[1] + 0.5))):
            if walls[lane + 1, x + 1] and self._drag(gesture, index, x=x, lane=lane):
                return

    def _widen(self, gesture: object, index: int, door: Opening, _: Place, place: Place) -> Sketch | None:
        cell_size = self.document.scenario.cell_size
        half = abs(place[1] - door.lane if door.spans_lanes else place[0] - door.x)
        width_m = max(round(2 * half * math.hypot(1, door.slant) * cell_size, 1), _NARROWEST_M)
        fits = self._drag(gesture, index, width_m=width_m)
        return Sketch((), "green", (width_m / cell_size,)) if fits else None

    def _move_area(self, gesture: object, index: int, box: Box) -> None:
        self._drag(gesture, index, area=editor.whole_cells(box))

    def _drag(self, gesture: object, index: int, **changes: Any) -> bool:
        """Change a door if it then still fits, and say whether it did."""
        s = self.document.scenario
        doors = with_one_changed(s.doors, index, **changes)
        if fits := bool(_tried(s, doors=doors)):
            self.document.drag(gesture, doors=doors)
            self.tools.select("doors", index)
        return fits


def _gap_at(scenario: Scenario, x: int, lane: int) -> Rectangle | None:
    """The shorter line of free cells from wall to wall through a cell, if a door could be that wide."""
    walls, gaps = uncut_walls(layout_of(scenario)), []
    for is_along, line, cell in ((True, walls[lane + 1], x + 1), (False, walls[:, x + 1], lane + 1)):
        before, after = np.flatnonzero(line[:cell]), np.flatnonzero(line[cell:])
        if len(before) and len(after) and not line[cell]:
            first, size = int(before[-1]), int(cell + after[0] - before[-1] - 1)
            gaps.append((size, (first, lane, size, 1) if is_along else (x, first, 1, size)))
    return min(gaps)[1] if gaps and min(gaps)[0] * scenario.cell_size <= _WIDEST_GAP_M else None


def _tried(scenario: Scenario, **changes: Any) -> Scenario | None:
    """The empty floor with these changes; None if they are refused."""
    try:
        return scenario.replace(**changes, groups=(), pedestrians=0)
    except InputError:
        return None
