"""Doors on the floor: a click on a wall makes one, its middle moves it, and its ends widen it."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import QPointF, Qt

from corridor.errors import InputError
from corridor.frame import Opening
from corridor.model.layout import door_walls
from corridor.scenario import Scenario
from ui.views.floor.picture import FloorPicture
from ui.views.floor.walls import OUTER_WALL, door_rectangle
from ui.window.floor.editor import REACH, Editor, Grip, Place
from ui.window.state.notices import Notice
from ui.window.state.workspace import Workspace

USUAL_WIDTH_M = 1.2
_NARROWEST_M = 0.5
_Cursor = Qt.CursorShape


def doors_with(scenario: Scenario, number: int, **changes: Any) -> list[dict[str, Any]]:
    return [door.model_dump() | (changes if k == number else {}) for k, door in enumerate(scenario.doors)]


def doors_without(scenario: Scenario, number: int) -> list[dict[str, Any]]:
    return [door.model_dump() for k, door in enumerate(scenario.doors) if k != number]


class DoorEditor(Editor):
    def __init__(self, workspace: Workspace, study: Callable[[str], object]) -> None:
        self.workspace, self.document, self._study = workspace, workspace.document, study

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        if not (self.workspace.shows_document(picture.frame) and self.workspace.runs.is_current):
            return None
        for number, door in enumerate(picture.plan.doors):
            if grip := self._door_grip(number, door, picture, point):
                return grip
        if cell := self._wall_at(picture, point):
            return Grip(
                _Cursor.PointingHandCursor, "Click to put a door here.", release=partial(self._click, cell)
            )
        return None

    def add_somewhere(self) -> None:
        """A room's first exit, or a corridor's first wall with a door. After that, the user says where."""
        s = self.document.scenario
        if s.rule == "walk" and (s.walls or s.doors):
            return self.workspace.notices.confirm("Click the wall where the door is to be.")
        if s.ends == "closed":
            return self._put_at(s.length, s.width // 2)
        taken = {column for x, _, along, _ in s.walls for column in range(x - 4, x + min(along, 1000) + 4)}
        x = next((x for x in range(2 * s.length // 3, 0, -1) if x not in taken), s.length // 2)
        width_m = min(USUAL_WIDTH_M, (s.width - 1) * s.cell_size)
        if s.width < 2:
            self.workspace.notices.complain("A door must be narrower than the corridor. Widen that first.")
        elif s.rule == "walk":
            door = {"x": x, "lane": s.width // 2, "width_m": round(width_m, 2)}
            self.document.change(walls=[(x, 0, 1, s.width)], doors=[door])
        else:
            self.document.change(walls=door_walls(s, x, max(round(width_m / s.cell_size), 1)))

    def _door_grip(self, number: int, door: Opening, picture: FloorPicture, point: QPointF) -> Grip | None:
        area = door_rectangle(door, picture.plan, picture.view, picture.style.scale)
        if not area.adjusted(-REACH, -REACH, REACH, REACH).contains(point):
            return None
        offset = point - area.center()
        along, size = (offset.y(), area.height()) if door.spans_lanes else (offset.x(), area.width())
        s, gesture = self.document.scenario, object()
        menu = (
            (f"Study the width of door {number + 1}…", partial(self._study, f"doors.{number}.width_m")),
            (f"Remove door {number + 1}", partial(self.document.change, doors=doors_without(s, number))),
        )
        if abs(along) < max(size / 2 - REACH, size / 4):
            return Grip(
                _Cursor.SizeAllCursor,
                "Drag to move this door.",
                partial(self._move, gesture, number),
                menu=menu,
            )
        cursor = _Cursor.SizeVerCursor if door.spans_lanes else _Cursor.SizeHorCursor
        return Grip(
            cursor, "Drag to widen this door.", partial(self._widen, gesture, number, door), menu=menu
        )

    def _wall_at(self, picture: FloorPicture, point: QPointF) -> tuple[int, int] | None:
        s, margin = self.document.scenario, OUTER_WALL * picture.style.scale + REACH
        if not picture.glides or not picture.view.floor.adjusted(-margin, -margin, margin, margin).contains(
            point
        ):
            return None
        x, lane = _cell(s, picture.view.cell(point))
        if 0 <= x < s.length and 0 <= lane < s.width:
            is_wall = any(0 <= x - a < along and 0 <= lane - b < across for a, b, along, across in s.walls)
        else:
            is_wall = s.rule == "walk" and (s.ends == "closed" or 0 <= x < s.length)
        return (x, lane) if is_wall else None

    def _click(self, cell: tuple[int, int], start: Place, end: Place) -> None:
        notices = self.workspace.notices
        if math.dist(start, end) > 1:
            return
        if self.document.scenario.rule != "walk":
            switch = ("Switch to real walking", partial(self.document.change, rule="walk"))
            notices.post(
                "done", Notice("Hops know no doors, only gaps that you erase in a wall.", buttons=(switch,))
            )
        else:
            self._put_at(*cell)

    def _put_at(self, x: int, lane: int) -> None:
        """Put a door on that cell of a wall, or as near to it as one fits."""
        s = self.document.scenario
        for width_m in (USUAL_WIDTH_M, 0.8):
            for dx, dlane in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)):
                doors = [*doors_without(s, -1), {"x": x + dx, "lane": lane + dlane, "width_m": width_m}]
                if _fits(s, doors):
                    return self.document.change(doors=doors)
        self.workspace.notices.complain("There is no room for a door here. Choose a longer, straight wall.")

    def _move(self, gesture: object, number: int, _: Place, place: Place) -> None:
        """To the nearest cell of a wall, so that the pointer need not keep to it."""
        s = self.document.scenario
        x, lane = _cell(s, place)
        near = [(x + dx, lane + dlane) for dx in range(-3, 4) for dlane in range(-3, 4)]
        for x, lane in sorted(near, key=lambda cell: math.dist(place, (cell[0] + 0.5, cell[1] + 0.5))):
            if number < len(s.doors) and _fits(s, doors := doors_with(s, number, x=x, lane=lane)):
                return self.document.drag(gesture, doors=doors)

    def _widen(self, gesture: object, number: int, door: Opening, _: Place, place: Place) -> None:
        s = self.document.scenario
        half = abs(place[1] - door.lane if door.spans_lanes else place[0] - door.x)
        doors = doors_with(s, number, width_m=max(round(2 * half * s.cell_size, 1), _NARROWEST_M))
        if _fits(s, doors):
            self.document.drag(gesture, doors=doors)


def _cell(scenario: Scenario, place: Place) -> tuple[int, int]:
    """The cell of the floor or of the outer wall."""
    x, lane = map(math.floor, place)
    return min(max(x, -1), scenario.length), min(max(lane, -1), scenario.width)


def _fits(scenario: Scenario, doors: list[dict[str, Any]]) -> bool:
    with suppress(InputError):
        return bool(scenario.replace(doors=doors, pedestrians=0))
    return False
