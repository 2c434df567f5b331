"""The tabs beside the diagram. Only the one in sight is computed."""

import math

from PySide6.QtCore import QRectF, QSignalBlocker
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from corridor.measure.story import CELLS, Story
from ui.export.pictures import Drawing, chart_drawing
from ui.views.chart import Chart
from ui.views.chart_view import ChartView
from ui.views.corridor_view import CorridorView
from ui.views.plots.catalogue import LIVE_VIEWS, LiveView
from ui.views.plots.inputs import Focus
from ui.views.story_picture import paint_story
from ui.window.evacuation_tab import EvacuationTab
from ui.window.player import Player
from ui.window.session import Session
from ui.window.state.analysis import Analysis
from ui.window.widgets.controls import NumberBox, button, plain_label

SLOW_MOTION = 0.1
_TABS = {**{key: view.title for key, view in LIVE_VIEWS.items()}, "evacuation": "Evacuation"}


class StoryView(QWidget):
    def __init__(self, session: Session, player: Player) -> None:
        super().__init__(accessibleName="One step in slow motion")
        self.session, self.player = session, player
        self.story: Story | None = None

    def paintEvent(self, _: QPaintEvent) -> None:
        if self.story:
            with QPainter(self) as painter:
                paint_story(
                    painter, QRectF(self.rect()), self.story, self.session.options.style, self.player.phase
                )


class LivePane(QWidget):
    def __init__(self, session: Session, player: Player, analysis: Analysis, corridor: CorridorView) -> None:
        super().__init__()
        self.session, self.player, self.analysis, self.corridor = session, player, analysis, corridor
        self.key, self._turn_wanted = "", False
        self._usual_rate: float | None = None
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName("Live views")
        for title in _TABS.values():
            self.tabs.addTab(title)
        self.chart = ChartView(session.options.style)
        self.chart.setAccessibleName("Live view")
        self.story = StoryView(session, player)
        self.evacuation = EvacuationTab(session)
        self.pages = QStackedWidget()
        for page in (self.chart, self.story, self.evacuation):
            self.pages.addWidget(page)
        self.caption = plain_label(wrap=True, muted=True)
        self.lane = NumberBox("The lane to show. Clicking the corridor also chooses it.", 0, 0)
        self.lane.setPrefix("Lane ")
        self.next_turn = button("Next turn", "Pause, and play one turn.", self._next_turn)
        self.footer = QWidget()
        row = QHBoxLayout(self.footer)
        row.setContentsMargins(6, 2, 6, 2)
        row.addWidget(self.caption, 1)
        row.addWidget(self.next_turn)
        row.addWidget(self.lane)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 3, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.tabs)
        column.addWidget(self.pages, 1)
        column.addWidget(self.footer)

        self.tabs.currentChanged.connect(lambda index: session.choose(tab=list(_TABS)[index]))
        self.lane.valueChanged.connect(lambda lane: session.choose(lane=round(lane)))
        session.scenario_changed.connect(self._arrange)
        session.options_changed.connect(self._options_changed)
        analysis.points_changed.connect(self._points_changed)
        player.arrived.connect(self._show_detail)
        player.moved.connect(self.story.update)
        player.watched = self._watched
        self._arrange()

    def drawing(self) -> Drawing:
        """The view in sight, for a picture."""
        story, phase = self.story.story, self.player.phase
        if self.key == "step" and story:
            return lambda painter, box, style, _: paint_story(painter, box, story, style, phase)
        return chart_drawing((self.evacuation.view if self.key == "evacuation" else self.chart).chart)

    def _key(self) -> str:
        """The chosen tab, or the first if that one does not suit the scenario."""
        return self.session.options.tab if self._suits(self.session.options.tab) else next(iter(_TABS))

    def _suits(self, key: str) -> bool:
        s = self.session.scenario
        return LIVE_VIEWS[key].applies(s) if key in LIVE_VIEWS else key == "evacuation" and s.ends == "open"

    def _watched(self) -> tuple[LiveView | None, Focus]:
        options, key, first = self.session.options, self._key(), 0
        if key == "step" and self.player.current and (picture := self.corridor.picture()):
            # The piece of lane begins where the corridor's picture does.
            first = min(math.ceil(picture.view.visible[0] - 1e-6), picture.scenario.length - CELLS)
        points = self.analysis.points if key == "gaps" else ()
        view = LIVE_VIEWS.get(key) if self.isVisible() and self.width() else None
        return view, Focus(options.si_units, options.lane, max(first, 0), options.line, points)

    def _arrange(self) -> None:
        key, s = self._key(), self.session.scenario
        view = LIVE_VIEWS.get(key)
        with QSignalBlocker(self.tabs), QSignalBlocker(self.lane):
            for index, name in enumerate(_TABS):
                if self.tabs.isTabVisible(index) != self._suits(name):
                    self.tabs.setTabVisible(index, self._suits(name))
            self.tabs.setCurrentIndex(list(_TABS).index(key))
            self.lane.setMaximum(s.width - 1)
            self.lane.setValue(self.session.options.lane)
        self.lane.setVisible(bool(view and view.one_lane and s.width > 1))
        if key == self.key:
            return
        self.pages.setCurrentWidget({"step": self.story, "evacuation": self.evacuation}.get(key, self.chart))
        self.caption.setText(view.caption if view else "")
        self.footer.setVisible(bool(view))
        self.next_turn.setVisible(key == "step")
        self.key = key
        if key == "step" and self.player.rate > SLOW_MOTION:
            self._usual_rate = self.player.rate
            self.player.set_rate(SLOW_MOTION)
        elif self._usual_rate:
            if self.player.rate == SLOW_MOTION:
                self.player.set_rate(self._usual_rate)
            self._usual_rate = None

    def _options_changed(self, names: set[str]) -> None:
        if names & {"dark", "presenting"}:
            self.chart.set_style(self.session.options.style)
            self.story.update()
        if names & {"tab", "lane", "line", "si_units"}:
            self._arrange()
            self.player.refresh()

    def _points_changed(self) -> None:
        if self.key == "gaps" and not self.player.playing and not self.player.worker.busy:
            self.player.refresh()

    def _show_detail(self) -> None:
        frame = self.player.frame
        if frame and frame.view is LIVE_VIEWS.get(self.key):
            if isinstance(frame.detail, Chart):
                self.chart.show_chart(frame.detail)
            elif frame.detail:
                self.story.story = frame.detail
                if self._turn_wanted:
                    self._turn_wanted = False
                    self._next_turn()

    def _next_turn(self) -> None:
        story, position = self.story.story, self.player.position
        turns = max(len(story.stages) - 1, 1) if story else 1
        if position == math.floor(position):  # the next step's turns are not known yet
            self._turn_wanted = True
            self.player.pause_at(position + 1e-4)
        else:
            turn = math.floor(self.player.phase * turns + 1e-6) + 1
            self.player.glide_to(math.floor(position) + min(turn / turns, 1), 2 / turns)
