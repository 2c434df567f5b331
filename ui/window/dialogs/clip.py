"""Exporting a clip of what is on screen, with a preview. The window stays usable meanwhile."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QLabel, QLineEdit

from corridor.errors import InputError
from ui.export.clip import VIDEOS, check_clip_target, checked, frame_files, frame_name
from ui.export.film.inputs import ClipInput
from ui.window.background.export_process import ExportProgress
from ui.window.background.throttle import Throttle
from ui.window.dialogs.chooser import Chooser
from ui.window.dialogs.clip_form import FORMATS, ClipForm
from ui.window.dialogs.clip_preview import ClipPreview
from ui.window.widgets.controls import button, plain_label
from ui.window.widgets.layouts import hbox, vbox


class ExportDialog(QDialog):
    """Puts the form, the preview and the file's name together, and starts the export."""

    finished_unseen = Signal(str, bool)
    """An export has ended while the dialog was closed: what to tell the user, and whether it went wrong."""

    def __init__(self, chooser: Chooser, on_screen: Callable[[], ClipInput]) -> None:
        super().__init__(chooser.window)
        self.setWindowTitle("Export animation")
        self.chooser = chooser
        self.form, self.preview = ClipForm(self, on_screen), ClipPreview()
        self.path = QLineEdit(chooser.suggest("corridor.mp4"), accessibleName="File")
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
