"""One floor with its people, for the window and for every export."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from corridor.frame import Frame, People
from corridor.measure.density import local_density
from corridor.safety.service import BOUNDS, LEVELS
from corridor.scenario.units import units_for
from ui.views.floor import colours, doors, margins, raster, walls
from ui.views.floor.layers import draw_cached
from ui.views.floor.projection import SMALLEST_DISC, Extent, is_building, project
from ui.views.settings import ViewSettings
from ui.views.style import Style

_MOST_SHAPES = 20_000
_MOST_MAKING_ROOM = 1000
_SMALLEST_RADIUS = 1.3  # points
_FAINT, _TRACED = 0.3, 0.5  # the opacity of a plan's picture


@dataclass(frozen=True, eq=False)
class FloorScene:
    """What one picture shows: a frame, at some point of the step that led to it."""

    frame: Frame
    phase: float = 1.0
    """How far people are through that step, from 0 to 1."""
    trail: tuple[Frame, ...] = ()
    """The frames over which trails are drawn, the oldest first."""
    label: str = ""
    top_speed: float | None = None
    """The end of the colour scale, in place of the plan's own."""
    marked_lane: int | None = None
    marked_line: int | None = None
    marked_area: tuple[float, float, float, float] | None = None
    """A measuring area: its first x and lane, and its last."""


def _image(pixels: NDArray[np.uint32]) -> QImage:
    height, width = pixels.shape
    return QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_ARGB32_Premultiplied)


