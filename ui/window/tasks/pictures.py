"""Saving or copying the floor or a plot, as it stands."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF, QSize, QSizeF
from PySide6.QtGui import QGuiApplication, QPainter

from corridor.errors import InputError
from corridor.files.record import beside_entry
from corridor.measure.studies.result import target_findings
from corridor.scenario.wording import settings_text
from ui.export.pictures import Paint, Picture, chart_drawing, warning_lines
from ui.views.chart import Table
from ui.views.floor.arrangement import arrange, natural_size
from ui.views.style import Style
from ui.views.table import table_height
from ui.window.dialogs.chooser import Chooser
from ui.window.panels.study import StudyPanel
from ui.window.state.measuring import Measuring
from ui.window.state.workspace import Workspace

PICTURES = {"floor": "&Floor", "main": "&Main plot", "tab": "&Second plot"}
_KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF drawing"}


@dataclass(eq=False)
class Pictures:
    """Saves or copies one of the `PICTURES`."""

    workspace: Workspace
    chooser: Chooser
    measuring: Measuring
    study: StudyPanel

    def save(self, which: str) -> None:
        workspace, name = self.workspace, self._name(which)
        first, *others = workspace.runs.scenarios or [workspace.scenario]
        how = {"what": name, "step": workspace.clock.step, **beside_entry(others[0] if others else None)}
        try:
            picture = self._picture(name)
            if path := self.chooser.to_save("Save picture", name, _KINDS):
                picture.save(path, first, how)
                workspace.notices.confirm(f"Saved {path}.")
        except InputError as error:
            workspace.notices.complain(error)

    def copy(self, which: str) -> None:
        try:
            QGuiApplication.clipboard().setImage(self._picture(self._name(which)).image())
            self.workspace.notices.confirm("The picture is on the clipboard.")
        except InputError as error:
            self.workspace.notices.complain(error)

    def _name(self, which: str) -> str:
        """The plot's key in `PLOTS`; or "study", or "corridor" for the floor."""
        main = "study" if self.study.live.vary else self.workspace.main_plot
        return {"floor": "corridor", "main": main, "tab": self.workspace.tab or "diagram"}[which]

    def _picture(self, name: str) -> Picture:
        """The picture with its warnings. It is made anew, since a plot out of sight is out of date."""
        workspace, scenario, view = self.workspace, self.workspace.runs.scenario, self.workspace.view.settings
        if not (workspace.runs.is_current and workspace.analysis.is_current):
            raise InputError("The run is still on its way. Try again in a moment.")
        drawing, size = self._floor() if name == "corridor" else self._plot(name)
        letter = "B: " if len(workspace.runs.scenarios) > 1 else ""
        caption = f"{letter}{settings_text(scenario, view.si_units)} · step {workspace.clock.step:,}"
        texts = ("", "A recording") if workspace.runs.recording_alone else (scenario.title, caption)
        return Picture(drawing, size, *texts, self._notes(name), view.dark)

    def _notes(self, name: str) -> list[str]:
        """The findings and warnings that go under a picture."""
        if name == "study" and (study := self.study.study):
            if not self.study.live.finished:  # its warnings come last
                raise InputError("The study is not finished. Try again when it is.")
            return [*target_findings(study), *warning_lines(self.study.warnings)]
        if not (outcome := self.workspace.results.outcome_at_once()):
            return []
        notes = [outcome.difference_text]
        if name == "clearing" and len(outcome.sides) == 1:  # it marks the hand calculation
            notes += [evacuation.sfpe_text for evacuation in outcome.evacuations if evacuation]
        if not all(side.is_done(outcome.runs) for side in outcome.sides):
            notes.append(f"Saved before all {outcome.runs:,} runs were done.")
        return [*filter(None, notes), *warning_lines(outcome.warnings)]

    def _floor(self) -> tuple[Paint, QSize]:
        scenes = [
            replace(scene, marked_lane=None, marked_area=self.measuring.box_on(scene.frame.plan))
            for scene in self.workspace.scenes()
        ]
        settings = self.workspace.view.settings

        def draw(painter: QPainter, box: QRectF, style: Style, shapes: bool) -> None:
            painter.fillRect(box, style.colour("paper"))
            for picture in arrange(box, scenes, settings, style):
                picture.paint(painter, shapes)

        size = natural_size(self.workspace.runs.plans, QSizeF(1040, 600), Style(), settings.camera.zoom)
        return draw, size.toSize().expandedTo(QSize(640, 0))

    def _plot(self, key: str) -> tuple[Paint, QSize]:
        if not (build := self.study.present_chart if key == "study" else self.workspace.plot_builder(key)):
            raise InputError("The plot is still on its way. Try again in a moment.")
        plot, size = build(), QSize(800, 530)
        if isinstance(plot, Table):
            size.setHeight(table_height(plot, size.width(), Style()))
        return chart_drawing(plot, self.workspace.scenes()[-1].phase), size
