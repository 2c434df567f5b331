"""The window's clips, tables and report."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from corridor.errors import InputError
from corridor.files.atomic import check_target, real_path
from corridor.files.side_file import check_record_target
from corridor.measure.diagram import theory_at
from ui.export.film.inputs import ClipInput, Run
from ui.export.tables import save_sweep
from ui.window.background.export_process import ExportProgress
from ui.window.dialogs.chooser import Chooser, SpanDialog
from ui.window.panels.study import StudyPanel
from ui.window.state.workspace import Workspace
from ui.window.tasks.recordings import Recordings

if TYPE_CHECKING:  # loaded on use, for a quick launch
    from ui.window.dialogs.clip import ExportDialog

_STREAMS = {
    "series": ("Export time series", "series.csv", {".csv": "Table"}),
    "trajectories": ("Export trajectories", "trajectories.txt", {".txt": "Trajectories for PedPy"}),
}


class Exports(QObject):
    """Starts exports. They are of the user's scenario, so a tour ends first."""

    def __init__(
        self, workspace: Workspace, chooser: Chooser, recordings: Recordings, study: StudyPanel
    ) -> None:
        super().__init__(workspace)
        self.workspace, self.chooser, self.recordings = workspace, chooser, recordings
        self.notices, self.view, self.study_panel = workspace.notices, workspace.view, study
        self.dialog: ExportDialog | None = None
        self.span: SpanDialog | None = None
        self.progress = ExportProgress()
        self.progress.finished.connect(self._announce)

    def on_screen(self) -> ClipInput:
        recorded = [self.recordings.shown] if self.recordings.shown else []
        runs: tuple[Run, ...] = (*recorded, *self.workspace.runs.scenarios)
        settings, results = replace(self.view.settings, presenting=False), self.workspace.results
        return ClipInput(runs, settings, self.workspace.diagram(), None, results.runs, results.known)

    def animation(self) -> None:
        """Open the dialog on the moment and at the speed that are on screen."""
        from ui.window.dialogs.clip import ExportDialog

        self.workspace.runs.show_toured(None)
        if not self.dialog:
            self.dialog = ExportDialog(self.chooser, self.on_screen)
            self.dialog.finished_unseen.connect(self._announce)
            for signal in (self.workspace.runs.replaced, self.view.changed):
                signal.connect(self.dialog.refresh)
        clock, runs = self.workspace.clock, self.workspace.runs
        ratio = runs.plans[-1].step_duration / runs.plans[0].step_duration  # a clip counts the steps of A
        first_step = round(clock.step * ratio) if runs.end is None else 0
        rate = clock.rate * ratio if math.isfinite(clock.rate) else 60
        self.dialog.begin(first_step, rate, paused=not clock.playing)

    def sweep_table(self) -> None:
        self.workspace.runs.show_toured(None)
        scenario, points = self.workspace.scenario, self.workspace.analysis.points
        if not points:
            waiting = self.workspace.analysis.sweeping
            self.notices.complain("The sweep has no points yet." if waiting else "Only a ring has a sweep.")
        elif path := self._target("Export sweep", "sweep.csv", {".csv": "Table"}):
            try:
                flows, _ = theory_at(scenario, [point.density for point in points])
                save_sweep(path, scenario, points, flows, self.view.settings.si_units, {})
            except InputError as error:
                self.notices.complain(error)
            else:
                self.notices.confirm(f"Saved {len(points)} points to {path}.")

    def stream(self, what: str) -> None:
        """Export a time series or trajectories: ask which steps, then where to."""
        title, workspace = _STREAMS[what][0], self.workspace
        self.span = SpanDialog(self.chooser.window, title, workspace.clock.step, workspace.scenario)
        self.span.chosen.connect(lambda first, steps: self._stream(what, first, steps))
        self.span.show()

    def report(self) -> None:
        from ui.export.report import ReportOptions

        self.workspace.runs.show_toured(None)
        if path := self._target("Write report", "report.pdf", {".pdf": "Report"}):
            moment, results = self.workspace.runs.current, self.workspace.results
            first, *others = self.workspace.runs.scenarios or [self.workspace.scenario]
            frame = moment.frame if moment and moment.scenario and len(moment.frame.people) else None
            options = ReportOptions(
                beside=others[0] if others else None,
                seconds=frame.step * frame.plan.step_duration if frame else None,
                datasets=self.workspace.overlays.measured,
                design_curves=self.view.settings.design_curves,
                runs=results.runs,
                known=results.known,
                study=self.study_panel.study,
            )
            self.progress.start("ui.export.report", "export_report", path, first, options)

    def abort(self) -> None:
        self.progress.abort()
        if self.dialog:
            self.dialog.progress.abort()

    def _announce(self, text: str, failed: bool) -> None:
        (self.notices.complain if failed else self.notices.confirm)(text)

    def _stream(self, what: str, first: int, steps: int) -> None:
        if path := self._target(*_STREAMS[what]):
            span = (path, self.workspace.scenario, first, steps)
            units = [self.view.settings.si_units] if what == "series" else []  # trajectories are in metres
            self.progress.start("ui.export.tables", f"save_{what}", *span, *units)

    def _target(self, title: str, name: str, kinds: dict[str, str]) -> str:
        """Ask for a file that can be written, with its record if it has one. Empty if there is none."""
        try:
            if self.progress.running:
                raise InputError("Another export is under way. Wait for it, or cancel it.")
            if path := self.chooser.to_save(title, name, kinds):
                check_target(path)
                opened = self.workspace.document.path
                if ".pdf" not in kinds and check_record_target(path) == (opened and real_path(opened)):
                    raise InputError(f"Its record would replace {opened}, which is open. Use another name.")
            return path
        except InputError as error:
            self.notices.complain(error)
            return ""
