"""A study's plot as a file, with what it found and its warnings underneath."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from corridor.files.atomic import PathLike
from corridor.measure.studies.reading import target_findings
from corridor.measure.studies.result import Study
from corridor.scenario.wording import settings_text
from ui.export.pictures import headed, save_picture
from ui.export.tables import study_record
from ui.views.chart_view import paint_chart
from ui.views.plots.study import study_chart
from ui.views.style import Style
from ui.views.text import LEFT, write

_WIDTH, _HEIGHT, _MARGIN, _TEXT_SIZE = 760, 560, 10, 11


def _text_height(text: str, style: Style) -> float:
    room = QRectF(0, 0, (_WIDTH - 2 * _MARGIN) * style.scale, 0)
    metrics = QFontMetricsF(style.font(_TEXT_SIZE))
    return metrics.boundingRect(room, Qt.TextFlag.TextWordWrap.value, text).height() if text else 0


def save_study_plot(path: PathLike, study: Study, warnings: Sequence[str], dark: bool = False) -> None:
    scenario = study.plan.scenario
    notes = "\n".join([*target_findings(study), *(f"Note: {warning}" for warning in warnings)])

    def draw(painter: QPainter, box: QRectF, style: Style, _: bool) -> None:
        height, margin = _text_height(notes, style), _MARGIN * style.scale
        paint_chart(painter, box.adjusted(0, 0, 0, -height), study_chart(study), style)
        below = box.adjusted(margin, box.height() - height, -margin, 0)
        write(painter, style, below, notes, LEFT, size=_TEXT_SIZE, wrap=True)

    settings = settings_text(scenario, study.si_units or study.plan.evacuates)
    drawing = headed(draw, scenario.title, f"Varied from: {settings}")
    size = QSize(_WIDTH, _HEIGHT + round(_text_height(notes, Style())))
    save_picture(path, drawing, size, Style(dark), scenario, study_record(study, warnings))
