"""Saving or copying the floor or a plot, as it stands."""

from dataclasses import replace

from PySide6.QtCore import QRectF, QSize, QSizeF
from PySide6.QtGui import QGuiApplication, QPainter

from corridor.errors import InputError
from corridor.files.beside import beside_entry
from corridor.measure.story import Story
from corridor.scenario.wording import settings_text
from ui.export.pictures import Drawing, chart_drawing, headed, render_image, save_picture
from ui.views.floor.arrangement import arrange, natural_size
from ui.views.story_picture import paint_story
from ui.views.style import Style
from ui.window.dialogs.chooser import Chooser
from ui.window.panels.study import StudyPanel
from ui.window.state.measuring import Measuring
from ui.window.state.workspace import Workspace

PICTURES = {"floor": "&Floor", "main": "&Main plot", "tab": "&Second plot"}
_KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF drawing"}


class Pictures:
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

    def _picture(self, which: str) -> tuple[Drawing, QSize]:
        """Made anew rather than taken from the screen, where a plot that is out of sight is out of date."""
        workspace, s = self.workspace, self.workspace.scenario
        if not (workspace.runs.is_current and workspace.analysis.is_current):
            raise InputError("The run is still on its way. Try again in a moment.")
        drawing, size = (
            self._floor() if which == "floor" else (self._plot(self._name(which)), QSize(800, 530))
        )
        if workspace.runs.recording_alone:
            return headed(drawing, "", "A recording"), size + QSize(0, 22)
        letter = "B: " * (len(workspace.runs.scenarios) > 1)
        caption = (
            f"{letter}{settings_text(s, workspace.view.settings.si_units)} · step {workspace.clock.step:,}"
        )
        return headed(drawing, s.title, caption), size + QSize(0, 52 if s.title else 22)

    def _floor(self) -> tuple[Drawing, QSize]:
        crowds = [
            replace(crowd, marked_lane=None, marked_area=self.measuring.box_on(crowd.frame.plan))
            for crowd in self.workspace.crowds()
        ]
        settings = self.workspace.view.settings

        def draw(painter: QPainter, box: QRectF, style: Style, shapes: bool) -> None:
            painter.fillRect(box, style.colour("paper"))
            for picture in arrange(box, crowds, settings, style):
                picture.paint(painter, shapes)

        size = natural_size(self.workspace.runs.plans, QSizeF(1040, 600), Style(), settings.camera.zoom)
        return draw, size.toSize().expandedTo(QSize(640, 0))

    def _plot(self, key: str) -> Drawing:
        if key == "study":
            return chart_drawing(self.study.present_chart())
        if not (build := self.workspace.plot_builder(key)):
            raise InputError("The plot is still on its way. Try again in a moment.")
        plot, phase = build(), self.workspace.crowds()[-1].phase
        if isinstance(plot, Story):
            return lambda painter, box, style, _: paint_story(painter, box, plot, style, phase)
        return chart_drawing(plot)
