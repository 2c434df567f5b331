"""The groups' starting areas on the floor: selecting, moving and sizing them, and making new ones."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath

from corridor.scenario import Rectangle, Scenario
from corridor.scenario.geometry import standing_mask
from corridor.scenario.groups import group_sizes, starting_area
from ui.views.floor.colours import group_colour
from ui.views.floor.layers import draw_cached
from ui.views.floor.picture import FloorPicture
from ui.window.floor import editor
from ui.window.floor.editor import Box, Cursor, Editor, Grip, Place, box_grip, box_of
from ui.window.state.rooms import Cells, cells_of, room_at, with_group_in, with_one_changed


def _cell_count(rectangle: Rectangle) -> int:
    return rectangle[2] * rectangle[3]


def _group_at(scenario: Scenario, place: Place) -> int | None:
    """The group whose starting area holds the place; of several, the one with the least area."""
    found = [
        (sum(map(_cell_count, group.rectangles)), index)
        for index, group in enumerate(scenario.groups)
        for x, lane, along, across in group.rectangles
        if 0 <= place[0] - x < along and 0 <= place[1] - lane < across
    ]
    return min(found)[1] if found else None


def _tags(scenario: Scenario) -> list[str]:
    """What each group's area is marked with: its head count, where the crowd is a fixed number."""
    if scenario.inflow:
        return [f"Group {number}" for number in range(1, len(scenario.groups) + 1)]
    counts = group_sizes(scenario).tolist()
    return [f"{count:,} people" if count > 1 and len(counts) <= 12 else f"{count:,}" for count in counts]


class GroupEditor(Editor):
    """Edits the starting areas, and is the People tool."""

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        if not self.shows_marks(picture):
            return None
        s, index = self.document.scenario, _group_at(self.document.scenario, picture.view.cell(point))
        if self.tools.tool == "people":
            sketch = partial(editor.area_sketch, s, "sky")
            return Grip(Cursor.CrossCursor, "", sketch, self._fill_area, self._fill_room)
        for each in (self.tools.selected("groups"), index):
            if each is not None and s.groups and len(rectangles := s.groups[each].rectangles) == 1:
                moved = partial(self._move, object(), each)
                if grip := box_grip(picture, point, box_of(rectangles[0]), _tags(s)[each], moved):
                    return replace(grip, click=partial(self.select, "groups", each))
        if index is None or picture.person_at(point, reach=0) is not None:
            return None
        hint = f"Click to edit group {index + 1}, which starts here."
        return Grip(Cursor.ArrowCursor, hint, click=partial(self.select, "groups", index))

    def paint(self, painter: QPainter, picture: FloorPicture) -> None:
        s = self.document.scenario
        if self.shows_marks(picture) and any(group.rectangles for group in s.groups):
            key = (picture.view, picture.style, self.tools.selected("groups"), s)
            draw_cached(painter, picture.view.floor, key, partial(self._paint_areas, picture=picture))

    def _paint_areas(self, painter: QPainter, picture: FloorPicture) -> None:
        s, style = self.document.scenario, picture.style
        for index, (group, tag) in enumerate(zip(s.groups, _tags(s), strict=True)):
            if not group.rectangles:
                continue
            cells = QPainterPath()
            cells.setFillRule(Qt.FillRule.WindingFill)
            for rectangle in group.rectangles:
                cells.addRect(QRectF(*rectangle))
            outline, colour = picture.view.transform.map(cells.simplified()), group_colour(index)
            is_selected = index == self.tools.selected("groups")
            painter.save()
            painter.setClipPath(outline)  # so that the line lies within the area, and clear of the walls
            painter.setPen(style.pen(colour, 5) if is_selected else style.pen(colour, 2, alpha=0.6))
            painter.setBrush(style.colour(colour, 0.16 if is_selected else 0.04))
            painter.drawPath(outline)
            painter.restore()
            editor.paint_tag(painter, picture, box_of(max(group.rectangles, key=_cell_count)), tag, colour)

    def _move(self, gesture: object, index: int, box: Box) -> None:
        groups, area = self.document.scenario.groups, editor.whole_cells(box)
        self.document.drag(gesture, groups=with_one_changed(groups, index, area=area, areas=()))
        self.tools.select("groups", index)

    def _fill_area(self, start: Place, end: Place) -> None:
        s = self.document.scenario
        self._add_group(cells_of(s, [editor.rectangle_between(s, start, end)]))

    def _fill_room(self, place: Place) -> None:
        """Give the room a group, or select the one that is there and starts in no other room."""
        s = self.document.scenario
        room, index = room_at(s, *editor.nearest_cell(s, place)), _group_at(s, place)
        if index is None or (starting_area(s, s.groups[index]) & ~room).any():
            return self._add_group(room)
        self.tools.select("groups", index)
        self.tools.count_wanted.emit()

    def _add_group(self, cells: Cells) -> None:
        before = self.document.scenario
        if not (cells & standing_mask(before)).any():
            return self.workspace.notices.complain("No one can stand there. Choose some free floor.")
        self.document.change(**with_group_in(before, cells))
        if self.document.scenario is not before:
            self.tools.select("groups", -1)
            self.tools.count_wanted.emit()
