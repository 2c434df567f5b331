"""Saving or copying the floor or a plot, as it stands."""

from dataclasses import replace

from PySide6.QtCore import QRectF, QSize, QSizeF
from PySide6.QtGui import QGuiApplication, QPainter

from corridor.errors import InputError
from corridor.files.beside import beside_entry
from corridor.scenario.wording import settings_text
from ui.export.pictures import Paint, captioned, chart_drawing, render_image, save_picture, warning_lines
from ui.views.floor.arrangement import arrange, natural_size
from ui.views.style import Style
from ui.window.dialogs.chooser import Chooser
from ui.window.panels.study import StudyPanel
from ui.window.state.measuring import Measuring
from ui.window.state.workspace import Workspace

PICTURES = {"floor": "&Floor", "main": "&Main plot", "tab": "&Second plot"}
_KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF drawing"}


class Pictures:
    """Saves or copies one of the `PICTURES`."""

    def __init__(
        self, workspace: Workspace, chooser: Chooser, measuring: Measuring, study: StudyPanel
    ) -> None:
        self.study = study
        self.workspace, self.chooser, self.measuring = workspace, chooser, measuring

    def save(self, which: str) -> None:
        workspace = self.workspace
        try:
            name, (drawing, size) = self._name(which), self._picture(which)
            first, *others = workspace.runs.scenarios or [workspace.scenario]
            how = {"what": name, "step": workspace.clock.step, **beside_entry(others[0] if others else None)}
            if path := self.chooser.to_save("Save picture", name, _KINDS):
                save_picture(path, drawing, size, Style(workspace.view.settings.dark), first, how)
                workspace.notices.confirm(f"Saved {path}.")
        except InputError as error:
            workspace.notices.complain(error)

    def copy(self, which: str) -> None:
        try:
            image = render_image(*self._picture(which), Style(self.workspace.view.settings.dark))
        except InputError as error:
            return self.workspace.notices.complain(error)
        QGuiApplication.clipboard().setImage(image)
        self.workspace.notices.confirm("The picture is on the clipboard.")

    def _name(self, which: str) -> str:
        if which == "main" and self.study.live.vary:
            return "study"
        return {
            "floor": "corridor",
            "main": self.workspace.main_plot,
            "tab": self.workspace.tab or "diagram",
        }[which]

    def _picture(self, which: str) -> tuple[Paint, QSize]:
        """The picture with its warnings. It is made anew, since a plot out of sight is out of date."""
        workspace, s = self.workspace, self.workspace.runs.scenario
        if not (workspace.runs.is_current and workspace.analysis.is_current):
            raise InputError("The run is still on its way. Try again in a moment.")
        name = self._name(which)
        drawing, size = self._floor() if which == "floor" else (self._plot(name), QSize(800, 530))
        notes = self._notes(name)
        if workspace.runs.recording_alone:
            return captioned(drawing, size, "", "A recording", notes)
        letter = "B: " if len(workspace.runs.scenarios) > 1 else ""
        settings = settings_text(s, workspace.view.settings.si_units)
        return captioned(drawing, size, s.title, f"{letter}{settings} · step {workspace.clock.step:,}", notes)

    def _notes(self, name: str) -> list[str]:
        """The lines under a picture: what it is to be read with."""
        if name == "study":
            if not self.study.live.finished:  # its warnings come last
                raise InputError("The study is not finished. Try again when it is.")
            return warning_lines(self.study.warnings)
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

    def _plot(self, key: str) -> Paint:
        if key == "study":
            return chart_drawing(self.study.present_chart())
        if not (build := self.workspace.plot_builder(key)):
            raise InputError("The plot is still on its way. Try again in a moment.")
        return chart_drawing(build(), self.workspace.scenes()[-1].phase)
