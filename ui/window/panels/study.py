"""A study, in the main plot's place. It fills in as it runs, and a click on a point runs that point."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QMargins, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from corridor.errors import InputError
from corridor.files.atomic import check_target
from corridor.files.side_file import check_record_target
from corridor.measure.studies.result import Study, target_findings
from corridor.measure.tour import Visit
from corridor.scenario.settings import applies
from corridor.scenario.variation import usual_paths
from ui.export.pictures import save_study_plot
from ui.export.tables import save_study
from ui.views.chart import Axis, Chart, Panel
from ui.views.chart_view import ChartView
from ui.views.plots.study import point_at, study_chart, tour_chart
from ui.window.background.throttle import Throttle
from ui.window.dialogs.chooser import Chooser
from ui.window.state.notices import Notice
from ui.window.state.study import LiveStudy
from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import NumberBox, button, cross, plain_label
from ui.window.widgets.layouts import NO_MARGINS, hbox, vbox
from ui.window.widgets.study_row import StudyRow

_TARGET_S = 120
_KINDS = {".pdf": "Plot as PDF", ".png": "Plot as PNG", ".svg": "Plot as SVG", ".csv": "Table"}
_SEEN_TOGETHER = {"inflow": "outflow", "outflow": "inflow"}


class StudyPanel(QWidget):
    """The settings that are varied, the chart, and a line on what was found."""

    opened = Signal()
    closed = Signal()

    def __init__(self, workspace: Workspace, chooser: Chooser) -> None:
        super().__init__()
        self.workspace, self.chooser = workspace, chooser
        self.live = LiveStudy(self, workspace.results)
        self._visit: Visit | None = None
        self.rows = [StudyRow("Setting"), StudyRow("Second setting")]
        self.second = cross("Vary a second setting", self._toggle_second, sign="+", checkable=True)
        self.leave = cross("Close the study", self.end)
        name = "Time within which 95 % of runs are to clear"
        self.target = NumberBox(name, 1, 86_400, value=_TARGET_S, prefix="Target ", suffix=" s")
        self.save_button = button("Save plot or table…", "Save the study as a plot or a table.", self.save)
        self.chart = ChartView(workspace.view.style)
        self.chart.setAccessibleName("Study")
        self.summary = plain_label(wrap=True)
        self._soon = Throttle(self, 100, self._show_study)

        top = QGridLayout(spacing=3, contentsMargins=QMargins(6, 3, 6, 3))
        top.addWidget(self.rows[0], 0, 0)
        top.addWidget(self.rows[1], 1, 0)
        top.addWidget(self.second, 0, 1)
        top.addWidget(self.leave, 0, 2)
        bottom = hbox((self.summary, 1), self.target, self.save_button, margins=(6, 3, 6, 3))
        vbox(top, (self.chart, 1), bottom, on=self, margins=NO_MARGINS, spacing=0)

        for row in self.rows:
            row.changed.connect(self._restart)
            row.paths.chosen.connect(partial(self._choose_path, row))
        self.chart.clicked.connect(self._run_nearest)
        self.target.valueChanged.connect(lambda _: self._soon.request())
        self.live.changed.connect(self._soon.request)
        workspace.document.changed.connect(self._show_rows)
        workspace.view.changed.connect(self._view_changed)
        self._show_study()

    @property
    def study(self) -> Study | None:
        if (plan := self.live.plan) is None:
            return None
        target_s = self.target.value() if plan.evacuates else None
        return Study(plan, tuple(self.live.points), self.workspace.view.settings.si_units, target_s)

    @property
    def warnings(self) -> list[str]:
        """The study's warnings as files state them."""
        return [str(warning) for warning in self.live.warnings(self.workspace.view.settings.si_units)]

    def begin(self, path: str, second_path: str | None = None) -> None:
        """Study one setting, or two, over the usual values."""
        self.second.setChecked(second_path is not None)
        for row, chosen in zip(self.rows, (path, second_path), strict=True):
            if chosen:
                row.vary(self.workspace.scenario, chosen, self.workspace.view.settings.si_units)
        self._restart()
        self.opened.emit()

    def end(self) -> None:
        if self.live.vary:
            self.live.study({})
            self.closed.emit()

    def show_visit(self, visit: Visit | None) -> None:
        """Show the points up to the one that a tour has reached; None shows all."""
        self._visit = visit
        self._soon.request()

    def save(self) -> None:
        study, warnings, notices = self.study, self.warnings, self.workspace.notices
        if study is None or not (path := self.chooser.to_save("Save the study", "study.pdf", _KINDS)):
            return
        try:
            check_target(path)
            if Path(path).suffix.lower() != ".csv":
                save_study_plot(path, study, warnings, self.workspace.view.settings.dark)
            elif check_record_target(path) == self.workspace.document.path:
                raise InputError("The table's record would replace the open scenario. Choose another name.")
            else:
                save_study(path, study, warnings)
        except InputError as error:
            notices.complain(error)
        else:
            notices.confirm(f"Saved {path}.")

    @property
    def _used_rows(self) -> list[StudyRow]:
        return self.rows[: 1 + self.second.isChecked()]

    def _choose_path(self, row: StudyRow, path: str) -> None:
        row.vary(self.workspace.scenario, path, self.workspace.view.settings.si_units)
        self._restart()

    def _toggle_second(self) -> None:
        if self.second.isChecked():
            first = next(iter(self.live.vary))
            others = [path for path in usual_paths(self.workspace.scenario) if path != first]
            self._choose_path(self.rows[1], _SEEN_TOGETHER.get(first, others[0]))
        else:
            self._restart()

    def _restart(self) -> None:
        self.rows[1].setVisible(self.second.isChecked())
        self.live.study({row.setting.path: row.values for row in self._used_rows if row.setting})

    def _show_rows(self) -> None:
        """Refresh the rows. A study ends when its setting goes, as with a removed door or another rule."""
        scenario = self.workspace.scenario
        try:
            for row in self._used_rows if self.live.vary else ():
                row.show_scenario(scenario, self.workspace.view.settings.si_units)
                if row.setting and not applies(scenario, row.setting.path.split(".")[0]):
                    self.end()
        except InputError:
            self.end()

    def _view_changed(self, names: set[str]) -> None:
        if names & {"dark", "presenting"}:
            self.chart.set_style(self.workspace.view.style)
        if "si_units" in names:
            self._show_rows()
            self._soon.request()

    def _run_nearest(self, x: float, y: float) -> None:
        if not self._visit and (study := self.study) and (point := point_at(study, x, y)):
            self.live.run_point(point)

    def _show_study(self) -> None:
        study, live = self.study, self.live
        self.chart.show_chart(self.present_chart())
        self.summary.setText(self._summary_of(study) if study else "")
        self.target.setVisible(study is not None and study.plan.evacuates)
        self.save_button.setEnabled(live.finished)
        warnings = (warning.for_window for warning in live.warnings(self.workspace.view.settings.si_units))
        text = " ".join(each for each in warnings if each not in self.workspace.notices.text("safety"))
        self.workspace.notices.post("study", Notice(text, warning=True) if text else None)

    def present_chart(self) -> Chart:
        if (study := self.study) is None:
            return Chart([[Panel(Axis("", 0, 1), Axis("", 0, 1), note=self.live.refusal)]])
        if self._visit:
            return tour_chart(study, self._visit, self.workspace.diagram())
        return study_chart(study, self.live.present_point())

    def _summary_of(self, study: Study) -> str:
        if self._visit:
            setting = study.setting(next(iter(study.plan.vary)))
            return f"{setting.title} = {setting.text(self._visit.value)}. Esc ends the tour."
        if not self.live.finished:
            done = f"{len(study.points)} of {len(study.plan.combinations)} points."
            return self.live.refusal or f"{done} {self.live.long_wait}"
        findings = target_findings(study)
        return findings[0] if len(findings) == 1 else "Click a point to run it."
