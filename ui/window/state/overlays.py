"""What the diagram shows besides the present scenario: other scenarios, and measured data."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from corridor.files.measured import Measured
from corridor.measure.diagram import DiagramData, compute_diagram, compute_theories
from corridor.measure.moment import Moment
from corridor.measure.recordings.recorded_run import AreaPoints
from corridor.scenario import Scenario, empties
from ui.views.plots.diagram import MAX_PINS
from ui.window.background.worker import Job, Worker
from ui.window.state.analysis import Analysis


class Overlays(QObject):
    """Holds those scenarios and data, and computes the scenarios' diagrams in the background."""

    changed = Signal()

    def __init__(self, parent: QObject, analysis: Analysis) -> None:
        super().__init__(parent)
        self.analysis, self.document = analysis, analysis.document
        self.datasets: tuple[Measured, ...] = ()
        self._live: tuple[AreaPoints, ...] = ()
        self.curves: tuple[Scenario, ...] = ()
        """Scenarios that are on the diagram without running: earlier pins, or the rest of a figure."""
        self.worker = Worker(self, "pins", low_priority=True)
        self.worker.refused.connect(self.document.notices.complain)
        self._had_pin = False
        self._wanted: list[Scenario] = []
        self._diagrams: dict[Scenario, DiagramData] = {}
        self._finished: set[Scenario] = set()
        self.document.changed.connect(self._complete)

    @property
    def pins(self) -> tuple[DiagramData, ...]:
        """The diagrams of the other scenarios, with A first."""
        return tuple(self._diagrams.get(scenario) or DiagramData(scenario) for scenario in self._wanted)

    @property
    def measured(self) -> tuple[Measured, ...]:
        """What to fit to and report on: all of the recording's points, and the tables in their unit."""
        if not (self._live and len(self._live[0].steps)):
            return self.datasets
        return (*(data for data in self.datasets if data.per == self._live[0].per), self._live[0])

    def drawn(self, moments: Sequence[Moment]) -> tuple[Measured, ...]:
        """Return the tables, and what the measuring area has given up to the moment of each run."""
        so_far = (live.until(moment.frame.step) for live, moment in zip(self._live, moments, strict=False))
        return (*self.datasets, *(points for points in so_far if len(points.steps)))

    def show_live(self, points: Sequence[AreaPoints]) -> None:
        """Show the points of a recording, and of the run beside it."""
        self._live = tuple(points)
        self.changed.emit()

    def show_datasets(self, datasets: Sequence[Measured]) -> None:
        self.datasets = tuple(datasets)
        self.changed.emit()

    def show_curves(self, scenarios: Sequence[Scenario]) -> None:
        self.curves = tuple(scenarios)[-(MAX_PINS - 1) :]
        self._complete()

    def _complete(self) -> None:
        """Start on the diagrams that are wanted and missing: first their theory, and then their sweep."""
        if self._had_pin and not self.document.pinned:
            self.curves = ()
        self._had_pin = self.document.pinned is not None
        wanted = [s for s in dict.fromkeys((self.document.pinned, *self.curves)) if s and not empties(s)]
        if wanted == self._wanted:
            return
        self._wanted, self._diagrams = wanted, {s: d for s, d in self._diagrams.items() if s in wanted}
        self._finished &= set(wanted)
        if (on_screen := self.document.scenario) in set(wanted) - self._finished and self.analysis.is_current:
            self._show(replace(self.analysis.data, scenario=on_screen), not self.analysis.sweeping)
        bare, unfinished = ([s for s in wanted if s not in done] for done in (self._diagrams, self._finished))

        def work(job: Job) -> None:
            for scenario in bare:
                theories = compute_theories(scenario, ["analytic"], job.stop)
                job.send(self._show, DiagramData(scenario, theories), False)
            for scenario in unfinished:
                job.send(self._show, compute_diagram(scenario, job.stop), True)

        self.worker.submit(work, lambda _: None)
        self.changed.emit()

    def _show(self, diagram: DiagramData, is_finished: bool) -> None:
        self._diagrams[diagram.scenario] = diagram
        if is_finished:
            self._finished.add(diagram.scenario)
        self.changed.emit()
