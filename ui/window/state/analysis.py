"""Keeps the theory and the sweep of the diagram up to date with the scenario on screen, in the background."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from corridor.measure.cost import SECOND
from corridor.measure.diagram import (
    DiagramData,
    Theories,
    compute_theories,
    diagram_densities,
    diagram_settings,
)
from corridor.measure.single import Point
from corridor.measure.sweeps import sweep_progressively
from corridor.scenario import Scenario, uses_floor
from corridor.theory.coverage import METHODS
from ui.window.background.worker import Job, Worker
from ui.window.state.runs import Runs
from ui.window.state.view import View

TOLERANCE = 3e-4


class Analysis(QObject):
    """The curves and the simulated points of the fundamental diagram."""

    theory_changed = Signal()
    points_changed = Signal()

    def __init__(self, parent: QObject, runs: Runs, view: View) -> None:
        super().__init__(parent)
        self.document, self.runs, self.view = runs.document, runs, view
        self.theories = Theories()
        """The curves. For a moment they may be those of the last settings, so that they do not flicker."""
        self._points: dict[float, Point] = {}
        self._settings: Scenario | None = None
        self._theory_of: Scenario | None = None
        self._theory = Worker(self, "theory")
        self._sweep = Worker(self, "sweep", low_priority=True)
        for worker in (self._theory, self._sweep):
            worker.refused.connect(self.document.notices.complain)
        self._rested = QTimer(self, singleShot=True, interval=100)  # a sweep waits for the slider to rest
        self._rested.timeout.connect(self._start_sweep)
        self._outdated = QTimer(self, singleShot=True, interval=300)
        self._outdated.timeout.connect(self._drop_theory)
        runs.replaced.connect(self._start)
        view.changed.connect(self._view_changed)
        self._start()

    @property
    def points(self) -> tuple[Point, ...]:
        return tuple(self._points[density] for density in sorted(self._points))

    @property
    def sweeping(self) -> bool:
        return self._sweep.busy or self._rested.isActive()

    @property
    def is_current(self) -> bool:
        return self._theory_of == self._settings

    @property
    def data(self) -> DiagramData:
        return DiagramData(self.runs.scenario, self.theories, self.points)

    def _start(self) -> None:
        settings = diagram_settings(self.runs.scenario)
        if settings != self._settings:
            self._settings, self._points = settings, {}
            self._sweep.cancel()
            self._rested.start()
            self._start_theory()

    def _view_changed(self, names: set[str]) -> None:
        if "methods" in names:
            self._start_theory(interrupt=True)

    def _start_theory(self, interrupt: bool = False) -> None:
        settings, chosen = self._settings, self.view.settings.methods
        assert settings
        # The deviation panel always shows the ring, which explains the gap between curve and dots.
        methods = [m for m in METHODS if m in chosen or (m == "ring" and not uses_floor(settings))]
        # A curve takes milliseconds, so finishing it keeps up with a slider better than starting over.
        self._theory.submit(
            lambda job: compute_theories(settings, methods, job.stop),
            lambda theories: self._show_theory(settings, theories),
            interrupt,
        )
        if not self._outdated.isActive():
            self._outdated.start()

    def _show_theory(self, settings: Scenario, theories: Theories) -> None:
        if settings == self._settings:
            self._outdated.stop()
        elif self._outdated.isActive():
            self._outdated.start()
        else:
            return
        self.theories, self._theory_of = theories, settings
        self.theory_changed.emit()

    def _drop_theory(self) -> None:
        if not self.is_current:
            self.theories = Theories()
            self.theory_changed.emit()

    def _start_sweep(self) -> None:
        if not self.runs.current and self.runs.worker.busy:  # the run comes first, also while kernels load
            return self._rested.start()
        scenario = self.runs.scenario

        def work(job: Job) -> None:
            if densities := diagram_densities(scenario):
                add = partial(job.send, self._add)
                sweep_progressively(scenario, densities, TOLERANCE, SECOND, add, job.stop)

        self._sweep.submit(work, lambda _: self.points_changed.emit())

    def _add(self, point: Point) -> None:
        self._points[point.density] = point
        self.points_changed.emit()
