"""Paints the frames of a clip into one image. A plot is painted anew only when it has changed."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter

from corridor.frame import FloorPlan
from ui.export.clip import Clip
from ui.export.film.boxes import TITLE_SIZE, FrameLayout, clip_style, floor_pictures
from ui.export.film.content import FrameContent, Readout
from ui.export.pictures import new_image, painting
from ui.views.chart import Chart
from ui.views.floor.layers import draw_cached
from ui.views.settings import ViewSettings
from ui.views.table import paint_plot
from ui.views.text import LEFT, RIGHT, equal_parts, write

_BOTTOM_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom
_HEADLINE_SIZE, _LARGEST_READOUT = 26, 96
_FULL_CHART = QSizeF(310, 190)  # the least room for a legend and axes' names


class FramePainter:
    """Paints frame after frame, in the boxes that suit the first one."""

    def __init__(
        self, clip: Clip, settings: ViewSettings, first: FrameContent, plans: Sequence[FloorPlan]
    ) -> None:
        """Lay the frame out. `plans` are the largest floors that will be shown at once."""
        self.settings, self.style = settings, clip_style(clip, first.floors_first)
        self.image = new_image(clip.width, clip.height)
        self.image.fill(self.style.colour("paper"))
        self.boxes = FrameLayout(first, plans, settings, self.style).boxes(QRectF(self.image.rect()))
        self._plots: object = None

    def paint(self, content: FrameContent) -> QImage:
        """Paint a frame. The image is overwritten by the next call."""
        boxes, style = self.boxes, self.style
        with painting(self.image) as painter:
            self._clear(painter, boxes.floors)
            pictures = floor_pictures(boxes.floors, boxes.fit.strips, content.scenes, self.settings, style)
            for part, picture in pictures:
                painter.setClipRect(part)
                draw_cached(painter, picture.box, picture.surroundings_key, picture.draw_surroundings)
                picture.draw_floor(painter)
            if content.plots is not self._plots:
                self._plots = content.plots
                self._draw_plots(painter, content)
            self._draw_title(painter, content.headline, content.title)
            self._draw_readouts(painter, content.readouts)
            for box, (text, colour, size, bold) in zip(boxes.footnotes, content.footnotes, strict=True):
                self._clear(painter, box)
                write(painter, style, box, text, _BOTTOM_LEFT, colour, size, bold, wrap=True)
            self._clear(painter, boxes.clock)
            write(painter, style, boxes.clock, content.clock, RIGHT, bold=True)
        return self.image

    def _clear(self, painter: QPainter, box: QRectF) -> None:
        """Blank a box and clip to it, so that nothing drawn next outlasts the next clearing."""
        painter.setClipRect(box.toAlignedRect())
        painter.fillRect(box.toAlignedRect(), self.style.colour("paper"))

    def _draw_plots(self, painter: QPainter, content: FrameContent) -> None:
        box, k = self.boxes.plot, self.style.scale
        painter.setClipRect(box)
        is_small = box.height() < _FULL_CHART.height() * k or box.width() < _FULL_CHART.width() * k
        parts = equal_parts(box, len(content.plots), in_a_row=box.width() > 1.5 * box.height())
        for part, plot, scene in zip(parts, content.plots, content.scenes, strict=False):
            if isinstance(plot, Chart) and content.floors_first and is_small:
                plot = replace(plot, small=True)
            paint_plot(painter, part, plot, self.style, scene.phase, scene.label)

    def _fitting(self, text: str, box: QRectF, size: float) -> float:
        """That size of bold type, or less if the box is too narrow for the text."""
        return min(size, 95 * box.width() / max(self.style.text_width(text, 100, bold=True), 1))

    def _draw_title(self, painter: QPainter, headline: str, title: str) -> None:
        style, box = self.style, QRectF(self.boxes.title)
        self._clear(painter, box)
        if not headline:
            write(painter, style, box, title, size=max(self._fitting(title, box, TITLE_SIZE), 14), bold=True)
            return
        size = self._fitting(headline, box, _HEADLINE_SIZE)
        box.setLeft(write(painter, style, box, headline, size=size, bold=True).right() + 20 * style.scale)
        if style.text_width(title, 14) <= box.width():
            write(painter, style, box, title, RIGHT, "muted", 14)

    def _draw_readouts(self, painter: QPainter, readouts: Sequence[Readout]) -> None:
        style, box, k = self.style, self.boxes.readouts, self.style.scale
        self._clear(painter, box)
        cells = equal_parts(box, len(readouts), in_a_row=box.width() > 2.5 * box.height())
        for cell, (name, value, colour) in zip(cells, readouts, strict=True):
            cell.adjust(0, 0, -10 * k, 0)
            # Sized for some digits at least, so that the type keeps its size while the number changes.
            widest = max(value, "000.0 s", key=len)
            size = self._fitting(widest, cell, min(0.6 * cell.height() / k, _LARGEST_READOUT))
            name_size = max(13, 0.28 * size)
            above = QRectF(cell.left(), cell.top(), cell.width(), 1.25 * name_size * k)
            write(painter, style, above, name, LEFT, "muted", name_size)
            below = QRectF(cell.left(), above.bottom(), cell.width(), 1.15 * size * k)
            write(painter, style, below, value, LEFT, colour, size, bold=True)
