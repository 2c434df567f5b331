"""Paints a table of figures; and the one function that paints any kind of plot."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from corridor.measure.story import Story
from ui.views.chart import AnyPlot, Table
from ui.views.chart_view import paint_chart
from ui.views.story_picture import paint_story
from ui.views.style import Style
from ui.views.text import LEFT, RIGHT, text_height, write

_ROW_HEIGHT, _MARGIN = 19, 8
_NAME_SHARE = 0.3


def table_height(table: Table, width: float, style: Style) -> int:
    """The height at which every row is shown."""
    return round(_findings_height(table, width, style) + style.scale * _ROW_HEIGHT * (len(table.rows) + 1.5))


def _findings_height(table: Table, width: float, style: Style) -> float:
    margin = _MARGIN * style.scale
    return text_height(style, table.findings, width - 3 * margin) + margin if table.findings else 0


def _paint_table(painter: QPainter, box: QRectF, table: Table, style: Style) -> None:
    """Paint the rows that fit, and say how many are left out."""
    painter.fillRect(box, style.colour("paper"))
    margin, height, rows = _MARGIN * style.scale, _ROW_HEIGHT * style.scale, table.rows
    line = box.adjusted(margin, 0, -margin, 0)
    line.setHeight(_findings_height(table, box.width(), style))
    write(painter, style, line, table.findings, wrap=True)
    room = int((box.bottom() - line.bottom()) / height) - 1
    if len(rows) > room:
        shown = max(room - 1, 0)
        rows = [*rows[:shown], (f"and {len(rows) - shown} more",)]
    figure_width = line.width() * (1 - _NAME_SHARE) / (len(table.headings) - 1)
    for number, texts in enumerate([table.headings, *rows]):
        line = QRectF(line.left(), line.bottom(), line.width(), height)
        if number % 2:
            painter.fillRect(line.adjusted(-margin / 2, 0, margin / 2, 0), style.colour("floor"))
        cell = QRectF(line.left(), line.top(), line.width() * _NAME_SHARE, height)
        for column, text in enumerate(texts):
            write(painter, style, cell, text, RIGHT if column else LEFT, "ink" if number else "muted", 11)
            cell = QRectF(cell.right(), cell.top(), figure_width, height)


def paint_plot(
    painter: QPainter, box: QRectF, plot: AnyPlot, style: Style, phase: float = 1.0, label: str = ""
) -> None:
    """Paint a plot of any kind. Only a story has a `phase` of its step, and the `label` of its run."""
    if isinstance(plot, Story):
        paint_story(painter, box, plot, style, phase, label)
    elif isinstance(plot, Table):
        _paint_table(painter, box, plot, style)
    else:
        paint_chart(painter, box, plot, style)
