"""One frame of a clip, as the export dialog shows it."""

import math
from dataclasses import replace

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QFrame, QLabel

from ui.export.clip import Clip
from ui.export.film.content import FrameContent
from ui.export.film.inputs import ClipInput
from ui.export.film.painter import FramePainter
from ui.export.film.scripts import Script, write_script
from ui.window.background.worker import Job, Worker

_SIZE = QSize(608, 342)
_PREVIEW_RUNS = 20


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
