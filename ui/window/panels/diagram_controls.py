"""The fundamental diagram with its controls."""

import re
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QMenu, QVBoxLayout, QWidget

from corridor.safety.design_curves import DESIGN_CURVES
from corridor.scenario.settings import decoupled
from corridor.scenario.units import units_for
from corridor.theory.curves import METHODS, describe
from ui.views.chart import Chart
from ui.views.chart_view import ChartView
from ui.views.plots.diagram import diagram_chart
from ui.window.background.throttle import Throttle
from ui.window.player import Player
from ui.window.session import Notice, Session
from ui.window.state.analysis import Analysis
from ui.window.widgets.controls import Choice, button


class DiagramPane(QWidget):
    def __init__(self, session: Session, player: Player, analysis: Analysis) -> None:
        super().__init__()
        self.session, self.player, self.analysis = session, player, analysis
        self.view = ChartView(session.options.style)
        self.view.setAccessibleName("Fundamental diagram")
        self.axis = Choice(
            "Vertical axis", {"flow": "Flow", "speed": "Speed"}, "What the diagram shows against density."
        )
        self.axis.chosen.connect(lambda key: session.choose(speed_axis=key == "speed"))
        self.curves = QMenu("&Curves", self)
        self.toggles: dict[tuple[str, str], QAction] = {}
        self._add_toggles("methods", METHODS)
        self.curves.addSeparator()
        self._add_toggles("design_curves", {name: curve.label for name, curve in DESIGN_CURVES.items()})
        self.bands = self.curves.addAction("Levels of service")
        self.bands.setCheckable(True)
        self.bands.triggered.connect(
            lambda on: session.choose(service_bands=on, si_units=on or session.options.si_units)
        )
        self.curves.aboutToShow.connect(self._name_formula)
        curves = button("Curves", "Theories, design curves and levels of service.")
        curves.setMenu(self.curves)
        self.pin = button("Pin", "Keep this diagram while you change settings, to compare (P).", analysis.pin)
        self.unpin = button("Unpin", "Remove the pinned diagrams.", lambda: analysis.pin_scenarios([]))
        self.calibrate = button("Calibrate", "Fit the model to the measured data, or to a design curve.")

        self.controls = QWidget()
        row = QHBoxLayout(self.controls)
        row.setContentsMargins(6, 3, 6, 3)
        for widget in (self.axis, curves, self.pin, self.unpin, self.calibrate):
            row.addWidget(widget)
        row.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.controls)
        column.addWidget(self.view, 1)

        self._soon = Throttle(self, 160, self._redraw)
        player.arrived.connect(self._soon.request)
        analysis.points_changed.connect(self._soon.request)
        analysis.theory_changed.connect(self._theory_changed)
        session.options_changed.connect(self._options_changed)
        self.view.clicked.connect(self._run_density)
        self._options_changed(set())

    def chart(self) -> Chart:
        frame = self.player.current or self.player.frame
        run = (frame.snapshot, frame.averages if self.player.current else None) if frame else ()
        return diagram_chart(
            self.analysis.diagram(), self.session.scenario, self.session.options.si_units, *run
        )

    def _redraw(self) -> None:
        self.view.show_chart(self.chart())

    def _add_toggles(self, option: str, labels: dict[str, str]) -> None:
        for key, label in labels.items():
            action = self.toggles[option, key] = self.curves.addAction(label)
            action.setCheckable(True)
            action.triggered.connect(partial(self._toggle, option))

    def _toggle(self, option: str, _checked: bool = False) -> None:
        chosen = tuple(
            key for (kind, key), action in self.toggles.items() if kind == option and action.isChecked()
        )
        si_units = self.session.options.si_units or (option == "design_curves" and bool(chosen))
        self.session.choose(**{option: chosen, "si_units": si_units})

    def _name_formula(self) -> None:
        self.toggles["methods", "analytic"].setText(
            f"Analytic ({describe(decoupled(self.session.scenario))})"
        )

    def _theory_changed(self) -> None:
        missing = " ".join(self.analysis.theories.missing.values())
        # The commands speak of methods; here they are entries of a menu.
        missing = re.sub(f"[Mm]ethod ({'|'.join(METHODS)})", lambda word: f"“{METHODS[word[1]]}”", missing)
        missing = missing.replace("another method", "another curve")
        self.session.notify("theory", Notice(f"No curve: {missing}") if missing else None)
        self._soon.hurry(30)

    def _options_changed(self, names: set[str]) -> None:
        options = self.session.options
        if names & {"dark", "presenting"}:
            self.view.set_style(options.style)
        self.axis.show_value("speed" if options.speed_axis else "flow")
        for (option, key), action in self.toggles.items():
            action.setChecked(key in getattr(options, option))
        self.bands.setChecked(options.service_bands)
        self.unpin.setVisible(bool(options.pins))
        self.calibrate.setVisible(options.si_units)
        self._soon.hurry(0)

    def _run_density(self, x: float) -> None:
        factor = units_for(self.session.scenario, self.session.options.si_units).density.factor
        self.session.change(density=min(max(round(x / factor, 3), 0.0), 1.0))
