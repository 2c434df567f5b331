"""Where things go in a frame of any shape. Sizes are in points, which the style's scale turns into pixels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QFontMetricsF

from corridor.frame import FloorPlan
from ui.export.clip import Clip
from ui.export.film.content import Footnote, FrameContent
from ui.export.film.floors import FloorFit, fit_floors
from ui.views.chart import Chart, Panel
from ui.views.settings import ViewSettings
from ui.views.style import Style

TITLE_SIZE = 19
_USUAL_AREA, _USUAL_SQUARE = 920 * 518, 600
_NARROWEST, _LOWEST, _LOWEST_WITH_PLOT = 560, 250, 400
_TITLE_HEIGHT, _HEADLINE_HEIGHT = 30, 36
_READOUT = QSizeF(150, 52)
_CLOCK_WIDTH = 185
_PLOT_COLUMN, _READOUT_COLUMN = 340, 200
_GAP = 6


@dataclass(frozen=True)
class Boxes:
    """A box is empty if the frame has no such part."""

    floors: QRectF = field(default_factory=QRectF)
    strips: int = 1
    plot: QRectF = field(default_factory=QRectF)
    title: QRectF = field(default_factory=QRectF)
    readouts: QRectF = field(default_factory=QRectF)
    footnotes: tuple[QRectF, ...] = ()
    clock: QRectF = field(default_factory=QRectF)


def clip_style(clip: Clip) -> Style:
    """Type grows with the frame's area, so that it is as large in an upright frame as in a wide one."""
    lowest = _LOWEST if clip.layout == "corridor" else _LOWEST_WITH_PLOT
    by_area = math.sqrt(clip.width * clip.height / _USUAL_AREA)
    usual = max(by_area, min(clip.width, clip.height) / _USUAL_SQUARE)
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
        stacked, stacked_fit = self._stacked(room)
        beside, beside_fit = self._side_by_side(room)
        squeezes_plot = self.content.plots and stacked.plot.width() > 6 * stacked.plot.height()
        has_columns = (self.content.plots or self.content.readouts) and room.width() > 1.5 * room.height()
        suits_column = beside_fit.strips == 1 and all(len(row) == 1 for row in self._panel_rows)
        is_better = squeezes_plot or (suits_column and beside_fit.area > stacked_fit.area)
        return replace(beside if has_columns and is_better else stacked, footnotes=footnotes, clock=clock)

    @property
    def _panel_rows(self) -> list[list[Panel]]:
        return [row for plot in self.content.plots if isinstance(plot, Chart) for row in plot.rows]

    @property
    def _plot_is_map(self) -> bool:
        """A map has the floor's shape, so it gets as much room."""
        return any(row[0].to_scale for row in self._panel_rows)

    def _footer(self, room: QRectF) -> tuple[tuple[QRectF, ...], QRectF]:
        k = self.style.scale
        clock = QRectF(0, 0, _CLOCK_WIDTH * k if self.content.clock else 0, 17 * k)
        clock.moveBottomRight(room.bottomRight())
        boxes: list[QRectF] = []
        for footnote in reversed(self.content.footnotes):
            width = room.width() - 10 * k - (0 if boxes else clock.width())
            height = max(self._text_height(footnote, width), 0 if boxes else clock.height())
            height = min(height, room.height() / 6)  # type stops shrinking in the very smallest frames
            bottom = boxes[0].top() - 2 * k if boxes else room.bottom()
            boxes.insert(0, QRectF(room.left() + 6 * k, bottom - height, width, height))
        return tuple(boxes), clock

    def _text_height(self, footnote: Footnote, width: float) -> float:
        """With room for a few more digits, since a tour changes the numbers."""
        metrics = QFontMetricsF(self.style.font(footnote.size, footnote.bold))
        wrapped = metrics.boundingRect(
            QRectF(0, 0, width, 1), Qt.TextFlag.TextWordWrap, footnote.text + " 0000"
        )
        return wrapped.height()

    def _title(self, room: QRectF) -> QRectF:
        k = self.style.scale
        height = _HEADLINE_HEIGHT if self.content.headline else _TITLE_HEIGHT if self.content.title else 0
        return QRectF(room.left() + 6 * k, room.top(), room.width() - 12 * k, height * k)

    def _header(self, room: QRectF) -> tuple[QRectF, QRectF]:
        """The title and the readouts: in one row if both fit."""
        title, k, count = self._title(room), self.style.scale, len(self.content.readouts)
        if not count:
            return title, QRectF()
        readouts = QRectF(title.bottomLeft(), QSizeF(title.width(), _READOUT.height() * k))
        left_over = title.width() - count * _READOUT.width() * k
        needed = self.style.text_width(self.content.title, TITLE_SIZE, bold=True)
        if not self.content.headline and 0 < needed < left_over - 20 * k:
            readouts.moveTop(title.top())
            readouts.setLeft(title.left() + left_over)
            title.setSize(QSizeF(left_over, readouts.height()))
        return title, readouts

    def _stacked(self, room: QRectF) -> tuple[Boxes, FloorFit]:
        """The header, the floors and the plot, one below the other."""
        title, readouts = self._header(room)
        room = QRectF(room)
        room.setTop(max(title.bottom(), readouts.bottom()))
        most = QSizeF(room.width(), max(room.height() - self._least_plot_height(room), 1))
        fit = fit_floors(self.plans, most, self.settings, self.style)
        k, height = self.style.scale, fit.size.height()
        floors = QRectF(room.topLeft(), QSizeF(fit.size.width() if fit.strips > 1 else room.width(), height))
        plot = room.adjusted(0, height + _GAP * k, 0, 0)
        plot.setHeight(min(plot.height(), 1.1 * plot.width()) if self.content.plots else 0)
        spare, count = room.bottom() - plot.bottom(), len(self.content.readouts)
        if count and spare > 100 * k:
            # The readouts grow into room that would stay empty, and keep close to the floors.
            grown = min(spare, 150 * k * count)
            spare -= grown
            readouts = QRectF(room.left() + 38 * k, room.top() + spare / 2, room.width() - 44 * k, grown)
            floors, plot = floors.translated(0, grown), plot.translated(0, grown)
        floors.translate((room.width() - floors.width()) / 2, spare / 2)
        return Boxes(
            _snapped(floors), fit.strips, _snapped(plot.translated(0, spare / 2)), title, readouts
        ), fit

    def _least_plot_height(self, room: QRectF) -> float:
        if not self.content.plots:
            return 0
        has_rows = len(self.content.plots) > 1 or len(self._panel_rows) > 1
        share = 0.6 if has_rows else 0.5 if len(self.plans) == 1 or self._plot_is_map else 0.42
        return min(share * room.height(), 0.7 * room.width())

    def _side_by_side(self, room: QRectF) -> tuple[Boxes, FloorFit]:
        """Under the title, the floors at the left of a column for the plot or the readouts."""
        k, title = self.style.scale, self._title(room)
        room = room.adjusted(0, title.height(), 0, 0)
        share = 0.5 if self._plot_is_map else 0.36
        least = max(_PLOT_COLUMN * k, share * room.width()) if self.content.plots else _READOUT_COLUMN * k
        most = QSizeF(room.width() - least, room.height()).expandedTo(QSizeF(1, 1))
        fit = fit_floors(self.plans, most, self.settings, self.style)
        floors = QRectF(room.topLeft(), fit.size)
        floors.translate(0, (room.height() - floors.height()) / 2)
        column = room.adjusted(floors.width() + _GAP * k, 0, 0, 0)
        fill = self._plot_in if self.content.plots else self._readouts_in
        return replace(fill(column, floors), strips=fit.strips, title=title), fit

    def _plot_in(self, column: QRectF, floors: QRectF) -> Boxes:
        """The readouts go over the floors if those leave room for them, or else over the plot."""
        k = self.style.scale
        row, spare = _READOUT.height() * k, column.height() - floors.height()
        if not self.content.readouts:
            return Boxes(_snapped(floors), plot=_snapped(column))
        if spare < row:
            readouts = QRectF(column.left() + 12 * k, column.top(), column.width() - 12 * k, row)
            return Boxes(
                _snapped(floors), plot=_snapped(column.adjusted(0, row + 10 * k, 0, 0)), readouts=readouts
            )
        row = min(spare, 1.5 * row)
        floors = floors.translated(0, row / 2)
        readouts = QRectF(floors.left() + 38 * k, floors.top() - row, floors.width() - 38 * k, row - 2)
        return Boxes(_snapped(floors), plot=_snapped(column), readouts=readouts)

    def _readouts_in(self, column: QRectF, floors: QRectF) -> Boxes:
        """One below the other. Together with the floors they stand in the middle."""
        k = self.style.scale
        height = min(column.height(), 110 * k * len(self.content.readouts))
        readouts = QRectF(
            column.left() + 14 * k, column.center().y() - height / 2, (_READOUT_COLUMN - 24) * k, height
        )
        shift = (column.width() - _READOUT_COLUMN * k) / 2
        return Boxes(_snapped(floors.translated(shift, 0)), readouts=readouts.translated(shift, 0))


def _snapped(box: QRectF) -> QRectF:
    """On whole pixels, so that repainting it leaves no seam."""
    return QRectF(box.toRect())
