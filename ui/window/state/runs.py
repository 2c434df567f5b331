"""The runs on screen: the document's, and beside it the pinned one or a recording. They step on a worker."""

import time
from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Signal

from corridor.frame import FloorPlan
from corridor.measure.moment import Detail, Moment, Source
from corridor.measure.player import Player, Track
from corridor.scenario import Scenario
from ui.views.floor import raster
from ui.window.background.compile_ahead import wait_for_first_step
from ui.window.background.worker import Job, Worker
from ui.window.state.document import Document


class Runs(QObject):
    """Drives a `Player` on a worker, and keeps its latest moments. Positions are steps of the last run."""

    replaced = Signal()
    """There are other runs, which have no moments yet."""
    arrived = Signal()
    """There are new moments."""
    previewed = Signal()
    """There are moments to show standing still, while the kernels that draw and move them are compiled."""

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self.document = document
        self.worker = Worker(self, "runs")
        self.toured: Scenario | None = None
        """The value that a tour shows in place of the document's scenario."""
        self.recording: Source | None = None
        self.recording_alone = False
        self.moments: Sequence[Moment] = ()
        """The latest to arrive, which may be left over from earlier settings."""
        self.is_current = False
        """Whether the moments are those of the present runs."""
        self.seconds_taken = 0.0
        """The work that the latest moments took."""
        self.detail_for: Callable[[FloorPlan, Scenario | None], Detail] = lambda *_: Detail()
        self._player = Player([Track(document.scenario)], lead=-1)
        document.changed.connect(self._replace_runs)

    @property
    def scenario(self) -> Scenario:
        """The scenario that plays last: a tour's present value, or else the document's."""
        return self.toured or self.document.scenario

    @property
    def plans(self) -> list[FloorPlan]:
        return self._player.plans

    @property
    def scenarios(self) -> list[Scenario]:
        return [track.scenario for track in self._player.tracks if track.scenario]

    @property
    def current(self) -> Moment | None:
        """The last run's moment, unless it is left over from earlier settings."""
        return self.moments[-1] if self.is_current else None

    @property
    def end(self) -> float | None:
        """The position at which the last of the runs ended, once all have."""
        position_of = self._player.position_of
        ends = [position_of(each.ended, each.frame.plan) for each in self.moments if each.ended is not None]
        return max(ends) if self.is_current and len(ends) == len(self.moments) else None

    @property
    def furthest(self) -> int:
        """The last position that any of the runs has been to."""
        return round(max(self._player.position_of(each.furthest, each.frame.plan) for each in self.moments))

    def progress(self) -> int | None:
        """The step that the last run has reached on its way to a far one."""
        return self._player.lead.step_reached

    def show_toured(self, scenario: Scenario | None) -> None:
        """Play a tour's value in place of the document's scenario, until None or the next edit."""
        if scenario != self.toured:
            self._replace_runs(scenario)

    def show_recording(self, recording: Source | None, alone: bool = True) -> None:
        """Play a recording alone, or beside the document's run in place of the pinned one. None closes it."""
        if recording or self.recording:
            self.recording, self.recording_alone = recording, alone and recording is not None
            self._replace_runs(self.toured)

    def phase(self, moment: Moment, position: float) -> float:
        """How far the people of a moment are through their move."""
        return self._player.playhead(moment, position).phase if self.is_current else 1.0

    def cover(self, position: float) -> bool:
        """Whether the moments at hand are those of this position."""
        steps = [moment.frame.step for moment in self.moments]
        return self.is_current and steps == self._player.steps_at(position)

    def request(self, position: float) -> None:
        """Have the worker fetch the moments of this position."""
        player = self._player
        details = [self.detail_for(track.plan, track.scenario) for track in player.tracks]

        def work(job: Job) -> tuple[Sequence[Moment], float]:
            began = time.perf_counter()
            moments = player.moments_at(position, details, job.stop)
            seconds = time.perf_counter() - began
            if not raster.is_compiled():
                job.send(self._preview, moments)
                raster.warm_up()
            wait_for_first_step()
            return moments, seconds

        self.worker.submit(work, self._arrive)

    def _preview(self, moments: Sequence[Moment]) -> None:
        self.moments = moments
        self.previewed.emit()

    def _arrive(self, result: tuple[Sequence[Moment], float]) -> None:
        self.moments, self.seconds_taken = result
        self.is_current = True
        self.arrived.emit()

    def _replace_runs(self, toured: Scenario | None = None) -> None:
        """Play what is to be on screen. A scenario that stays keeps the steps it has simulated."""
        self.toured = toured
        kept: dict[object, Track] = {track.scenario: track for track in self._player.tracks}
        beside = self.recording or self.document.pinned
        own = None if self.recording_alone else self.scenario
        tracks = [kept.pop(run) if run in kept else Track(run) for run in (own, beside) if run]
        self._player = Player(tracks[::-1], lead=-1)
        self.is_current = False
        self.worker.cancel()
        self.replaced.emit()
