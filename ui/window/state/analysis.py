"""Keeps theory, sweep and capacity up to date with the scenario, in the background."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, QTimer, Signal

from corridor.measure.diagram import (
    DiagramData,
    Theories,
    compute_diagram,
    compute_theories,
    diagram_densities,
    diagram_settings,
    theory_at,
)
from corridor.measure.single import Point
from corridor.measure.sweeps import sharpen
from corridor.safety.assessment import Capacity, capacity, capacity_warnings
from corridor.scenario import Scenario
from corridor.scenario.settings import uses_floor
from corridor.theory.curves import METHODS, lanes_flow
from ui.views.plots.diagram import MAX_PINS, Diagram
from ui.window.background.throttle import Throttle
from ui.window.background.worker import Job, Worker
from ui.window.player import Player
from ui.window.session import Session

TOLERANCE = 3e-4
BUDGET = 2e9  # about a second of work for each point


@dataclass(frozen=True)
class Expectation:
    """What theory says of the present run."""

    scenario: Scenario
    flow: float | None
    own_lanes: float | None
    capacity: Capacity
    warnings: list[str]


class Analysis(QObject):
    theory_changed = Signal()
    points_changed = Signal()
    expectation_changed = Signal()

    def __init__(self, parent: QObject, session: Session, player: Player) -> None:
        super().__init__(parent)
        self.session, self.player = session, player
        self.theories = Theories()
        self.expectation: Expectation | None = None
        self._points: dict[float, Point] = {}
        self._settings: Scenario | None = None
        self._theory_of: Scenario | None = None
        self._expected: Scenario | None = None
        self._theory = Worker(self, "theory")
        self._sweep = Worker(self, "sweep", polite=True)
        self._readouts = Worker(self, "readouts", polite=True)
        self._pins = Worker(self, "pins", polite=True)
        for worker in (self._theory, self._sweep, self._readouts, self._pins):
            worker.refused.connect(session.complain)
        # A sweep waits for the slider to rest, and an outdated curve stays just long enough not to flicker.
        self._rested = QTimer(self, singleShot=True, interval=100)
        self._rested.timeout.connect(self._start_sweep)
        self._outdated = QTimer(self, singleShot=True, interval=300)
        self._outdated.timeout.connect(self._drop_theory)
        self._expect = Throttle(self, 150, self._start_readouts)
        session.scenario_changed.connect(self.start)
        session.options_changed.connect(self._options_changed)
        player.arrived.connect(self._frame_arrived)

    @property
    def points(self) -> tuple[Point, ...]:
        return tuple(self._points[density] for density in sorted(self._points))

    @property
    def sweeping(self) -> bool:
        return self._sweep.busy or self._rested.isActive()

    @property
    def busy(self) -> bool:
        return self.sweeping or self._theory.busy or self._readouts.busy or self._pins.busy

    @property
    def findings(self) -> DiagramData:
        return DiagramData(self.session.scenario, self.theories, self.points)

    def diagram(self) -> Diagram:
        o = self.session.options
        return Diagram(self.findings, o.pins, o.datasets, o.design_curves, o.service_bands, o.speed_axis)

    def start(self) -> None:
        settings = diagram_settings(self.session.scenario)
        if settings == self._settings:
            return
        self._settings, self._points = settings, {}
        self._sweep.cancel()
        self._rested.start()
        self._start_theory()

    def pin(self) -> None:
        theories = self.theories if self._theory_of == self._settings else Theories()
        self.session.choose(
            pins=(*self.session.options.pins, replace(self.findings, theories=theories))[-MAX_PINS:]
        )

    def pin_scenarios(self, scenarios: list[Scenario]) -> None:
        """Replace the pins by the diagrams of these."""
        self.session.choose(pins=())

        def show(pins: tuple[DiagramData, ...]) -> None:
            self.session.choose(pins=pins)

        def work(job: Job) -> tuple[DiagramData, ...]:
            job.tell(show, tuple(DiagramData(s, compute_theories(s, ["analytic"])) for s in scenarios))
            return tuple(compute_diagram(scenario, stop=job.stop) for scenario in scenarios)

        if scenarios:
            self._pins.submit(work, show)
        else:
            self._pins.cancel()

    def _options_changed(self, names: set[str]) -> None:
        if "methods" in names:
            self._start_theory(interrupt=True)

    def _start_theory(self, interrupt: bool = False) -> None:
        settings, methods = self._settings, [m for m in METHODS if m in self.session.options.methods]
        assert settings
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
        if self._theory_of != self._settings:
            self.theories = Theories()
            self.theory_changed.emit()

    def _start_sweep(self) -> None:
        if not self.player.current:  # the run comes first, also while kernels are loading
            self._rested.start()
            return
        scenario = self.session.scenario

        def work(job: Job) -> None:
            if densities := diagram_densities(scenario):
                sharpen(
                    scenario,
                    densities,
                    TOLERANCE,
                    BUDGET,
                    lambda point: job.tell(self._add_point, point),
                    job.stop,
                )

        self._sweep.submit(work, self._sweep_finished)

    def _add_point(self, point: Point) -> None:
        self._points[point.density] = point
        self.points_changed.emit()

    def _sweep_finished(self, _: None) -> None:
        self._expect.request()
        self.points_changed.emit()

    def _frame_arrived(self) -> None:
        if self._expected is not self.session.scenario:
            self._expect.request()

    def _start_readouts(self) -> None:
        if not (frame := self.player.current):
            return
        scenario, counts = frame.snapshot.scenario, frame.snapshot.lane_counts
        points = () if self.sweeping else self.points
        self._expected = scenario

        def work(job: Job) -> Expectation:
            (flow,), _ = theory_at(scenario, [scenario.density])
            own = None if flow is None or uses_floor(scenario) else lanes_flow(scenario, "analytic", counts)
            peak = capacity(scenario, points, job.stop)
            return Expectation(scenario, flow, own, peak, capacity_warnings(scenario, peak))

        self._readouts.submit(work, self._show_expectation)

    def _show_expectation(self, expectation: Expectation) -> None:
        self.expectation = expectation
        self.expectation_changed.emit()
