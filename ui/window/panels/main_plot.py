"""The plot that says most about the scenario: the diagram with its controls, or the people remaining."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QStackedWidget, QWidget

from corridor.safety.design_curves import DESIGN_CURVES
from corridor.scenario import decoupled
from corridor.scenario.units import units_for
from corridor.theory.coverage import METHODS
from corridor.theory.curves import describe
from ui.window.panels.plot_view import PlotView
from ui.window.state.notices import Notice
from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import Choice, button
from ui.window.widgets.layouts import STRETCH, hbox, vbox


class MainPlot(QStackedWidget):
    """The main plot, or a page that is shown in its place."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.view = workspace, workspace.view
        self.plot = PlotView(workspace, is_main=True)
        self.plot.chart.clicked.connect(self._clicked)
        tip = "What the diagram shows against density."
        self.axis = Choice("Vertical axis", {"flow": "Flow", "speed": "Speed"}, tip)
        self.axis.chosen.connect(lambda key: self.view.choose(speed_axis=key == "speed"))
        self.curves = QMenu("&Curves", self)
        self.toggles: dict[tuple[str, str], QAction] = {}
        self._add_toggles("methods", METHODS)
        self._add_toggles("design_curves", {name: curve.label for name, curve in DESIGN_CURVES.items()})
        self.bands = self.curves.addAction("Levels of service")
        self.bands.setCheckable(True)
        self.bands.triggered.connect(
            lambda on: self.view.choose(service_bands=on, si_units=on or self.view.settings.si_units)
        )
        self.curves.aboutToShow.connect(self._name_formula)
        curves = button("Curves", "Theories, design curves and levels of service.")
        curves.setMenu(self.curves)
        self.calibrate = button("Calibrate", "Fit the model to the measured data, or to a design curve.")
        self.controls = (self.axis, curves, self.calibrate)
        # They stand on either side of the axis's name, where they take no room from the plot.
        row = hbox(self.axis, curves, STRETCH, self.calibrate)
        vbox(STRETCH, row, on=self.plot.chart, margins=(4, 0, 4, 1), spacing=3)
        for control in self.controls:
            control.setFixedHeight(self.fontMetrics().height() + 5)
        self.addWidget(self.plot)
        workspace.analysis.theory_changed.connect(self._explain_missing_curves)
        workspace.runs.replaced.connect(self._show_state)
        self.view.changed.connect(self._show_state)
        self._show_state()

    def show_instead(self, page: QWidget | None) -> None:
        """Give the room to another page, such as a study; None takes it back."""
        if page and self.indexOf(page) < 0:
            self.addWidget(page)
        self.setCurrentWidget(page or self.plot)

    def _add_toggles(self, setting: str, labels: dict[str, str]) -> None:
        for key, label in labels.items():
            action = self.toggles[setting, key] = self.curves.addAction(label)
            action.setCheckable(True)
            action.triggered.connect(partial(self._toggle, setting))
        self.curves.addSeparator()

    def _toggle(self, setting: str, _checked: bool = False) -> None:
        ticked = [name for name, action in self.toggles.items() if action.isChecked()]
        chosen = tuple(key for kind, key in ticked if kind == setting)
        si_units = self.view.settings.si_units or (setting == "design_curves" and bool(chosen))
        self.view.choose(**{setting: chosen, "si_units": si_units})

    def _name_formula(self) -> None:
        formula = describe(decoupled(self.workspace.scenario))
        self.toggles["methods", "analytic"].setText(f"Analytic ({formula})")

    def _explain_missing_curves(self) -> None:
        missing = self.workspace.analysis.theories.missing if self.plot.key == "diagram" else {}
        text = " ".join(missing[each].for_window for each in self.view.settings.methods if each in missing)
        self.workspace.notices.post("theory", Notice(f"No curve: {text}") if text else None)

    def _show_state(self) -> None:
        settings = self.view.settings
        self.plot.show_plot(self.workspace.main_plot)
        shown = self.plot.key == "diagram" and not settings.presenting
        for control in self.controls:
            control.setVisible(shown and (settings.si_units or control is not self.calibrate))
        self.axis.show_value("speed" if settings.speed_axis else "flow")
        for (setting, key), action in self.toggles.items():
            action.setChecked(key in getattr(settings, setting))
        self.bands.setChecked(settings.service_bands)

    def _clicked(self, x: float, _y: float) -> None:
        s = self.workspace.scenario
        if self.plot.key != "diagram":
            self.workspace.clock.pause_at(max(round(x / s.step_duration), 0))
        elif not self.workspace.runs.recording:
            density = x / units_for(s, self.view.settings.si_units).density.factor
            self.workspace.document.change(density=min(max(round(density, 3), 0.0), 1.0))
