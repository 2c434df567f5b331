"""The window's exports: clips, pictures, tables and the report."""

from dataclasses import replace

from PySide6.QtCore import QObject, QRectF, QSize
from PySide6.QtGui import QGuiApplication, QPainter

from corridor.errors import InputError
from corridor.files.atomic import check_target
from corridor.measure.diagram import theory_at
from corridor.scenario.wording import settings_text
from ui.export.film import Subject
from ui.export.pictures import Drawing, chart_drawing, headed, render_image, save_picture
from ui.export.tables import save_sweep
from ui.views.corridor_view import CorridorView
from ui.views.floor.picture import CorridorPicture
from ui.views.style import Style
from ui.window.background.export_process import ExportProgress
from ui.window.dialogs.chooser import Chooser
from ui.window.dialogs.clip import ExportDialog
from ui.window.dialogs.span import SpanDialog
from ui.window.live_pane import LivePane
from ui.window.panels.diagram_controls import DiagramPane
from ui.window.session import Notice
from ui.window.state.analysis import Analysis

PICTURES = {"corridor": "&Corridor", "diagram": "&Diagram", "tab": "&View beside the diagram"}
_STREAMS = {
    "series": ("Export time series", "series.csv", {".csv": "Table"}),
    "trajectories": ("Export trajectories", "trajectories.txt", {".txt": "Trajectories for PedPy"}),
}


class Exports(QObject):
    def __init__(
        self, chooser: Chooser, corridor: CorridorView, diagram: DiagramPane, live: LivePane
    ) -> None:
        super().__init__(chooser.window)
        self.chooser, self.corridor, self.diagram, self.live = chooser, corridor, diagram, live
        self.session, self.player = diagram.session, diagram.player
        self.analysis: Analysis = diagram.analysis
        self.dialog: ExportDialog | None = None
        self.span: SpanDialog | None = None
        self.progress = ExportProgress()
        self.progress.finished.connect(self.tell)

    def subject(self) -> Subject:
        scene = replace(self.corridor.scene, chosen_lane=self.session.options.lane)
        return Subject(self.session.scenario, scene, self.analysis.diagram())

    def tell(self, text: str, failed: bool = False) -> None:
        self.session.notify("saved", Notice(text, warning=failed))

    def animation(self) -> None:
        self.dialog = self.dialog or ExportDialog(self)
        self.dialog.begin()

    def save_picture(self, which: str) -> None:
        drawing, size = self._picture(which)
        name = self.live.key if which == "tab" else which
        kinds = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF drawing"}
        scenario, how = self.session.scenario, {"what": name, "step": self.player.step}
        if path := self.chooser.to_save("Save picture", name, kinds):
            try:
                save_picture(path, drawing, size, Style(self.session.options.dark), scenario, how)
            except InputError as error:
                self.tell(str(error), True)
            else:
                self.tell(f"Saved {path}.")

    def copy_picture(self, which: str) -> None:
        QGuiApplication.clipboard().setImage(
            render_image(*self._picture(which), Style(self.session.options.dark))
        )
        self.tell("The picture is on the clipboard.")

    def sweep_table(self) -> None:
        scenario, points = self.session.scenario, self.analysis.points
        if not points:
            reason = (
                "An open corridor has no sweep."
                if scenario.ends == "open"
                else "The sweep has no points yet."
            )
            self.tell(reason, True)
        elif path := self.chooser.to_save("Export sweep", "sweep.csv", {".csv": "Table"}):
            try:
                flows, _ = theory_at(scenario, [point.density for point in points])
                save_sweep(path, scenario, points, flows, self.session.options.si_units, {})
            except InputError as error:
                self.tell(str(error), True)
            else:
                self.tell(f"Saved {len(points)} points to {path}.")

    def stream(self, what: str) -> None:
        """Ask which steps, then where to."""
        self.span = SpanDialog(
            self.chooser.window, _STREAMS[what][0], self.player.step, self.session.scenario
        )
        self.span.chosen.connect(lambda first, steps: self._stream(what, first, steps))
        self.span.show()

    def _stream(self, what: str, first: int, steps: int) -> None:
        if not (path := self._target(*_STREAMS[what])):
            return
        span = (path, self.session.scenario, first, steps)
        if what == "series":
            self.progress.start("ui.export.tables", "save_series", *span, self.session.options.si_units)
        else:
            self.progress.start("ui.export.trajectories", "save_trajectories", *span)

    def report(self) -> None:
        if path := self._target("Write report", "report.pdf", {".pdf": "Report"}):
            options, frame = self.session.options, self.player.current
            self.progress.start(
                "ui.export.report",
                "export_report",
                path,
                self.session.scenario,
                step=frame.snapshot.step if frame and len(frame.snapshot.people) else None,
                datasets=options.datasets,
                design_curves=options.design_curves,
                runs=round(self.live.evacuation.runs.value()),
            )

    def abort(self) -> None:
        self.progress.abort()
        if self.dialog:
            self.dialog.progress.abort()

    def _target(self, title: str, name: str, kinds: dict[str, str]) -> str:
        if self.progress.running:
            self.tell("Another export is under way. Wait for it, or cancel it.", True)
            return ""
        path = self.chooser.to_save(title, name, kinds)
        try:
            if path:
                check_target(path)
        except InputError as error:
            self.tell(str(error), True)
            return ""
        return path

    def _picture(self, which: str) -> tuple[Drawing, QSize]:
        """The view as it is at this moment."""
        snapshot, scene, phase = (
            self.corridor.snapshot,
            replace(self.corridor.scene, chosen_lane=None),
            self.corridor.phase,
        )

        def corridor(painter: QPainter, box: QRectF, style: Style, shapes: bool) -> None:
            if snapshot:
                CorridorPicture(box, snapshot, scene, style, phase).paint(painter, shapes)

        s = self.session.scenario
        drawing = {
            "corridor": corridor,
            "diagram": chart_drawing(self.diagram.chart()),
            "tab": self.live.drawing(),
        }[which]
        size = (
            self.corridor.size() + QSize(0, 52 if s.title else 22) if which == "corridor" else QSize(800, 580)
        )
        caption = f"{settings_text(s, self.session.options.si_units)} · step {self.player.step:,}"
        return headed(drawing, s.title, caption), size
