"""The choices of the export dialog: what a clip shows, and its size, length and pace."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout

from corridor.errors import InputError
from corridor.measure.studies.plan import plan_study
from corridor.scenario.variation import usual_paths
from ui.export.clip import MAX_FPS, MAX_SECONDS, MAX_STEPS_PER_SECOND, Clip, parse_size
from ui.export.film.inputs import ClipInput, suitable_layouts, usual_first_step, usual_layout
from ui.views.plots.catalogue import PLOTS
from ui.window.widgets.controls import Choice, NumberBox
from ui.window.widgets.layouts import hbox
from ui.window.widgets.study_row import StudyRow

FORMATS = {
    ".mp4": "MP4, for slides",
    ".webm": "WebM, for the web",
    ".gif": "Looping GIF",
    ".png": "Numbered PNG frames",
}
_SMALL, _USUAL = "854x480", Clip().size_text
_SHAPES = ("1920x480 (strip)", "1080x1080 (square)", "1080x1920 (upright)")


class ClipForm(QObject):
    """The dialog's controls, and the clip and the source that they stand for."""

    changed = Signal()

    def __init__(self, parent: QObject, on_screen: Callable[[], ClipInput]) -> None:
        super().__init__(parent)
        self._on_screen, self._rate_on_screen = on_screen, Clip.steps_per_second
        self._step_size = 1.0
        """A step, in the unit of the boxes for start and pace."""
        self.fields = QFormLayout()
        self.format = Choice("Format", FORMATS)
        self.layout = Choice("Plot", {}, "What goes with the floor.")
        self.pixels = QComboBox(editable=True)
        self.pixels.setAccessibleName("Size")
        self.pixels.setToolTip("Width x height in pixels.")
        self.pixels.addItems([_SMALL, "1280x720", _USUAL, "3840x2160", *_SHAPES])
        self.pixels.setCurrentText(_USUAL)
        self.theme = Choice("Theme", {"light": "Light", "dark": "Dark"})
        self.caption = _tick_box("Caption", "Title, settings, seed and time.", checked=True)
        self.trails = _tick_box("Trails", "Draw the way that each person has just come.")
        self.seconds = NumberBox("Seconds", 0, MAX_SECONDS, 2)
        self.fps = NumberBox("Frames per second", 1, MAX_FPS, value=Clip.fps)
        self.first_step = NumberBox("First step", 0, 1e12)
        self.rate = NumberBox("Steps per second", 0, MAX_STEPS_PER_SECOND, 3, Clip.steps_per_second)
        for box in (self.seconds, self.rate):
            box.setSpecialValueText("Automatic")
            box.setToolTip("0 is automatic: an evacuation then runs until the floor is empty.")
        self.tour = _tick_box("Tour of a setting", "Show its values in turn. Each leaves a point.")
        self.tour_row = StudyRow("Setting")
        self.tour_row.hide()
        self._arrange()
        self.format.chosen.connect(self._suit_format)
        self.layout.chosen.connect(self._suit_pace)
        self.tour.toggled.connect(self._toggle_tour)
        self.tour_row.paths.chosen.connect(self._vary)
        self.tour_row.changed.connect(self._suit_tour)

    def _arrange(self) -> None:
        """Give each control its row, and report its changes."""
        for choice in (self.format, self.layout, self.pixels, self.theme):
            self.fields.addRow(choice.accessibleName(), choice)
            choice.currentTextChanged.connect(self.changed)
        self.fields.addRow("Show", hbox(self.caption, self.trails))
        for tick_box in (self.caption, self.trails):
            tick_box.toggled.connect(self.changed)
        for box in (self.seconds, self.fps, self.first_step, self.rate):
            self.fields.addRow(box.accessibleName(), box)
            box.valueChanged.connect(self.changed)

    def start_from_screen(self, first_step: int, steps_per_second: float, paused: bool) -> None:
        """Take over the view, step and speed on screen. An evacuation is shown whole instead."""
        source = self._on_screen()
        layout = usual_layout(source)
        if source.has_evacuation:
            first_step = 0
        elif not paused:
            first_step = max(first_step, usual_first_step(source, layout))
        self._use_units(source)
        self._rate_on_screen = steps_per_second * self._step_size
        self.tour.setChecked(False)
        self.theme.show_value("dark" if source.settings.dark else "light")
        self.trails.setChecked(source.settings.trails)
        self.first_step.setValue(first_step * self._step_size)
        self.offer_what_applies(source)
        self.layout.show_value(layout)
        self.rate.setValue(0 if source.has_evacuation else self._rate_on_screen)

    def source(self) -> ClipInput:
        """What is on screen, as chosen here. Refuses a tour that the scenario cannot take."""
        source = self._on_screen()
        source = replace(source, settings=replace(source.settings, trails=self.trails.isChecked()))
        if self.tour.isChecked() and _is_one_scenario(source) and (setting := self.tour_row.setting):
            runs = source.evacuation_runs if source.has_evacuation else None
            plan = plan_study(source.scenarios[0], {setting.path: self.tour_row.values}, runs)
            return replace(source, tour=plan)
        return source

    def choices(self) -> tuple[ClipInput, Clip]:
        """The source and the clip, after dropping any choice that no longer applies."""
        self.offer_what_applies(source := self.source())
        return source, self.clip()

    def clip(self) -> Clip:
        return Clip(
            self.seconds.value() or Clip.seconds,
            round(self.fps.value()),
            *parse_size(self.pixels.currentText().partition("(")[0]),
            round(self.first_step.value() / self._step_size),
            self.rate.value() / self._step_size or Clip.steps_per_second,
            self.layout.currentData(),
            self.theme.currentData() == "dark",
            self.caption.isChecked(),
            fits_length=not self.seconds.value(),
            fits_pace=not self.rate.value(),
        )

    def offer_what_applies(self, source: ClipInput) -> None:
        """Offer the layouts that apply, and a tour if there is one scenario. The layout stays if it can."""
        can_tour = _is_one_scenario(source)
        self.tour.setVisible(can_tour)
        self.tour.setChecked(can_tour and self.tour.isChecked())
        titles = {"corridor": "None"} | {name: plot.title for name, plot in PLOTS.items()}
        if source.tour:
            titles["diagram"] = "The tour's points"
        offered = {name: titles[name] for name in suitable_layouts(source)}
        if offered != {self.layout.itemData(k): self.layout.itemText(k) for k in range(self.layout.count())}:
            chosen = self.layout.currentData()
            self.layout.show_items(offered)
            self.layout.show_value(chosen if chosen in offered else usual_layout(source))

    def _use_units(self, source: ClipInput) -> None:
        si_units = source.settings.si_units
        self._step_size = source.step_duration if si_units else 1.0
        self.first_step.setDecimals(2 if si_units else 0)
        for box, label, suffix in ((self.first_step, "Start at", " s"), (self.rate, "Pace", " × real time")):
            box.setSuffix(suffix if si_units else "")
            self.fields.labelForField(box).setProperty("text", label if si_units else box.accessibleName())

    def _suit_format(self, suffix: str) -> None:
        if suffix == ".gif" and self.pixels.currentText() == _USUAL:
            self.pixels.setCurrentText(_SMALL)
            self.fps.setValue(25)

    def _suit_pace(self) -> None:
        """Make the pace automatic for single turns and tours, which the speed on screen would not suit."""
        if self.tour.isChecked() or self.layout.currentData() == "step":
            self.rate.setValue(0)
        elif not self.rate.value() and not self._on_screen().has_evacuation:
            self.rate.setValue(self._rate_on_screen)

    def _toggle_tour(self, wanted: bool) -> None:
        self.tour_row.setVisible(wanted)
        source = self._on_screen()
        if wanted and _is_one_scenario(source):
            self.first_step.setValue(0)
            self._vary(usual_paths(source.scenarios[0])[0])
        else:
            self._suit_tour()

    def _vary(self, path: str) -> None:
        source = self._on_screen()
        with suppress(InputError):  # the scenario has lost that setting, as the preview will say
            for scenario in source.scenarios:
                self.tour_row.vary(scenario, path, source.settings.si_units)
        self._suit_tour()

    def _suit_tour(self) -> None:
        with suppress(InputError):  # the preview says why there is no such tour
            self.offer_what_applies(source := self.source())
            self.layout.show_value(usual_layout(source))
            self.seconds.setValue(0)
        self._suit_pace()
        self.changed.emit()


def _is_one_scenario(source: ClipInput) -> bool:
    return len(source.runs) == 1 and not source.has_recording


def _tick_box(name: str, tip: str, **properties: Any) -> QCheckBox:
    return QCheckBox(name, **{"accessibleName": name, "toolTip": tip, **properties})
