"""A table of figures as a plot, and the one function that paints any kind of plot."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from corridor.measure.story import Story
from ui.views.chart import Chart
from ui.views.chart_view import paint_chart
from ui.views.story_picture import paint_story
from ui.views.style import Style
from ui.views.text import LEFT, RIGHT, text_height, write

_ROW_HEIGHT, _MARGIN = 19, 8
_NAME_SHARE = 0.3


@dataclass(frozen=True)
class Table:
    """Rows of text under their headings. The first column holds names, and the others figures."""

    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]
    findings: str = ""
    """What the figures come to. It stands above them."""

    def height(self, width: float, style: Style) -> float:
        """The height at which every row is shown."""
        return self._findings_height(width, style) + style.scale * _ROW_HEIGHT * (len(self.rows) + 1.5)

    def paint(self, painter: QPainter, box: QRectF, style: Style) -> None:
        """Paint the rows that fit, and say how many are left out."""
        painter.fillRect(box, style.colour("paper"))
        margin, height = _MARGIN * style.scale, _ROW_HEIGHT * style.scale
        line = QRectF(box.left() + margin, box.top(), box.width() - 2 * margin, 0)
        line.setHeight(self._findings_height(box.width(), style))
        write(painter, style, line, self.findings, wrap=True)
        room = int((box.bottom() - line.bottom()) / height) - 1
        rows = self.rows
        if len(rows) > room:
            shown = max(room - 1, 0)
            rows = [*rows[:shown], (f"and {len(rows) - shown} more",)]
        figure_width = line.width() * (1 - _NAME_SHARE) / (len(self.headings) - 1)
        for number, texts in enumerate([self.headings, *rows]):
            line = QRectF(line.left(), line.bottom(), line.width(), height)
            if number % 2:
                painter.fillRect(line.adjusted(-margin / 2, 0, margin / 2, 0), style.colour("floor"))
            cell = QRectF(line.left(), line.top(), line.width() * _NAME_SHARE, height)
            for column, text in enumerate(texts):
                write(painter, style, cell, text, RIGHT if column else LEFT, "ink" if number else "muted", 11)
                cell = QRectF(cell.right(), cell.top(), figure_width, height)

    def _findings_height(self, width: float, style: Style) -> float:
        margin = _MARGIN * style.scale
        return text_height(style, self.findings, width - 3 * margin) + margin if self.findings else 0


AnyPlot = Chart | Story | Table


def paint_plot(
    painter: QPainter, box: QRectF, plot: AnyPlot, style: Style, phase: float = 1.0, label: str = ""
) -> None:
    """Paint a plot of any kind. Only a story has a `phase` of its step, and the `label` of its run."""
    if isinstance(plot, Story):
        paint_story(painter, box, plot, style, phase, label)
    elif isinstance(plot, Table):
        plot.paint(painter, box, style)
    else:
        paint_chart(painter, box, plot, style)
