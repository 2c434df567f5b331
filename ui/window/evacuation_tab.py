"""The distribution of the clearing time, over many runs of the present scenario."""

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from corridor.safety.evacuation import Evacuation, evacuate
from ui.views.chart import Axis, Chart, Panel
from ui.views.chart_view import ChartView
from ui.views.evacuation_charts import evacuation_chart
from ui.window.background.worker import Job, Worker
from ui.window.session import Session
from ui.window.widgets.controls import NumberBox, plain_label


class EvacuationTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.result: Evacuation | None = None
        self.view = ChartView(session.options.style)
        self.view.setAccessibleName("Distribution of the clearing time")
        self.text = plain_label(wrap=True, muted=True)
        self.runs = NumberBox("Number of runs", 1, 10_000, value=200)
        self.runs.setSuffix(" runs")
        self.runs.setSingleStep(100)
        row = QHBoxLayout()
        row.setContentsMargins(6, 2, 6, 2)
        row.addWidget(self.text, 1)
        row.addWidget(self.runs)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.view, 1)
        column.addLayout(row)
        self.worker = Worker(self, "evacuation", polite=True)
        self.worker.refused.connect(lambda error: self._say(str(error)))
        self.runs.valueChanged.connect(self._start)
        session.scenario_changed.connect(self._start)
        session.options_changed.connect(self._options_changed)

    def showEvent(self, _: QShowEvent) -> None:
        if self.result is None:
            self._start()

    def hideEvent(self, _: QHideEvent) -> None:
        self.worker.cancel()

    def _options_changed(self, names: set[str]) -> None:
        if names & {"dark", "presenting"}:
            self.view.set_style(self.session.options.style)

    def _start(self) -> None:
        self.result = None
        if not self.isVisible():
            return
        scenario, runs = self.session.scenario, round(self.runs.value())

        def work(job: Job) -> Evacuation:
            def progress(done: int, total: int) -> None:
                if done % max(total // 10, 1) == 0:
                    job.tell(self._say, f"{done:,} of {total:,} runs…")

            return evacuate(scenario, runs, stop=job.stop, progress=progress)

        self._say("Running…")
        self.worker.submit(work, self._show)

    def _say(self, note: str) -> None:
        self.text.clear()
        self.view.show_chart(Chart([[Panel(Axis("Clearing time (s)", 0, 1), Axis("Runs", 0, 1), note=note)]]))

    def _show(self, result: Evacuation) -> None:
        self.result = result
        self.text.setText(" ".join([result.sfpe_text, *result.notes]))
        self.view.show_chart(evacuation_chart(result))
