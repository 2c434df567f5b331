"""The frames of a clip. The run is replayed from its seed, so the one on screen is not touched."""

from dataclasses import dataclass, field, replace

from PySide6.QtCore import QRectF

from corridor.errors import Stop, never
from corridor.frame import Frame
from corridor.measure.observables import lane_watch
from corridor.measure.timeline import Timeline
from corridor.scenario import Scenario
from corridor.scenario.wording import one_line, settings_text
from ui.export.clip import Clip
from ui.export.pictures import new_image, painting
from ui.views.chart import Chart
from ui.views.chart_view import ChartView
from ui.views.corridor_picture import CorridorPicture, Scene, natural_height
from ui.views.diagram import Diagram, diagram_chart
from ui.views.focus import Focus
from ui.views.lane_charts import space_time
from ui.views.style import Style
from ui.views.text import RIGHT, write


@dataclass(frozen=True)
class Subject:
    """A run, and the way it is being looked at."""

    scenario: Scenario
    scene: Scene = field(default_factory=Scene)
    diagram: Diagram | None = None


def shoot(
    timeline: Timeline, subject: Subject, layout: str, step: int, stop: Stop = never
) -> tuple[Frame, Chart | None]:
    """What there is to draw at a step. It needs no Qt, so any thread may do it."""
    lane, si_units = subject.scene.chosen_lane or 0, subject.scene.si_units
    timeline.seek(step, lane_watch(subject.scenario, lane) if layout == "space-time" else None, stop)
    snapshot = timeline.engine.frame()
    if layout == "space-time":
        chart = space_time(timeline, Focus(si_units, lane))
        return snapshot, replace(chart, keys=()) if subject.scene.colouring == "speed" else chart
    if layout == "diagram" and subject.diagram:
        diagram = replace(subject.diagram, deviation=False)
        return snapshot, diagram_chart(diagram, subject.scenario, si_units, snapshot, timeline.averages())
    return snapshot, None


class Film:
    """Paints frames at the clip's size, redrawing only what a frame changes."""

    def __init__(self, subject: Subject, clip: Clip) -> None:
        s, alone = subject.scenario, clip.layout == "corridor"
        self.subject, self.clip = subject, clip
        self.scene = (
            subject.scene if clip.layout == "space-time" else replace(subject.scene, chosen_lane=None)
        )
        k = min(clip.width / 1000, clip.height / (250 if alone else 560))
        self.style = Style(clip.dark, k)
        self.image = new_image(clip.width, clip.height)
        self.image.fill(self.style.colour("paper"))
        self._chart_view = ChartView(self.style, on_screen=False)
        self._backdrop: tuple = ()

        room = QRectF(self.image.rect()).adjusted(14 * k, 10 * k, -14 * k, -10 * k)
        self._clock = QRectF(room.right() - 210 * k, room.bottom() - 18 * k, 206 * k, 18 * k)
        if clip.caption:
            room = self._write_caption(room)
        height = natural_height(
            s, room.width(), room.height() * (1 if alone else 0.48), self.style, self.scene.camera.zoom
        )
        top = room.top() + ((room.height() - height) / 2 if alone else 0)
        self.corridor_box = QRectF(QRectF(room.left(), top, room.width(), height).toRect())
        self._plot = QRectF(room.adjusted(0, height + 6 * k, 0, 0).toRect())

    def _write_caption(self, room: QRectF) -> QRectF:
        """Returns the room that is left."""
        k, title = self.style.scale, one_line(self.subject.scenario.title)
        text = settings_text(self.subject.scenario, self.scene.si_units)
        line = QRectF(room.left() + 6 * k, self._clock.top(), room.width() - 220 * k, 18 * k)
        two_lines = self.style.text_width(text) > line.width()
        with painting(self.image) as painter:
            write(
                painter,
                self.style,
                line.adjusted(0, -16 * k * two_lines, 0, 0),
                text,
                role="muted",
                wrap=True,
            )
            heading = QRectF(line.left(), room.top(), room.width() - 12 * k, 26 * k)
            write(painter, self.style, heading, title, size=18, bold=True)
        return room.adjusted(0, 30 * k if title else 0, 0, -(22 + 16 * two_lines) * k)

    def draw_chart(self, chart: Chart) -> None:
        with painting(self.image) as painter:
            self._chart_view.paint_chart(painter, self._plot, chart)

    def draw_corridor(self, snapshot: Frame, phase: float) -> None:
        picture = CorridorPicture(self.corridor_box, snapshot, self.scene, self.style, phase)
        with painting(self.image) as painter:
            painter.setClipRect(self.corridor_box)
            if picture.backdrop == self._backdrop:
                picture.draw_people(painter)
            else:
                self._backdrop = picture.backdrop
                picture.paint(painter)
            painter.setClipping(False)
            if self.clip.caption:
                seconds = max(snapshot.step - 1 + phase, 0) * snapshot.scenario.step_duration
                clock = f"step {snapshot.step:,}" + (f" · {seconds:,.1f} s" if self.scene.si_units else "")
                painter.fillRect(self._clock.toAlignedRect().adjusted(0, 0, 2, 2), self.style.colour("paper"))
                write(painter, self.style, self._clock, clock, RIGHT, bold=True)

    def close(self) -> None:
        self._chart_view.close()
