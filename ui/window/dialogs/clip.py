"""Exporting a clip of what is on screen, with a preview. The window stays usable meanwhile."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QFrame, QLabel, QLineEdit

from corridor.errors import InputError
from ui.export.clip import VIDEOS, Clip, check_clip_target, checked, frame_files, frame_name
from ui.export.film.content import FrameContent
from ui.export.film.inputs import ClipInput
from ui.export.film.painter import FramePainter
from ui.export.film.scripts import Script, write_script
from ui.window.background.export_process import ExportProgress
from ui.window.background.throttle import Throttle
from ui.window.background.worker import Job, Worker
from ui.window.dialogs.chooser import Chooser
from ui.window.dialogs.clip_form import FORMATS, ClipForm
from ui.window.widgets.controls import button, plain_label
from ui.window.widgets.layouts import hbox, vbox

_SIZE = QSize(608, 342)
_PREVIEW_RUNS = 20


class ExportDialog(QDialog):
    """Puts the form, the preview and the file's name together, and starts the export."""

    finished_unseen = Signal(str, bool)
    """An export has ended while the dialog was closed: what to tell the user, and whether it went wrong."""

    def __init__(self, chooser: Chooser, on_screen: Callable[[], ClipInput]) -> None:
        super().__init__(chooser.window)
        self.setWindowTitle("Export animation")
        self.chooser = chooser
        self.form, self.preview = ClipForm(self, on_screen), ClipPreview()
        self.path = QLineEdit(chooser.suggest("corridor.mp4"))
        self.path.setAccessibleName("File")
        self.message, self.progress = plain_label(wrap=True), ExportProgress()
        self.export_button = button("Export", "Write the clip.", self.export)
        label = QLabel("&File")
        label.setBuddy(self.path)
        browse = button("Browse…", "Choose the file.", self._browse)
        close = button("Close", "An export under way goes on.", self.close)
        top, tour = hbox(self.form.fields, self.preview), hbox(self.form.tour, (self.form.tour_row, 1))
        bottom = hbox(label, (self.path, 1), browse, self.export_button, close)
        vbox(top, tour, self.message, self.progress, bottom, on=self)
        self.export_button.setDefault(True)

        self.refresh = Throttle(self, 250, self._start_preview).request
        """Renews the preview soon. Call it when the choices or what is on screen have changed."""
        self._notes: list[str] = []
        self._has_exported = False
        self.form.changed.connect(self.refresh)
        self.form.format.chosen.connect(self._format_chosen)
        self.preview.described.connect(self._describe)
        self.preview.worker.refused.connect(self._refuse)
        self.path.editingFinished.connect(self._path_edited)
        self.progress.finished.connect(self._finished)

    def begin(self, first_step: int, steps_per_second: float, paused: bool = True) -> None:
        """Open on the moment and speed that are on screen, in steps of the first run."""
        if not self.progress.running:
            self.form.start_from_screen(first_step, steps_per_second, paused)
        self.show()
        self.raise_()
        self.refresh()

    def done(self, result: int) -> None:
        self.preview.worker.cancel()
        super().done(result)

    def export(self) -> None:
        self._path_edited()
        path = Path(self.path.text().strip()).expanduser().absolute()
        try:
            if not self.path.text().strip():
                raise InputError("Give a name for the file.")
            source, clip = self.form.choices()
            checked(clip, path.suffix)
            check_clip_target(path)
        except InputError as error:
            self._refuse(error)
            return
        folder, stem = frame_files(path)
        first_file = path if path.suffix.lower() in VIDEOS else folder / frame_name(stem, 0)
        if self.chooser.may_replace(str(first_file)):
            self._has_exported = True
            self.export_button.setEnabled(False)
            self.progress.start("ui.export.animation", "export_clip", str(path), source, clip)

    def _start_preview(self) -> None:
        if not self.isVisible() or self.progress.running:
            return
        self._has_exported = False
        try:
            source, clip = self.form.choices()
            clip, self._notes = checked(clip, self.form.format.currentData())
        except InputError as error:
            self.preview.worker.cancel()
            self._refuse(error)
        else:
            self.preview.show_clip(source, clip)

    def _describe(self, text: str) -> None:
        if not self._has_exported:  # a late preview must not hide how an export ended
            self.message.setText(" ".join([text, *self._notes]))

    def _refuse(self, error: InputError) -> None:
        self.message.setText(error.message.for_window)

    def _finished(self, text: str, failed: bool) -> None:
        self.export_button.setEnabled(True)
        self.message.setText(text)
        if not self.isVisible():
            self.finished_unseen.emit(text, failed)

    def _format_chosen(self, suffix: str) -> None:
        if Path(self.path.text()).name:
            self.path.setText(str(Path(self.path.text()).with_suffix(suffix)))

    def _path_edited(self) -> None:
        path, chosen = Path(self.path.text().strip()), self.form.format.currentData()
        if path.suffix.lower() in FORMATS:
            self.form.format.show_value(path.suffix.lower())
        elif path.name and not path.suffix and chosen in VIDEOS:
            self.path.setText(str(path.with_suffix(chosen)))

    def _browse(self) -> None:
        suffix, name = self.form.format.currentData(), Path(self.path.text()).name
        kinds = {suffix: FORMATS[suffix], **FORMATS}
        if path := self.chooser.to_save("Export animation", name, kinds, confirm=False):
            self.path.setText(path)
            self._path_edited()


