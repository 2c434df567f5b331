"""One frame of a clip, as the export dialog shows it."""

import math
from contextlib import closing
from dataclasses import replace

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QFrame, QLabel

from corridor.errors import Stop
from ui.export.clip import Clip
from ui.export.film.content import FrameContent
from ui.export.film.inputs import ClipInput, with_usual_pace
from ui.export.film.painter import FramePainter
from ui.export.film.scripts import Script, write_script
from ui.window.background.worker import Worker

_SIZE = QSize(608, 342)
_INTO_TOUR = 0.6  # its first frame has no point yet


class ClipPreview(QLabel):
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

    def show_clip(self, source: ClipInput, clip: Clip, fit_pace: bool) -> None:
        def work(stop: Stop) -> tuple[Script, Clip, FrameContent]:
            script = self._script_for(source, clip.layout, stop)
            paced = with_usual_pace(source, clip, stop) if fit_pace else clip
            return (
                script,
                paced,
                script.content(paced, int(_INTO_TOUR * clip.frames) if source.tour else 0, stop),
            )

        self.setEnabled(False)  # greyed while it is out of date
        self.worker.submit(lambda job: work(job.stop), lambda made: self._paint(*made))

    def _script_for(self, source: ClipInput, layout: str, stop: Stop) -> Script:
        """A change of size, length or pace needs none of the long work again."""
        last = self._script
        if (
            not last
            or last.layout != layout
            or replace(last.source, diagram=None) != replace(source, diagram=None)
        ):
            last = self._script = write_script(source, layout, stop)
        return last

    def _paint(self, script: Script, clip: Clip, content: FrameContent) -> None:
        ratio, keep_shape = self.devicePixelRatioF(), Qt.AspectRatioMode.KeepAspectRatio
        size = QSize(clip.width, clip.height).scaled(_SIZE * ratio, keep_shape).expandedTo(QSize(1, 1))
        # Small type keeps its proportions only if it is laid out larger.
        larger = replace(clip, width=3 * size.width(), height=3 * size.height())
        with closing(FramePainter(larger, script.settings, content, script.plans)) as painter:
            image = painter.paint(content).scaled(size, mode=Qt.TransformationMode.SmoothTransformation)
        pixmap = QPixmap.fromImage(image)
        pixmap.setDevicePixelRatio(ratio)
        self.setPixmap(pixmap)
        self.setEnabled(True)
        self.described.emit(_description(script.source, clip))


def _description(source: ClipInput, clip: Clip) -> str:
    if source.tour:
        return f"{clip.frames:,} frames, {clip.seconds / len(source.scenarios):.2g} s for each value."
    last = math.ceil(round(clip.steps_at(clip.frames - 1), 6))
    seconds = (
        f", which is at {last * source.runs[0].step_duration:,.1f} s" if source.settings.si_units else ""
    )
    return f"{clip.frames:,} frames, from step {clip.first_step:,} to {last:,}{seconds}."
