"""Where things go in a frame of any shape. Sizes are in points, which the style's scale turns into pixels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSizeF

from corridor.frame import FloorPlan
from ui.export.clip import Clip
from ui.export.film.content import FrameContent
from ui.views.chart import Chart, Panel
from ui.views.floor.arrangement import arrange, natural_size
from ui.views.floor.margins import has_lane_bars, margins
from ui.views.floor.picture import FloorPicture, FloorScene
from ui.views.floor.projection import LARGEST_CELL, SMALLEST_DISC
from ui.views.settings import Camera, ViewSettings
from ui.views.style import Style
from ui.views.text import text_height

TITLE_SIZE = 19
_USUAL_AREA, _USUAL_SQUARE = 920 * 518, 600
_NARROWEST, _LOWEST, _LOWEST_WITH_PLOT = 560, 250, 400
_SMALLER_TYPE = 0.86  # where the floors come first
_TITLE_HEIGHT, _HEADLINE_HEIGHT = 30, 36
_READOUT = QSizeF(140, 52)
_CLOCK_WIDTH = 185
_PLOT_COLUMN, _READOUT_COLUMN = 340, 200
_SMALL_PLOT = QSizeF(250, 130)
_GAP = 6
_WORTH_A_SMALL_PLOT = 1.1  # times the floors' area
_MOST_STRIPS = 8
_LONG = 4  # times its width; a room is never cut
_WELL_FILLED = 0.6
_WORTH_CUTTING = 1.2  # times the size of people without one more cut
_SMALL_CELL = 6  # points


class FloorFit(NamedTuple):
    """The size that floors take, and the number of strips into which they are cut."""

    size: QSizeF
    strips: int

    @property
    def area(self) -> float:
        return self.size.width() * self.size.height()


@dataclass(frozen=True)
class Boxes:
    """The place of each part of a frame. A box is empty if the frame has no such part."""

    floors: QRectF
    fit: FloorFit
    """How much of their box the floors fill, and in how many strips."""
    plot: QRectF
    title: QRectF
    readouts: QRectF
    footnotes: tuple[QRectF, ...] = ()
    clock: QRectF = field(default_factory=QRectF)


def clip_style(clip: Clip, floors_first: bool) -> Style:
    """The style of a clip. Type grows with the frame's area, so it is alike in upright and wide frames."""
    lowest = _LOWEST if clip.layout == "corridor" else _LOWEST_WITH_PLOT
    by_area = math.sqrt(clip.width * clip.height / _USUAL_AREA)
    usual = max(by_area, min(clip.width, clip.height) / _USUAL_SQUARE)
    if floors_first:
        usual *= _SMALLER_TYPE
    return Style(clip.dark, min(usual, clip.width / _NARROWEST, clip.height / lowest))


