"""Choosing what a clip shows, with a preview. The window stays usable meanwhile."""

import math
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QVBoxLayout,
)

from corridor.errors import InputError
from corridor.frame import Frame
from corridor.measure.timeline import Timeline
from ui.export.clip import (
    LAYOUTS,
    MAX_FPS,
    MAX_SECONDS,
    MAX_STEPS_PER_SECOND,
    VIDEOS,
    Clip,
    check_clip_target,
    checked,
    frame_files,
    frame_name,
    parse_size,
)
from ui.export.film import Film, Subject, shoot
from ui.views.chart import Chart
from ui.window.background.export_process import ExportProgress
from ui.window.background.throttle import Throttle
from ui.window.background.worker import Worker
from ui.window.widgets.controls import Choice, NumberBox, button, plain_label

if TYPE_CHECKING:
    from ui.window.tasks.exports import Exports

_FORMATS = {
    ".mp4": "MP4, for slides",
    ".webm": "WebM, for the web",
    ".gif": "Looping GIF",
    ".png": "Numbered PNG frames",
}
_SIZES = ("854x480", "1280x720", "1920x1080", "3840x2160", "1920x480")
_PREVIEW = QSize(608, 342)


class ExportDialog(QDialog):
    def __init__(self, exports: "Exports") -> None:
        super().__init__(exports.chooser.window)
        self.setWindowTitle("Export animation")
        self.exports, self.session = exports, exports.session
        self.format = Choice("Format", _FORMATS)
        self.layout_choice = Choice("Layout", LAYOUTS)
        self.layout_choice.show_value(Clip.layout)
        self.theme = Choice("Theme", {"light": "Light", "dark": "Dark"})
        self.pixels = QComboBox(editable=True)
        self.pixels.setAccessibleName("Size")
        self.pixels.setToolTip("Width x height in pixels.")
        self.pixels.addItems(_SIZES)
        self.pixels.setCurrentText(f"{Clip.width}x{Clip.height}")
        self.caption = QCheckBox("Title, settings, seed and time")
        self.caption.setChecked(True)
        self.caption.setAccessibleName("Caption")
        self.seconds = NumberBox("Seconds", 0.1, MAX_SECONDS, 2, Clip.seconds)
        self.fps = NumberBox("Frames per second", 1, MAX_FPS, value=Clip.fps)
        self.first_step = NumberBox("First step", 0, 1e12)
        self.rate = NumberBox("Steps per second", 0.01, MAX_STEPS_PER_SECOND, 3, Clip.steps_per_second)
        self.path = QLineEdit(exports.chooser.suggest("corridor.mp4"))
        self.path.setAccessibleName("File")
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setFrameShape(QFrame.Shape.StyledPanel)
        self.preview.setAccessibleName("Preview of the first frame")
        self.preview.setFixedSize(_PREVIEW + QSize(2, 2))
        self.message = plain_label(wrap=True)
        self.progress = ExportProgress()
        self.export_button = button("Export", "Write the clip.", self.export)
        self._arrange()

        self.worker = Worker(self, "preview")
        self._soon = Throttle(self, 250, self._start_preview)
        self._timeline: Timeline | None = None
        for choice in (self.format, self.layout_choice, self.theme, self.pixels):
            choice.currentTextChanged.connect(self._soon.request)
        for box in (self.seconds, self.fps, self.first_step, self.rate):
            box.valueChanged.connect(self._soon.request)
        for signal in (self.caption.toggled, self.session.scenario_changed, self.session.options_changed):
            signal.connect(self._soon.request)
        self.format.chosen.connect(self._format_chosen)
        self.path.editingFinished.connect(self._path_edited)
        self.progress.finished.connect(self._finished)

    def _arrange(self) -> None:
        form = QFormLayout()
        for field in (self.format, self.layout_choice, self.pixels, self.theme, self.caption):
            form.addRow(field.accessibleName(), field)
        for box in (self.seconds, self.fps, self.first_step, self.rate):
            form.addRow(box.accessibleName(), box)
        top, bottom = QHBoxLayout(), QHBoxLayout()
        top.addLayout(form)
        top.addWidget(self.preview)
        bottom.addWidget(plain_label("File"))
        bottom.addWidget(self.path, 1)
        for widget in (
            button("Browse…", "Choose the file.", self._browse),
            self.export_button,
            button("Close", "An export under way goes on.", self.close),
        ):
            bottom.addWidget(widget)
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addWidget(self.message)
        column.addWidget(self.progress)
        column.addLayout(bottom)

    def begin(self) -> None:
        """Open on the moment, speed and theme that are on screen."""
        player = self.exports.player
        if not self.progress.running:
            over = player.current and player.current.cleared is not None
            self.first_step.setValue(0 if over else player.step)
            self.rate.setValue(player.rate if math.isfinite(player.rate) else 60)
            self.theme.show_value("dark" if self.session.options.dark else "light")
        self.show()
        self.raise_()
        self._soon.request()

    def clip(self) -> Clip:
        return Clip(
            self.seconds.value(),
            round(self.fps.value()),
            *parse_size(self.pixels.currentText()),
            round(self.first_step.value()),
            self.rate.value(),
            self.layout_choice.currentData(),
            self.theme.currentData() == "dark",
            self.caption.isChecked(),
        )

    def export(self) -> None:
        self._path_edited()
        path = str(Path(self.path.text().strip()).expanduser().absolute())
        try:
            if not self.path.text().strip():
                raise InputError("Give a name for the file.")
            clip = self.clip()
            checked(clip, Path(path).suffix)
            check_clip_target(path)
        except InputError as error:
            self.message.setText(str(error))
            return
        folder, stem = frame_files(path)
        if self.exports.chooser.may_replace(
            path if Path(path).suffix.lower() in VIDEOS else str(folder / frame_name(stem, 0))
        ):
            self.export_button.setEnabled(False)
            self.progress.start("ui.export.animation", "export_clip", path, self.exports.subject(), clip)

    def _finished(self, text: str, failed: bool) -> None:
        self.export_button.setEnabled(True)
        self.message.setText(text)
        if not self.isVisible():
            self.exports.tell(text, failed)

    def _format_chosen(self, suffix: str) -> None:
        if Path(self.path.text()).name:
            self.path.setText(str(Path(self.path.text()).with_suffix(suffix)))
        if suffix == ".gif" and self.pixels.currentText() == f"{Clip.width}x{Clip.height}":
            self.pixels.setCurrentText(_SIZES[0])
            self.fps.setValue(25)

    def _path_edited(self) -> None:
        path = Path(self.path.text().strip())
        if path.suffix.lower() in _FORMATS:
            self.format.show_value(path.suffix.lower())
        elif path.name and not path.suffix and self.format.currentData() in VIDEOS:
            self.path.setText(str(path.with_suffix(self.format.currentData())))

    def _browse(self) -> None:
        suffix = self.format.currentData()
        kinds = {suffix: _FORMATS[suffix], **_FORMATS}
        if path := self.exports.chooser.to_save(
            "Export animation", Path(self.path.text()).name, kinds, confirm=False
        ):
            self.path.setText(path)
            self._path_edited()

    def _start_preview(self) -> None:
        if not self.isVisible() or self.progress.running:
            return
        try:
            clip, notes = checked(self.clip(), self.format.currentData())
        except InputError as error:
            self.message.setText(str(error))
            return
        last = clip.moment(clip.frames - 1)[0]
        self.message.setText(
            " ".join([f"{clip.frames:,} frames, from step {clip.first_step:,} to {last:,}.", *notes])
        )
        subject = self.exports.subject()

        def timeline() -> Timeline:
            if self._timeline is None or self._timeline.scenario is not subject.scenario:
                self._timeline = Timeline(subject.scenario)
            return self._timeline

        self.worker.submit(
            lambda job: shoot(timeline(), subject, clip.layout, clip.first_step, job.stop),
            lambda shot: self._show_preview(subject, clip, *shot),
        )

    def _show_preview(self, subject: Subject, clip: Clip, snapshot: Frame, chart: Chart | None) -> None:
        ratio = self.devicePixelRatioF()
        size = (
            QSize(clip.width, clip.height)
            .scaled(_PREVIEW * ratio, Qt.AspectRatioMode.KeepAspectRatio)
            .expandedTo(QSize(1, 1))
        )
        # Small type keeps its proportions only if it is laid out larger.
        with closing(Film(subject, replace(clip, width=2 * size.width(), height=2 * size.height()))) as film:
            if chart:
                film.draw_chart(chart)
            film.draw_corridor(snapshot, 1.0)
            pixmap = QPixmap.fromImage(
                film.image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation)
            )
        pixmap.setDevicePixelRatio(ratio)
        self.preview.setPixmap(pixmap)
