"""The frames of a clip. The run is replayed from its seed, so the one on screen is not touched."""

from dataclasses import dataclass, field, replace

from PySide6.QtCore import QRectF, QSizeF

from corridor.errors import Stop, never
from corridor.frame import plan_of
from corridor.measure.moment import Detail, Moment
from corridor.measure.timeline import Timeline
from corridor.scenario import Scenario
from corridor.scenario.wording import one_line, settings_text
from ui.export.clip import Clip
from ui.export.pictures import new_image, painting
from ui.views.chart import Chart
from ui.views.chart_view import ChartView
from ui.views.floor.arrangement import natural_size
from ui.views.floor.picture import Crowd, FloorPicture
from ui.views.plots.catalogue import PLOTS
from ui.views.plots.diagram import Diagram
from ui.views.plots.inputs import PlotInput
from ui.views.settings import ViewSettings
from ui.views.style import Style
from ui.views.text import RIGHT, write


@dataclass(frozen=True)
class Subject:
    """A run, and the way it is being looked at."""

    scenario: Scenario
    settings: ViewSettings = field(default_factory=ViewSettings)
    diagram: Diagram | None = None


def frame_content(
    timeline: Timeline, subject: Subject, layout: str, step: int, stop: Stop = never
) -> tuple[Moment, Chart | None]:
    """What there is to draw at a step. It needs no Qt, so any thread may do it."""
    plot, settings = PLOTS.get(layout), subject.settings
    watch = plot.watch_for(subject.scenario, settings.lane) if plot else None
    moment = timeline.at(step, Detail(watch, settings.trail_steps(timeline.plan)), stop)
    diagram = subject.diagram and replace(subject.diagram, deviation=False)
    chart = plot.build([PlotInput(moment, settings, diagram)]) if plot else None
    assert chart is None or isinstance(chart, Chart)
    return moment, chart


class Film:
    """Paints frames at the clip's size, redrawing only what a frame changes."""

    def __init__(self, subject: Subject, clip: Clip) -> None:
        s, alone = subject.scenario, clip.layout == "corridor"
        self.subject, self.clip = subject, clip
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
        most = QSizeF(room.width(), room.height() * (1 if alone else 0.48))
        height = natural_size([plan_of(s)], most, self.style, subject.settings.camera.zoom).height()
        top = room.top() + ((room.height() - height) / 2 if alone else 0)
        self.corridor_box = QRectF(QRectF(room.left(), top, room.width(), height).toRect())
        self._plot = QRectF(room.adjusted(0, height + 6 * k, 0, 0).toRect())

    def _write_caption(self, room: QRectF) -> QRectF:
        """Returns the room that is left."""
        k, title = self.style.scale, one_line(self.subject.scenario.title)
        text = settings_text(self.subject.scenario, self.subject.settings.si_units)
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

    def draw_corridor(self, moment: Moment, phase: float) -> None:
        snapshot = moment.frame
        picture = FloorPicture(
            self.corridor_box, Crowd(snapshot, phase, moment.trail), self.subject.settings, self.style
        )
        with painting(self.image) as painter:
            painter.setClipRect(self.corridor_box)
            if picture.surroundings_key == self._backdrop:
                picture.draw_floor(painter)
            else:
                self._backdrop = picture.surroundings_key
                picture.paint(painter)
            painter.setClipping(False)
            if self.clip.caption:
                seconds = max(snapshot.step - 1 + phase, 0) * snapshot.plan.step_duration
                clock = f"step {snapshot.step:,}" + (
                    f" · {seconds:,.1f} s" if self.subject.settings.si_units else ""
                )
                painter.fillRect(self._clock.toAlignedRect().adjusted(0, 0, 2, 2), self.style.colour("paper"))
                write(painter, self.style, self._clock, clock, RIGHT, bold=True)

    def close(self) -> None:
        self._chart_view.close()
