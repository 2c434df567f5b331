"""Any view as PNG, SVG or PDF, each with its scenario inside."""

import html
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QByteArray, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from corridor.errors import InputError, Message
from corridor.files.atomic import PathLike, check_target, write_bytes
from corridor.files.record import png_with_record, record_text
from corridor.measure.diagram import DiagramData, compute_theories
from corridor.measure.single import Point
from corridor.safety.warnings import scenario_warnings
from corridor.scenario import Scenario
from corridor.scenario.wording import one_line, rule_text, size_text
from corridor.version import __version__
from ui.views.plots.diagram import Diagram, diagram_chart
from ui.views.style import Style
from ui.views.table import AnyPlot, paint_plot
from ui.views.text import text_height, write

FORMATS = (".png", ".svg", ".pdf")
DPI = 96
_NOTE_SIZE = 11
Paint = Callable[[QPainter, QRectF, Style, bool], None]
"""A function that paints into a box. The flag says that the target holds vectors rather than pixels."""


@contextmanager
def painting(device: QPaintDevice) -> Iterator[QPainter]:
    painter = QPainter(device)
    try:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)  # or a PDF holds JPEG
        yield painter
    finally:
        painter.end()


def new_image(width: int, height: int) -> QImage:
    """An image to paint on."""
    # With an alpha channel Qt smooths text in grey, not in the colour fringes meant for one screen.
    return QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)


def chart_drawing(plot: AnyPlot, phase: float = 1.0) -> Paint:
    return lambda painter, box, style, _: paint_plot(painter, box, plot, style, phase)


def captioned(
    drawing: Paint, size: QSize, title: str, caption: str, notes: Sequence[str] = ()
) -> tuple[Paint, QSize]:
    """The drawing under its title and over its notes and caption, with the size that all of that takes."""
    title, text, inner_width = one_line(title), "\n".join(notes), size.width() - 20
    above = 30 if title else 0
    notes_height = math.ceil(text_height(Style(), text, 0.97 * inner_width, _NOTE_SIZE)) + 6 if notes else 0
    caption_size = min(_NOTE_SIZE, _NOTE_SIZE * inner_width / Style().text_width(caption + " ", 11) - 0.5)

    def draw(painter: QPainter, box: QRectF, style: Style, shapes: bool) -> None:
        k = style.scale
        painter.fillRect(box, style.colour("paper"))
        line = QRectF(box.left() + 10 * k, box.top() + 6 * k, box.width() - 20 * k, 22 * k)
        write(painter, style, line, title, size=15, bold=True)
        line.moveBottom(box.bottom())
        write(painter, style, line, caption, role="muted", size=caption_size)
        for_notes = QRectF(line.left(), line.top() - notes_height * k, line.width(), notes_height * k)
        write(painter, style, for_notes, text, size=_NOTE_SIZE, wrap=True)
        drawing(painter, box.adjusted(0, above * k, 0, -(22 + notes_height) * k), style, shapes)

    return draw, size + QSize(0, above + notes_height + 22)


def warning_lines(warnings: Sequence[Message | str]) -> list[str]:
    return [f"Warning: {warning}" for warning in warnings]


def render_image(drawing: Paint, size: QSize, style: Style, zoom: int = 2) -> QImage:
    """The drawing in pixels, laid out anew at `zoom` times the size, so that it stays sharp on a slide."""
    image = new_image(size.width() * zoom, size.height() * zoom)
    with painting(image) as painter:
        drawing(painter, QRectF(image.rect()), replace(style, scale=style.scale * zoom), False)
    return image


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def png_bytes(image: QImage, record: str) -> bytes:
    buffer = _buffer()
    image.convertToFormat(QImage.Format.Format_RGB32).save(buffer, "PNG", 80)  # type: ignore[call-overload]
    return png_with_record(bytes(buffer.data().data()), record)


def pdf_bytes(pages: Sequence[Paint], size: QSize, style: Style, title: str, record: str) -> bytes:
    buffer = _buffer()
    writer = QPdfWriter(buffer)
    writer.setResolution(DPI)
    writer.setPageSize(
        QPageSize(QSizeF(size) / DPI, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    writer.setPageMargins(QMarginsF())
    writer.setTitle(one_line(title))
    writer.setCreator(f"Corridor {__version__}")
    xmp = (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        '<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/">'
        f"<dc:source>{html.escape(record, quote=False)}</dc:source></rdf:Description></rdf:RDF></x:xmpmeta>"
    )
    writer.setDocumentXmpMetadata(QByteArray(xmp.encode()))
    with painting(writer) as painter:
        for number, page in enumerate(pages):
            if number:
                writer.newPage()
            page(painter, QRectF(0, 0, size.width(), size.height()), style, True)
    return bytes(buffer.data().data())


def _svg_bytes(drawing: Paint, size: QSize, style: Style, title: str, record: str) -> bytes:
    buffer = _buffer()
    writer = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the older profile cannot clip
    writer.setOutputDevice(buffer)
    writer.setResolution(DPI)
    writer.setSize(size)
    writer.setViewBox(QRectF(0, 0, size.width(), size.height()))
    writer.setTitle(one_line(title) or "Corridor")
    writer.setDescription(record)
    with painting(writer) as painter:
        drawing(painter, writer.viewBoxF(), style, True)
    return bytes(buffer.data().data())


def _check_format(path: PathLike) -> None:
    if Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"Cannot write {path}: a picture's name must end in .png, .svg or .pdf.")


def check_picture_target(path: PathLike) -> None:
    _check_format(path)
    check_target(path)


def save_picture(
    path: PathLike,
    drawing: Paint,
    size: QSize,
    style: Style,
    scenario: Scenario | None,
    how: dict[str, Any],
) -> None:
    """Write a drawing in the format that the suffix names. `how` goes into its record."""
    _check_format(path)
    record, title = record_text(scenario, how), scenario.title if scenario else ""
    # Qt does not report a failed write, so it writes to memory.
    match Path(path).suffix.lower():
        case ".png":
            data = png_bytes(render_image(drawing, size, style), record)
        case ".svg":
            data = _svg_bytes(drawing, size, style, title, record)
        case _:
            data = pdf_bytes([drawing], size, style, title, record)
    write_bytes(path, data)


def save_sweep_plot(
    path: PathLike, scenario: Scenario, points: Sequence[Point], si_units: bool, how: dict[str, Any]
) -> None:
    """Save the diagram of a sweep, with the scenario's warnings under it."""
    findings = DiagramData(scenario, compute_theories(scenario, ["analytic"]), tuple(points))
    caption = f"{size_text(scenario, si_units)} · {rule_text(scenario)} · seed {scenario.seed}"
    chart = chart_drawing(diagram_chart(Diagram(findings), scenario, si_units))
    notes = warning_lines(scenario_warnings(scenario, si_units))
    drawing, size = captioned(chart, QSize(760, 508), scenario.title, caption, notes)
    save_picture(path, drawing, size, Style(), scenario, {"what": "sweep", **how})
