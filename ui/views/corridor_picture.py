"""The corridor with its walls, people and lane densities, for the window and for every export."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from corridor.frame import Frame, People
from corridor.measure.density import local_density
from corridor.safety.service import BOUNDS, LEVELS
from corridor.scenario import Scenario
from corridor.scenario.groups import directions_of, groups_of
from corridor.scenario.units import units_for
from ui.views import raster
from ui.views.camera import SMALLEST_DISC, Camera, Projection, project
from ui.views.chart import Marking, number_text, tick_values
from ui.views.focus import speed_key, top_speed
from ui.views.legend import draw_legend, entry_width
from ui.views.style import SERIES, Style
from ui.views.text import CENTRE, LEFT, RIGHT, write

COLOURINGS = {"speed": "Speed", "group": "Group", "direction": "Direction", "service": "Level of service"}
_MARGINS = (30, 28, -112, -26)
_MOST_SHAPES = 20_000


@dataclass(frozen=True)
class Scene:
    """How the corridor is shown."""

    si_units: bool = False
    colouring: str = "speed"
    camera: Camera = field(default_factory=Camera)
    followed: int | None = None
    chosen_lane: int | None = None
    line: int | None = None


def natural_height(scenario: Scenario, width: float, most: float, style: Style, zoom: float = 1.0) -> float:
    """The height that shows the whole corridor at this width without waste."""
    left, top, right, bottom = (margin * style.scale for margin in _MARGINS)
    room = QRectF(0, 0, width - left + right, most - top + bottom)
    return project(room, scenario, Camera(zoom), style.scale).floor.height() + top - bottom + 1


def _image(pixels: NDArray[np.uint32]) -> QImage:
    height, width = pixels.shape
    return QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_ARGB32_Premultiplied)


class CorridorPicture:
    """One snapshot, laid out in a box. Only `draw_people` depends on the moment within the step."""

    def __init__(self, box: QRectF, snapshot: Frame, scene: Scene, style: Style, phase: float = 1.0) -> None:
        self.box, self.snapshot, self.scene, self.style, self.phase = box, snapshot, scene, style, phase
        self.scenario = snapshot.scenario
        self.units = units_for(self.scenario, scene.si_units)
        self.followed = None if scene.followed is None else snapshot.people.row_of(scene.followed)
        camera = scene.camera
        if self.followed is not None:
            camera = Camera(camera.zoom, *self._place(snapshot.people, self.followed))
        room = box.adjusted(*(margin * style.scale for margin in _MARGINS))
        self.view: Projection = project(room, self.scenario, camera, style.scale)
        self.glides = min(self.view.along, self.view.across) >= SMALLEST_DISC * min(style.scale, 1.5)

    def paint(self, painter: QPainter, shapes: bool = False) -> None:
        self.draw_surroundings(painter)
        self.draw_people(painter, shapes)
        self.draw_lane_bars(painter)

    @property
    def backdrop(self) -> tuple:
        """All that the surroundings and the lane bars depend on, so that they can be kept while it holds."""
        s, counts = self.scenario, self.snapshot.lane_counts[:10_000].tobytes()
        layout = (s.width, s.length, s.v_max, s.groups, self.units, self.view)
        return self.box, self.style, self.scene, layout, counts

    def _place(self, people: People, row: int) -> tuple[float, float]:
        x = people.x[row] + 0.5 - people.dx[row] * (1 - self.phase)
        x = x % self.scenario.length if self.scenario.ends == "periodic" else x
        return float(x), float(people.lane[row] + 0.5 - people.dlane[row] * (1 - self.phase))

    def person_at(self, point: QPointF, reach: float = 6) -> int | None:
        """The id of whoever is within a cell, or `reach` pixels, of the point."""
        people, (x, lane) = self.snapshot.people, self.view.cell(point)
        near = np.flatnonzero(np.abs(people.lane + 0.5 - lane) < 1.5)
        behind = 1 - self.phase if self.glides else 0
        along = (people.x[near] + 0.5 - people.dx[near] * behind - x) * self.view.along
        across = (people.lane[near] + 0.5 - people.dlane[near] * behind - lane) * self.view.across
        distance = np.hypot(along, across)
        if not len(near) or distance.min() > max(reach, 0.8 * self.view.across):
            return None
        return int(people.id[near[distance.argmin()]])

    def _colours(self) -> tuple[NDArray[np.uint8], list[Marking]]:
        s, style, groups = self.scenario, self.style, groups_of(self.scenario)
        match self.scene.colouring:
            case "group":
                markings = [
                    Marking("dots", role, f"Group {k + 1}", 9) for k, role in enumerate(SERIES[: len(groups)])
                ]
                return style.rgb(*SERIES), markings
            case "direction":
                roles = {"right": "blue", "left": "red"}
                markings = [Marking("dots", role, f"To the {way}", 9) for way, role in roles.items()]
                return style.rgb(*(roles[group.direction] for group in groups)), markings
            case "service":
                labels = ["A, free", *LEVELS[1:-1], "F, jammed"]
                return style.rgb("ink"), [Marking("bars", *pair) for pair in zip(LEVELS, labels, strict=True)]
        return style.ramp("speed", top_speed(s) + 1), [speed_key(s, self.scene.si_units)]

    def _shade(self, people: People) -> NDArray[np.int16]:
        return people.group.astype(np.int16) if self.scene.colouring in ("group", "direction") else people.dx

    def draw_surroundings(self, painter: QPainter) -> None:
        """What stays the same from step to step."""
        style, floor, k, s = self.style, self.view.floor, self.style.scale, self.scenario
        painter.fillRect(self.box, style.colour("paper"))
        first, first_lane, last, last_lane = self.view.visible
        for y, lanes_beyond in ((floor.top() - 3 * k, first_lane), (floor.bottom(), s.width - last_lane)):
            if lanes_beyond * self.view.across < 1.5:  # zoomed in, a wall may be out of sight
                painter.fillRect(QRectF(floor.left(), y, floor.width(), 3 * k), style.colour("wall"))
        a = self.units.length.factor
        widest = style.text_width(number_text(round(last * a))) + 70 * k
        ticks = tick_values(
            first * a, (last + 1 / self.view.along) * a, floor.width() / widest, not self.units.si_units
        )
        for value in ticks:
            x = self.view.point(value / a, 0).x()
            painter.fillRect(QRectF(x - k / 2, floor.bottom() + 3 * k, k, 3 * k), style.colour("faint"))
            text = number_text(value) + (
                f" {self.units.length.unit}" if value == ticks[len(ticks) // 2] else ""
            )
            write(
                painter,
                style,
                QRectF(x - 70 * k, floor.bottom() + 7 * k, 140 * k, 15 * k),
                text,
                CENTRE,
                "muted",
                11,
            )
        for lane in tick_values(first_lane - 0.5, last_lane - 0.5, floor.height() / (13 * k), whole=True):
            y = self.view.point(0, lane + 0.5).y()
            if s.width <= 1000:
                box = QRectF(floor.left() - 34 * k, y - 7 * k, 26 * k, 14 * k)
                write(painter, style, box, f"{lane:.0f}", RIGHT, "muted", 10)

        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        ways = directions_of(s)
        text = f"{'←' if -1 in ways else ''} Walking direction {'→' if 1 in ways else ''}".strip()
        markings = self._colours()[1]
        keys = sum(entry_width(marking, style) + 12 * k for marking in markings)
        span = min(max(floor.width(), style.text_width(text) + keys + 16 * k), self.box.width() - 125 * k)
        header = QRectF(
            max(floor.right() - span, self.box.left() + 8 * k), floor.top() - 24 * k, span, 18 * k
        )
        if keys + style.text_width(text) < span + 12 * k:
            write(painter, style, header, text)
        draw_legend(
            painter,
            markings,
            QPointF(max(header.right() - keys + 12 * k, header.left()), header.top()),
            1e9,
            style,
        )
        unit = self.units.density.unit.removeprefix("persons") if self.units.si_units else "ρ"
        write(
            painter,
            style,
            QRectF(header.right() + 12 * k, header.top(), 102 * k, 18 * k),
            f"Lane density {unit}",
            LEFT,
            "muted",
            11,
        )
        if self.scene.chosen_lane is not None and s.width > 1:
            y = self.view.point(0, self.scene.chosen_lane + 0.5).y()
            if floor.top() <= y <= floor.bottom():
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(style.colour("ink"))
                corners = ((-6.5, -3.5), (-1, 0), (-6.5, 3.5))
                painter.drawPolygon([QPointF(floor.left() + dx * k, y + dy * k) for dx, dy in corners])

    def draw_lane_bars(self, painter: QPainter) -> None:
        style, floor, k, s = self.style, self.view.floor, self.style.scale, self.scenario
        _, first, _, last = self.view.visible
        # Lanes thinner than a few pixels share a bar.
        together = math.ceil(3 * k / self.view.across)
        starts = np.arange(max(0, int(first)), min(s.width, math.ceil(last - 1e-9)), together)
        counts = self.snapshot.lane_counts[: starts[-1] + together]
        densities = np.add.reduceat(counts, starts) / np.diff(starts, append=len(counts)) / s.length
        tall, left = self.view.across * together, floor.right() + 12 * k
        # Where lanes are too thin for their numbers, these take turns in two columns.
        columns = 1 if tall >= 11 * k else 2 if tall >= 5.5 * k else 0
        full = (96 - 30 * columns) * k
        painter.save()
        painter.setClipRect(QRectF(left, floor.top() - 3 * k, 100 * k, floor.height() + 6 * k))
        track, bar = style.colour("floor"), style.colour("faint")
        for lane, density in zip(starts.tolist(), densities.tolist(), strict=True):
            y = self.view.point(0, lane).y()
            thick = min(0.72 * tall, 12 * k)
            painter.fillRect(QRectF(left, y + (tall - thick) / 2, full, thick), track)
            painter.fillRect(QRectF(left, y + (tall - thick) / 2, full * density, thick), bar)
            if columns:
                box = QRectF(left + full + (4 + 29 * (lane % columns)) * k, y, 34 * k, tall)
                write(
                    painter, style, box, f"{density * self.units.density.factor:.2f}"[:4], LEFT, "muted", 11
                )
        painter.restore()

    def draw_people(self, painter: QPainter, shapes: bool = False) -> None:
        """With `shapes`, discs are vectors rather than pixels."""
        view, s, style = self.view, self.scenario, self.style
        painter.save()
        painter.setClipRect(view.floor)
        painter.fillRect(view.floor, style.colour("floor"))
        if self.scene.colouring == "service":
            levels = np.searchsorted(BOUNDS, local_density(self.snapshot))
            self.draw_cells(
                painter, np.array([style.colour(level).rgba() for level in LEVELS], np.uint32)[levels]
            )
        for wall in s.walls:
            painter.fillRect(view.rectangle(*wall), style.colour("wall"))
        crowds = [people for people in (self.snapshot.people, self.snapshot.leaving) if people]
        palette, radius = self._colours()[0], 0.43 * min(view.along, view.across)
        radius *= 0.7 if self.scene.colouring == "service" else 1
        if not self.glides:
            self._draw_pixels(painter, palette)
        elif shapes and len(self.snapshot.people) <= _MOST_SHAPES:
            self._draw_shapes(painter, palette, radius)
        else:
            ratio, area = painter.device().devicePixelRatioF(), view.floor.toAlignedRect()
            pixels = np.zeros((math.ceil(area.height() * ratio), math.ceil(area.width() * ratio)), np.uint32)
            corner = (view.origin - QPointF(area.topLeft())) * ratio
            placing = (corner.x(), corner.y(), view.along * ratio, view.across * ratio)
            ring = s.length if s.ends == "periodic" else 0
            for people in crowds:
                raster.draw_discs(
                    pixels, people, self._shade(people), palette, placing, radius * ratio, self.phase, ring
                )
            image = _image(pixels)
            image.setDevicePixelRatio(ratio)
            painter.drawImage(area.topLeft(), image)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.scene.line is not None:
            painter.setPen(style.pen("green", 2, "dashed"))
            painter.drawLine(view.point(self.scene.line, 0), view.point(self.scene.line, s.width))
        if self.followed is not None:
            painter.setPen(style.pen("ink", 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            halo = max(radius + 3 * style.scale, 6 * style.scale)
            painter.drawEllipse(view.point(*self._place(self.snapshot.people, self.followed)), halo, halo)
        painter.restore()

    def draw_cells(self, painter: QPainter, colours: NDArray[np.uint32]) -> None:
        """Spread a grid of premultiplied colours over the whole corridor."""
        first, first_lane, last, last_lane = self.view.visible
        x, y = colours.shape[1] / self.scenario.length, colours.shape[0] / self.scenario.width
        part = QRectF(QPointF(first * x, first_lane * y), QPointF(last * x, last_lane * y))
        painter.drawImage(self.view.floor, _image(np.ascontiguousarray(colours)), part)

    def _draw_pixels(self, painter: QPainter, palette: NDArray[np.uint8]) -> None:
        """One image pixel for each whole block of cells, so that no stripes come of rounding."""
        view, ratio = self.view, painter.device().devicePixelRatioF()
        first, first_lane, last, last_lane = view.visible
        wide, tall = math.ceil(1 / (view.along * ratio)), math.ceil(1 / (view.across * ratio))
        left, top = int(first // wide), int(first_lane // tall)
        shape = (max(1, math.ceil(last_lane / tall) - top), max(1, math.ceil(last / wide) - left))
        pixels, people = np.empty(shape, np.uint32), self.snapshot.people
        raster.draw_bins(pixels, people, self._shade(people), palette, (-left, -top, 1 / wide, 1 / tall))
        painter.drawImage(
            view.rectangle(left * wide, top * tall, shape[1] * wide, shape[0] * tall), _image(pixels)
        )

    def _draw_shapes(self, painter: QPainter, palette: NDArray[np.uint8], radius: float) -> None:
        people = self.snapshot.people
        shades = np.minimum(np.abs(self._shade(people)), len(palette) - 1)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for shade in np.unique(shades):
            painter.setBrush(QColor(*palette[shade].tolist()))
            for row in np.flatnonzero(shades == shade).tolist():
                if self.view.floor.contains(middle := self.view.point(*self._place(people, row))):
                    painter.drawEllipse(middle, radius, radius)