@dataclass(frozen=True)
class FrameLayout:
    """Shares out a frame among what a clip's first frame holds."""

    content: FrameContent
    plans: Sequence[FloorPlan]
    """The largest floors that will be shown at once."""
    settings: ViewSettings
    style: Style

    def boxes(self, frame: QRectF) -> Boxes:
        k = self.style.scale
        room = frame.adjusted(14 * k, 10 * k, -14 * k, -10 * k)
        footnotes, clock = self._footer(room)
        if footnotes:
            room.setBottom(footnotes[0].top() - _GAP * k)
        best = self._best_arrangement(room)
        # On whole pixels, so that repainting them leaves no seam.
        floors, plot = QRectF(best.floors.toRect()), QRectF(best.plot.toRect())
        return replace(best, floors=floors, plot=plot, footnotes=footnotes, clock=clock)

    def _best_arrangement(self, room: QRectF) -> Boxes:
        """The plot below the floors, beside them or in the header: whichever shows them larger."""
        content, best = self.content, self._stacked(room)
        is_wide = room.width() > 1.5 * room.height()
        if (content.plots or content.readouts) and (is_wide or content.floors_first):
            beside = self._side_by_side(room)
            squeezes_plot = bool(content.plots) and best.plot.width() > 6 * best.plot.height()
            suits_column = beside.fit.strips == 1 and all(len(row) == 1 for row in self._panel_rows)
            is_larger = suits_column and beside.fit.area > best.fit.area
            if is_larger or (squeezes_plot and not content.floors_first):
                best = beside
        header_width = len(content.readouts) * _READOUT.width() + _SMALL_PLOT.width()
        if content.floors_first and content.plots and header_width * self.style.scale <= room.width():
            in_header = self._plot_in_header(room)
            if in_header.fit.area > _WORTH_A_SMALL_PLOT * best.fit.area:
                best = in_header
        return best

    @property
    def _panel_rows(self) -> list[list[Panel]]:
        return [row for plot in self.content.plots if isinstance(plot, Chart) for row in plot.rows]

    @property
    def _plot_is_map(self) -> bool:
        """Whether the plot has the floor's shape, and so needs as much room."""
        return any(row[0].to_scale for row in self._panel_rows)

    @property
    def _title_width(self) -> float:
        return self.style.text_width(self.content.title, TITLE_SIZE, bold=True)

    def _fit(self, width: float, height: float) -> FloorFit:
        return fit_floors(self.plans, QSizeF(max(width, 1), max(height, 1)), self.settings, self.style)

    def _footer(self, room: QRectF) -> tuple[tuple[QRectF, ...], QRectF]:
        """The boxes of the footnotes, and that of the clock beside the last one."""
        k = self.style.scale
        clock = QRectF(0, 0, _CLOCK_WIDTH * k if self.content.clock else 0, 17 * k)
        clock.moveBottomRight(room.bottomRight())
        boxes: list[QRectF] = []
        bottom, beside = room.bottom(), clock.size()
        for footnote in reversed(self.content.footnotes):
            width = room.width() - 10 * k - beside.width()
            text = footnote.text + " 0000"  # room for more digits, since a tour changes the numbers
            height = max(text_height(self.style, text, width, footnote.size, footnote.bold), beside.height())
            height = min(height, room.height() / 5)  # type stops shrinking in the very smallest frames
            boxes.insert(0, QRectF(room.left() + 6 * k, bottom - height, width, height))
            bottom, beside = boxes[0].top() - 2 * k, QSizeF(0, 0)
        return tuple(boxes), clock

    def _title(self, room: QRectF) -> QRectF:
        k, height = self.style.scale, _TITLE_HEIGHT if self.content.title else 0
        if self.content.headline:
            height = _HEADLINE_HEIGHT
        return QRectF(room.left() + 6 * k, room.top(), room.width() - 12 * k, height * k)

    def _header(self, room: QRectF) -> tuple[QRectF, QRectF]:
        """The title and the readouts: in one row if both fit."""
        title, k, count = self._title(room), self.style.scale, len(self.content.readouts)
        if not count:
            return title, QRectF()
        readouts = QRectF(title.bottomLeft(), QSizeF(count * _READOUT.width() * k, _READOUT.height() * k))
        if not self.content.headline and 0 < self._title_width < title.width() - readouts.width() - 20 * k:
            readouts.moveTopRight(title.topRight())
            title.setBottomRight(readouts.bottomLeft())
        return title, readouts

    def _stacked(self, room: QRectF) -> Boxes:
        """The header, the floors and the plot, one below the other."""
        k, (title, readouts) = self.style.scale, self._header(room)
        room = QRectF(room)
        room.setTop(max(title.bottom(), readouts.bottom()))
        fit = self._fit(room.width(), room.height() - self._least_plot_height(room))
        floors = _floors_box(fit, room)
        plot = room.adjusted(0, floors.height() + _GAP * k, 0, 0)
        tallest = (0.5 if self.content.floors_first else 1.1) * plot.width()
        plot.setHeight(min(plot.height(), tallest) if self.content.plots else 0)
        spare, count = room.bottom() - plot.bottom(), len(self.content.readouts)
        shift = spare / 2
        if count and spare > 100 * k:
            # The readouts grow into room that would stay empty, and keep close to the floors.
            grown = min(spare, 150 * k * count)
            above = (spare - grown) / 2
            readouts = QRectF(room.left() + 38 * k, room.top() + above, room.width() - 44 * k, grown)
            shift = above + grown
        return Boxes(floors.translated(0, shift), fit, plot.translated(0, shift), title, readouts)

    def _least_plot_height(self, room: QRectF) -> float:
        if not self.content.plots:
            return 0
        if self.content.floors_first:
            return _SMALL_PLOT.height() * self.style.scale
        if len(self.content.plots) > 1 or len(self._panel_rows) > 1:
            share = 0.6
        else:
            is_crowded = len(self.plans) > 1 or bool(self.content.readouts)
            share = 0.42 if is_crowded and not self._plot_is_map else 0.5
        return min(share * room.height(), 0.7 * share * room.width())

    def _plot_in_header(self, room: QRectF) -> Boxes:
        """The floors under a header, which has the title and the readouts at the left of a small plot."""
        k = self.style.scale
        least = (_TITLE_HEIGHT + _READOUT.height()) * k
        fit = self._fit(room.width(), room.height() - least)
        height = min(room.height() - fit.size.height(), 2 * least)
        below = room.adjusted(0, height, 0, 0)
        floors = _floors_box(fit, below).translated(0, (below.height() - fit.size.height()) / 2)
        left = max(len(self.content.readouts) * _READOUT.width() * k, room.width() / 2)
        title = self._title(room.adjusted(0, 0, left - room.width(), 0))
        readouts = QRectF(title.bottomLeft(), QSizeF(title.width(), min(height - title.height(), 70 * k)))
        plot = QRectF(room.left() + left, room.top(), room.width() - left, height)
        return Boxes(floors, fit, plot, title, readouts)

    def _side_by_side(self, room: QRectF) -> Boxes:
        """The floors at the left, and at the right a column of a short title, the readouts and the plot."""
        k, content, count = self.style.scale, self.content, len(self.content.readouts)
        least = _SMALL_PLOT.width() * k if content.plots else _READOUT_COLUMN * k
        if content.plots and not content.floors_first:
            least = max(_PLOT_COLUMN * k, (0.5 if self._plot_is_map else 0.36) * room.width())
        title = self._title(room)
        is_short = not content.headline and self._title_width < least - 30 * k
        below = room.adjusted(0, 0 if is_short else title.height(), 0, 0)
        fit = self._fit(room.width() - least, below.height())
        floors = QRectF(below.topLeft(), fit.size).translated(0, (below.height() - fit.size.height()) / 2)
        column = room.adjusted(floors.width() + _GAP * k, title.height(), 0, 0)
        if is_short:
            title.setLeft(column.left() + 14 * k)
        rows = count if column.width() < count * _READOUT.width() * k else min(count, 1)
        height = rows * (_READOUT.height() + _GAP) * k if content.plots else 2 * count * _READOUT.height() * k
        plot = column.adjusted(0, min(height + _GAP * k, column.height()), 0, 0)
        tallest = 1.1 * plot.width() if content.floors_first else plot.height()
        plot.setHeight(min(plot.height(), tallest) if content.plots else 0)
        above = (column.bottom() - plot.bottom()) / 2
        readouts = QRectF(column.topLeft(), plot.topRight()).adjusted(14 * k, above, 0, above - _GAP * k)
        return Boxes(floors, fit, plot.translated(0, above), title, readouts)