class FloorPicture:
    """A scene laid out in a box. Pictures with the same `extent` and size of box have the same scale."""

    def __init__(
        self, box: QRectF, scene: FloorScene, settings: ViewSettings, style: Style, extent: Extent
    ) -> None:
        self.box, self.scene, self.settings, self.style = box, scene, settings, style
        self.frame, self.plan = scene.frame, scene.frame.plan
        if scene.top_speed:
            self.plan = replace(self.plan, top_speed=scene.top_speed)
        self.units = units_for(self.plan, settings.si_units)
        self._followed = None if settings.followed is None else self.frame.people.row_of(settings.followed)
        camera = settings.camera
        if self._followed is not None:
            x, lane = self._place(self._followed)
            camera = replace(camera, x=x, lane=lane)
        room = box.marginsRemoved(margins.margins(self.plan, style))
        self.view = project(room, self.plan, extent, camera, style.scale)
        has_large_cells = min(self.view.along, self.view.across) >= SMALLEST_DISC * min(style.scale, 1.5)
        is_sparse_building = is_building(self.plan) and len(self.frame.people) <= _MOST_SHAPES
        self.glides = has_large_cells or is_sparse_building
        """Whether people are discs that move between steps, rather than pixels."""
        seconds = max(self.frame.step - 1 + scene.phase, 0) * self.plan.step_duration
        self.doors = doors.DoorPainter(self.plan, self.view, style, seconds)

    def paint(self, painter: QPainter, shapes: bool = False) -> None:
        """Draw the whole picture. With `shapes`, discs are vectors rather than pixels."""
        self.draw_surroundings(painter)
        self.draw_floor(painter, shapes)

    @property
    def surroundings_key(self) -> tuple:
        """All that the surroundings depend on, so that they can be kept while it holds."""
        counts = self.frame.lane_counts[:10_000].tobytes() if margins.has_lane_bars(self.plan) else b""
        shown = (self.settings.colouring, self.scene.label, self.scene.marked_lane)
        return self.box, self.units, shown, counts, self._building_key

    @property
    def _building_key(self) -> tuple:
        """All that the look of walls and doors depends on."""
        closed = [door.is_closed(self.doors.seconds) for door in self.plan.doors]
        return self.view, self.style, closed, self.plan

    @property
    def can_draw_shapes(self) -> bool:
        """Whether people can be drawn as vectors, which needs no kernel."""
        return self.glides and len(self.frame.people) <= _MOST_SHAPES

    def person_at(self, point: QPointF, reach: float = 6) -> int | None:
        """The id of whoever is within a cell, or `reach` pixels, of the point."""
        people, (x, lane) = self.frame.people, self.view.cell(point)
        near = np.flatnonzero(np.abs(people.lane + 0.5 - lane) < 1.5)
        behind = 1 - self.scene.phase if self.glides else 0
        along = (people.x[near] + 0.5 - people.dx[near] * behind - x) * self.view.along
        across = (people.lane[near] + 0.5 - people.dlane[near] * behind - lane) * self.view.across
        distance = np.hypot(along, across)
        if not len(near) or distance.min() > max(reach, 0.8 * self.view.across):
            return None
        return int(people.id[near[distance.argmin()]])

    def draw_surroundings(self, painter: QPainter) -> None:
        """Draw all that lies outside the floor: outer walls, exit signs, scales and the heading."""
        plan, view, style, k = self.plan, self.view, self.style, self.style.scale
        painter.fillRect(self.box, style.colour("paper"))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.draw_outer_walls(painter)
        labels = doors.label_margins(plan, style)
        margins.draw_length_scale(painter, view, labels.bottom(), self.units, style)
        margins.draw_width_scale(painter, view, labels.left(), plan, self.units, style)
        room = self.box.marginsRemoved(margins.margins(plan, style))
        row = QRectF(0, 0, min(max(view.floor.width(), 520 * k), room.width()), 18 * k)
        row.moveCenter(QPointF(room.center().x(), view.floor.top() - labels.top() - 22 * k))
        key = colours.colour_key(plan, self.settings)
        margins.draw_title(painter, row, self.scene.label, plan, key, style)
        if self.scene.marked_lane is not None and plan.width > 1:
            margins.draw_lane_pointer(painter, view, self.scene.marked_lane, style)
        if margins.has_lane_bars(plan):
            margins.draw_lane_bars(painter, view, self.frame, self.units, style)

    def draw_outer_walls(self, painter: QPainter) -> None:
        walls.draw_outer_walls(painter, self.plan, self.view, self.style)
        self.doors.draw_in_outer_wall(painter)

    def draw_floor(self, painter: QPainter, shapes: bool = False) -> None:
        """Draw the floor with its people, without the surroundings."""
        self.draw_ground(painter)
        self.draw_people(painter, shapes)

    def draw_ground(self, painter: QPainter) -> None:
        """Draw all that lies beneath the people."""
        view, style, plan, settings = self.view, self.style, self.plan, self.settings
        painter.save()
        painter.setClipRect(view.floor)
        painter.fillRect(view.floor, style.colour("floor"))
        if settings.colouring == "service":
            tints = np.array([style.colour(level).rgba() for level in LEVELS], np.uint32)
            self.draw_cells(painter, tints[np.searchsorted(BOUNDS, local_density(self.frame))])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        self._draw_lane_lines(painter)
        if plan.walls or plan.doors or plan.outline or plan.drawing:
            key = (settings.drawing, settings.tracing, self._building_key)
            draw_cached(painter, view.floor, key, self._draw_building)
        painter.restore()

    def _draw_building(self, painter: QPainter) -> None:
        """Draw the walls and doors, and the plan that they were made from."""
        plan, view, style = self.plan, self.view, self.style
        if self.settings.drawing:
            walls.draw_picture(painter, plan, view, style, _TRACED if self.settings.tracing else _FAINT)
        walls.draw_inner_walls(painter, plan, view, style)
        if self.settings.drawing and plan.drawing:
            walls.draw_lines_and_notes(painter, plan.drawing, view, style)
        self.doors.draw_on_floor(painter)

    def draw_people(self, painter: QPainter, shapes: bool = False) -> None:
        painter.save()
        painter.setClipRect(self.view.floor)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        as_shapes = shapes and self.can_draw_shapes
        if not self.glides:
            self._draw_pixels(painter)
        elif self.scene.trail or not as_shapes:
            self._draw_discs(painter, with_people=not as_shapes)
        if as_shapes:
            self._draw_shapes(painter)
        self._draw_marks(painter)
        painter.restore()

    def draw_cells(self, painter: QPainter, cells: NDArray[np.uint32]) -> None:
        """Spread a grid of premultiplied colours over the whole floor."""
        first, first_lane, last, last_lane = self.view.visible
        x, y = cells.shape[1] / self.plan.length, cells.shape[0] / self.plan.width
        part = QRectF(QPointF(first * x, first_lane * y), QPointF(last * x, last_lane * y))
        painter.drawImage(self.view.floor, _image(np.ascontiguousarray(cells)), part)

    @property
    def _radius(self) -> float:
        share = 0.3 if self.settings.colouring == "service" else 0.43
        radius = min(share * self.view.across, (share + 0.06) * self.view.along)
        least = _SMALLEST_RADIUS * min(self.style.scale, 1.5) if is_building(self.plan) else 0
        return max(radius, least)

    def _place(self, row: int) -> tuple[float, float]:
        """Where a person's middle is at this phase of the step, as x and lane."""
        people, behind = self.frame.people, 1 - self.scene.phase
        x = people.x[row] + 0.5 - people.dx[row] * behind
        x = x % self.plan.length if self.plan.ends == "periodic" else x
        return float(x), float(people.lane[row] + 0.5 - people.dlane[row] * behind)

    def _colours(self, people: People) -> raster.Colours:
        return colours.colours_of(people, self.plan, self.settings.colouring, self.style)

    def _draw_lane_lines(self, painter: QPainter) -> None:
        """Draw a line between lanes that are drawn apart."""
        view = self.view
        if self.glides and view.across > 1.2 * view.along:
            _, first, _, last = view.visible
            paper = self.style.colour("paper")
            line = QRectF(view.floor.left(), 0, view.floor.width(), max(self.style.scale, 1)).toRect()
            for lane in range(math.floor(first) + 1, math.ceil(last - 1e-6)):
                painter.fillRect(line.translated(0, round(view.point(0, lane).y())), paper)

    def _draw_discs(self, painter: QPainter, with_people: bool) -> None:
        """Draw the trails, and the people too if asked, as one image."""
        view, scene = self.view, self.scene
        ratio, area = painter.device().devicePixelRatioF(), view.floor.toAlignedRect()
        pixels = np.zeros((math.ceil(area.height() * ratio), math.ceil(area.width() * ratio)), np.uint32)
        corner = (view.origin - QPointF(area.topLeft())) * ratio
        ring = self.plan.length if self.plan.ends == "periodic" else 0
        grid = raster.Placing(corner.x(), corner.y(), view.along * ratio, view.across * ratio, float(ring))
        radius, floor = self._radius * ratio, self.style.rgb("floor")
        for age, frame in zip(range(len(scene.trail), 0, -1), scene.trail, strict=True):
            strength = 0.55 * (1 - (age - 2 + scene.phase) / len(scene.trail))
            faded = self._colours(frame.people).faded(floor, min(strength, 0.55))
            reached = scene.phase if frame.step == self.frame.step else 1.0
            raster.draw_discs(pixels, frame.people, faded, grid, max(0.3 * radius, 1), (0.0, reached))
        # Walkers who swap places or step aside pass closer than their discs allow.
        may_touch = not self.plan.hops and self.plan.ends != "recorded"
        has_room = 2 * radius < grid.along  # in a large building discs are wider than cells
        grid = grid._replace(make_room=may_touch and has_room and len(self.frame.people) <= _MOST_MAKING_ROOM)
        # In a building people leave within sight, as on a stair, so they shrink away.
        leaving_radius = radius * (1 - scene.phase) if is_building(self.plan) else radius
        for people, size in ((self.frame.people, radius), (self.frame.leaving, leaving_radius)):
            if with_people and people and size > 0.5:
                raster.draw_discs(pixels, people, self._colours(people), grid, size, (scene.phase,) * 2)
        image = _image(pixels)
        image.setDevicePixelRatio(ratio)
        painter.drawImage(area.topLeft(), image)

    def _draw_pixels(self, painter: QPainter) -> None:
        """Draw the people as an image with one pixel for each whole block of cells, which avoids stripes."""
        view, ratio = self.view, painter.device().devicePixelRatioF()
        first, first_lane, last, last_lane = view.visible
        wide, tall = math.ceil(1 / (view.along * ratio)), math.ceil(1 / (view.across * ratio))
        left, top = int(first // wide), int(first_lane // tall)
        shape = (max(1, math.ceil(last_lane / tall) - top), max(1, math.ceil(last / wide) - left))
        pixels = np.empty(shape, np.uint32)
        grid = raster.Placing(-float(left), -float(top), 1 / wide, 1 / tall)
        raster.draw_bins(pixels, self.frame.cells, self._colours(self.frame.people), grid)
        covered = view.rectangle(left * wide, top * tall, shape[1] * wide, shape[0] * tall)
        painter.drawImage(covered, _image(pixels))

    def _draw_shapes(self, painter: QPainter) -> None:
        """Draw the people as vector discs, for documents."""
        signed, palette = self._colours(self.frame.people)
        shades = np.minimum(np.abs(signed), len(palette) - 1)
        painter.setPen(Qt.PenStyle.NoPen)
        for shade in np.unique(shades):
            painter.setBrush(QColor(*palette[shade].tolist()))
            for row in np.flatnonzero(shades == shade).tolist():
                if self.view.floor.contains(middle := self.view.point(*self._place(row))):
                    painter.drawEllipse(middle, self._radius, self._radius)

    def _draw_marks(self, painter: QPainter) -> None:
        """Draw the counting line, the measuring area, and a ring round whoever is followed."""
        view, style, line = self.view, self.style, self.scene.marked_line
        painter.setPen(style.pen("green", 2, "dashed"))
        if line is not None:
            painter.drawLine(view.point(line, 0), view.point(line, self.plan.width))
        if area := self.scene.marked_area:
            painter.setBrush(style.colour("green", 0.08))
            painter.drawRect(QRectF(view.point(*area[:2]), view.point(*area[2:])))
        if self._followed is not None:
            painter.setPen(style.pen("ink", 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            halo = max(self._radius + 3 * style.scale, 6 * style.scale)
            painter.drawEllipse(view.point(*self._place(self._followed)), halo, halo)