class ClipPreview(QLabel):
    """Shows a frame as the export will paint it."""

    described = Signal(str)
    """How many frames the clip has, and which steps."""

    def __init__(self) -> None:
        super().__init__("Preparing the preview…", alignment=Qt.AlignmentFlag.AlignCenter)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAccessibleName("Preview of the clip")
        self.setFixedSize(_SIZE + QSize(2, 2))
        self.worker = Worker(self, "preview")
        self._script: Script | None = None
        """Only the worker touches it."""

    def show_clip(self, source: ClipInput, clip: Clip) -> None:
        """Work out a frame in the background, and then show it."""
        if len(source.runs) == 1:  # a few runs draw its plot well enough, and no figure is stated yet
            source = replace(source, evacuation_runs=min(source.evacuation_runs, _PREVIEW_RUNS))

        def work(job: Job) -> tuple[Script, Clip, FrameContent]:
            last = self._script  # it still serves after a change of size, length or pace
            if not last or (last.source, last.layout) != (source, clip.layout):
                last = self._script = write_script(source, clip.layout, job.stop)
            timed, values = last.timed(clip, job.stop), len(source.scenarios)
            # A tour is shown when it has some points: early in the turn of a middle value.
            frame = int((values // 2 + 0.2) / values * timed.frames) if source.tour else 0
            return last, timed, last.content(timed, frame, job.stop)

        self.setEnabled(False)  # greyed while it is out of date
        self.worker.submit(work, lambda made: self._paint(*made))

    def _paint(self, script: Script, clip: Clip, content: FrameContent) -> None:
        ratio, keep_shape = self.devicePixelRatioF(), Qt.AspectRatioMode.KeepAspectRatio
        size = QSize(clip.width, clip.height).scaled(_SIZE * ratio, keep_shape).expandedTo(QSize(1, 1))
        # Small type keeps its proportions only if it is laid out larger.
        larger = replace(clip, width=2 * size.width(), height=2 * size.height())
        image = FramePainter(larger, script.settings, content, script.plans).paint(content)
        pixmap = QPixmap.fromImage(image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation))
        pixmap.setDevicePixelRatio(ratio)
        self.setPixmap(pixmap)
        self.setEnabled(True)
        self.described.emit(_description(script, clip))


def _description(script: Script, clip: Clip) -> str:
    """A line on the clip's length and the part of the run that it covers."""
    frames = f"{clip.frames:,} frames"
    if script.source.tour:
        return f"{frames}, {clip.seconds / len(script.source.scenarios):.2g} s for each value."
    needed = script.seconds_to_end(clip)
    if 0 < needed <= clip.seconds:
        return f"{frames} in {clip.seconds:,g} seconds, to the end of the run."
    last = math.ceil(round(clip.steps_at(clip.frames - 1), 6))
    text = f"{frames}, from step {clip.first_step:,} to {last:,}."
    if needed:
        faster = math.ceil(10 * needed / clip.seconds) / 10
        text += f" To reach the end it needs {needed:,} seconds, or {faster:,g} times the pace."
    return text
