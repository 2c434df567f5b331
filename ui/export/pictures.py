"""Any view as PNG, SVG or PDF, each with its scenario inside."""

import html
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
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
from corridor.measure.studies.result import Study, target_findings
from corridor.safety.warnings import scenario_warnings
from corridor.scenario import Scenario
from corridor.scenario.wording import one_line, rule_text, settings_text, size_text
from corridor.version import __version__
from ui.export.tables import study_record
from ui.views.chart import AnyPlot
from ui.views.plots.diagram import Diagram, diagram_chart
from ui.views.plots.study import study_chart
from ui.views.style import Style
from ui.views.table import paint_plot
from ui.views.text import TOP_LEFT, text_height, write

FORMATS = (".png", ".svg", ".pdf")
DPI = 96
_CHART_SIZE = QSize(760, 508)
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


def warning_lines(warnings: Sequence[Message | str]) -> list[str]:
    return [f"Warning: {warning}" for warning in warnings]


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
    inches = QSizeF(size) / DPI
    writer.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch))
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


def check_picture_target(path: PathLike) -> None:
    if Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"Cannot write {path}: a picture's name must end in .png, .svg or .pdf.")
    check_target(path)


@dataclass(frozen=True)
class Picture:
    """A drawing of a given size, under its title and over its notes and caption."""

    drawing: Paint
    drawing_size: QSize
    title: str = ""
    caption: str = ""
    notes: Sequence[str] = ()
    dark: bool = False

    @property
    def size(self) -> QSize:
        return self.drawing_size + QSize(0, sum(self._text_heights))

    @property
    def _text_heights(self) -> tuple[int, int]:
        """The heights of the text above the drawing, and of that below."""
        width = 0.97 * (self.drawing_size.width() - 20)  # type runs a little wider at other scales
        below = sum(text_height(Style(), text, width, 11) + 3 for text in (*self.notes, self.caption) if text)
        return 30 if one_line(self.title) else 0, math.ceil(below + 6) if below else 0

    def paint(self, painter: QPainter, box: QRectF, style: Style, shapes: bool) -> None:
        k, (above, below) = style.scale, self._text_heights
        painter.fillRect(box, style.colour("paper"))
        room = box.adjusted(10 * k, 8 * k, -10 * k, 0)
        write(painter, style, room, one_line(self.title), TOP_LEFT, size=15, bold=True)
        room.setTop(box.bottom() - (below - 3) * k)
        for text, role in (*((note, "ink") for note in self.notes), (self.caption, "muted")):
            room.setTop(write(painter, style, room, text, TOP_LEFT, role, 11, wrap=True).bottom() + 3 * k)
        self.drawing(painter, box.adjusted(0, above * k, 0, -below * k), style, shapes)

    def image(self) -> QImage:
        """The picture in pixels, laid out at twice its size so that it stays sharp on a slide."""
        image = new_image(2 * self.size.width(), 2 * self.size.height())
        with painting(image) as painter:
            self.paint(painter, QRectF(image.rect()), Style(self.dark, 2), False)
        return image

    def save(self, path: PathLike, scenario: Scenario | None, how: dict[str, Any]) -> None:
        """Write the picture in the format that the suffix names. `how` goes into its record."""
        check_picture_target(path)
        record = record_text(scenario, how)
        # Qt does not report a failed write, so it writes to memory.
        match Path(path).suffix.lower():
            case ".png":
                data = png_bytes(self.image(), record)
            case ".svg":
                data = self._svg_bytes(record)
            case _:
                data = pdf_bytes([self.paint], self.size, Style(self.dark), self.title, record)
        write_bytes(path, data)

    def _svg_bytes(self, record: str) -> bytes:
        buffer = _buffer()
        writer = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the older profile cannot clip
        writer.setOutputDevice(buffer)
        writer.setResolution(DPI)
        writer.setSize(self.size)
        writer.setViewBox(QRectF(0, 0, self.size.width(), self.size.height()))
        writer.setTitle(one_line(self.title) or "Corridor")
        writer.setDescription(record)
        with painting(writer) as painter:
            self.paint(painter, writer.viewBoxF(), Style(self.dark), True)
        return bytes(buffer.data().data())


def save_sweep_plot(
    path: PathLike, scenario: Scenario, points: Sequence[Point], si_units: bool, how: dict[str, Any]
) -> None:
    """Save the diagram of a sweep, with the scenario's warnings under it."""
    findings = DiagramData(scenario, compute_theories(scenario, ["analytic"]), tuple(points))
    caption = f"{size_text(scenario, si_units)} · {rule_text(scenario)} · seed {scenario.seed}"
    chart = chart_drawing(diagram_chart(Diagram(findings), scenario, si_units))
    notes = warning_lines(scenario_warnings(scenario, si_units))
    Picture(chart, _CHART_SIZE, scenario.title, caption, notes).save(path, scenario, {"what": "sweep", **how})


def save_study_plot(path: PathLike, study: Study, warnings: Sequence[str], dark: bool = False) -> None:
    """Save the plot of a study, with what it found and its warnings under it."""
    scenario = study.plan.scenario
    caption = f"Varied from: {settings_text(scenario, study.si_units or study.plan.evacuates)}"
    notes = [*target_findings(study), *warning_lines(warnings)]
    picture = Picture(chart_drawing(study_chart(study)), _CHART_SIZE, scenario.title, caption, notes, dark)
    picture.save(path, scenario, study_record(study, warnings))