def _floors_box(fit: FloorFit, room: QRectF) -> QRectF:
    """The floors at the top of the room, centred. Strips must keep their width, which sets the cuts."""
    width = fit.size.width() if fit.strips > 1 else room.width()
    return QRectF(room.center().x() - width / 2, room.top(), width, fit.size.height())


def fit_floors(plans: Sequence[FloorPlan], most: QSizeF, settings: ViewSettings, style: Style) -> FloorFit:
    """The part of `most` that the floors fill. A long corridor is cut into strips if that enlarges it."""
    whole = FloorFit(natural_size(plans, most, style, settings.camera.zoom), 1)
    has_own_camera = settings.camera.zoom > 1 or settings.followed is not None
    uncut_cell, _ = _cut(plans, most, 1, style)
    is_well_filled = whole.size.height() > _WELL_FILLED * most.height()
    looks_well = is_well_filled and uncut_cell >= _SMALL_CELL * style.scale
    if has_own_camera or looks_well or not _can_be_cut(plans):
        return whole
    best, least_cell = whole, max(_WORTH_CUTTING * uncut_cell, SMALLEST_DISC * style.scale)
    for strips in range(2, _MOST_STRIPS + 1):
        cell, size = _cut(plans, most, strips, style)
        if least_cell <= cell <= LARGEST_CELL * style.scale:
            best, least_cell = FloorFit(size, strips), _WORTH_CUTTING * cell
    return best


def _can_be_cut(plans: Sequence[FloorPlan]) -> bool:
    """Whether the floors are long corridors, and equally long, since two are cut at the same places."""
    are_alike = len({(plan.length, plan.cell_size) for plan in plans}) == 1
    return are_alike and all(plan.length >= _LONG * plan.width for plan in plans)


def _hidden_heading(plans: Sequence[FloorPlan], style: Style) -> int:
    """The pixels by which the strips of one floor overlap, since only the first shows its heading."""
    points = 30 if has_lane_bars(plans[0]) else 26
    return round(points * style.scale) if len(plans) == 1 else 0


def _cut(plans: Sequence[FloorPlan], most: QSizeF, strips: int, style: Style) -> tuple[float, QSizeF]:
    """The size of a cell with that many strips, and the part of `most` that they take."""
    plan, hidden = max(plans, key=lambda plan: plan.width), _hidden_heading(plans, style)
    edges = QSizeF(0, 0).grownBy(margins(plan, style))
    tallest = ((most.height() - hidden) / strips + hidden) / len(plans) - edges.height()
    cell = min((most.width() - edges.width()) * strips / plan.length, tallest / plan.width)
    pitch = len(plans) * (cell * plan.width + edges.height()) - hidden
    return cell, QSizeF(cell * plan.length / strips + edges.width(), strips * math.ceil(pitch) + hidden)


def floor_pictures(
    box: QRectF, strips: int, scenes: Sequence[FloorScene], settings: ViewSettings, style: Style
) -> list[tuple[QRectF, FloorPicture]]:
    """Each picture, with the part of the box that it may paint."""
    hidden = _hidden_heading([scene.frame.plan for scene in scenes], style)
    pitch, length = (box.height() - hidden) // strips, scenes[0].frame.plan.length
    pictures = []
    for strip in range(strips):
        part = QRectF(box.left(), box.top() + strip * pitch, box.width(), pitch + hidden)
        camera = Camera(strips, (strip + 0.5) * length / strips) if strips > 1 else settings.camera
        own = part.adjusted(0, hidden if strip else 0, 0, 0)
        pictures += [(own, each) for each in arrange(part, scenes, replace(settings, camera=camera), style)]
    return pictures
