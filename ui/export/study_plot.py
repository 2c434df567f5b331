"""A study's plot as a file, with what it found and its warnings underneath."""

from collections.abc import Sequence

from PySide6.QtCore import QSize

from corridor.files.atomic import PathLike
from corridor.measure.studies.reading import target_findings
from corridor.measure.studies.result import Study
from corridor.scenario.wording import settings_text
from ui.export.pictures import captioned, chart_drawing, save_picture, warning_lines
from ui.export.tables import study_record
from ui.views.plots.study import study_chart
from ui.views.style import Style


def save_study_plot(path: PathLike, study: Study, warnings: Sequence[str], dark: bool = False) -> None:
    scenario = study.plan.scenario
    caption = f"Varied from: {settings_text(scenario, study.si_units or study.plan.evacuates)}"
    notes = [*target_findings(study), *warning_lines(warnings)]
    drawing, size = captioned(
        chart_drawing(study_chart(study)), QSize(760, 530), scenario.title, caption, notes
    )
    save_picture(path, drawing, size, Style(dark), scenario, study_record(study, warnings))
