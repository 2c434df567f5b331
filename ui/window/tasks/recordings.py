"""Real people in the window: loading a recording, playing it, and matching a scenario to it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from corridor.errors import InputError
from corridor.files.trajectories.scale import ScaleNeeded
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.measure.recordings.matching import matching_scenario
from corridor.measure.recordings.measuring import default_area
from corridor.measure.recordings.recording import load_recording
from corridor.measure.recordings.replay import Replay
from corridor.measure.recordings.straight import NotStraight
from corridor.scenario import Scenario
from corridor.scenario.wording import one_line
from ui.export.film.inputs import RecordedRun
from ui.window.background.worker import Job, Worker
from ui.window.dialogs.scale import ScaleDialog
from ui.window.floor.measuring_area import MeasuringAreaEditor
from ui.window.floor.view import FloorView
from ui.window.panels.recording_bar import RecordingBar
from ui.window.state.measuring import Measuring
from ui.window.state.notices import Notice
from ui.window.tasks.files import Files

_HINT = "Drag the measuring area or its edges. Its points join the diagram as the recording plays."


def _match(shown: RecordedRun) -> Scenario | NotStraight:
    try:
        return matching_scenario(shown.recording)
    except NotStraight as reason:
        return reason


class Recordings(QObject):
    def __init__(self, files: Files, floor: FloorView) -> None:
        super().__init__(workspace := files.workspace)
        self.files, self.workspace, self.notices = files, workspace, workspace.notices
        self.question: ScaleDialog | None = None
        self.measuring = Measuring(workspace)
        self._has_matched = False
        self.measuring.changed.connect(floor.update)
        floor.editors.insert(0, MeasuringAreaEditor(self.measuring))
        self.loader, self.matcher = Worker(self, "recording"), Worker(self, "match")
        self.loader.refused.connect(self._not_loaded)
        self.matcher.refused.connect(self.notices.complain)
        self.bar = RecordingBar(workspace, self.measuring)
        self.bar.cancel.clicked.connect(self.cancel)
        self.bar.beside.clicked.connect(self.toggle_model)
        workspace.runs.replaced.connect(self._runs_replaced)

    @property
    def shown(self) -> RecordedRun | None:
        return self.measuring.shown

    def open(self, path: str) -> None:
        """Load a file of trajectories, and play it."""
        self._load(TrajectoryFile(Path(path).absolute()))

    def cancel(self) -> None:
        self.loader.cancel()
        self.bar.show_loading("")

    def toggle_model(self) -> None:
        """A scenario is matched once, so that changes to it outlast hiding the model."""
        is_alone = self.workspace.runs.recording_alone
        if (shown := self.shown) and is_alone and not self._has_matched:
            self.matcher.submit(lambda _: _match(shown), partial(self._matched, shown))
        else:
            self._play(alone=not is_alone)

    def _load(self, file: TrajectoryFile) -> None:
        def work(job: Job) -> RecordedRun | ScaleNeeded:
            try:
                recording = load_recording(
                    file, job.stop, lambda percent, _: job.tell(self.bar.progress.setValue, percent)
                )
            except ScaleNeeded as needed:
                return needed
            return RecordedRun(recording, default_area(recording))

        self.notices.post("error", None)
        self.bar.show_loading(one_line(file.path.name))
        self.loader.submit(work, partial(self._loaded, file))

    def _not_loaded(self, error: InputError) -> None:
        self.bar.show_loading("")
        self.notices.complain(error)

    def _loaded(self, file: TrajectoryFile, result: RecordedRun | ScaleNeeded) -> None:
        self.bar.show_loading("")
        if isinstance(result, ScaleNeeded):
            suggested = replace(file, frame_rate=result.frame_rate, length_unit=result.length_unit)
            return self._ask_scale(result.message.for_window, suggested)
        two_ways = len(result.recording.plan.directions) > 1
        self.workspace.view.choose(speed_axis=True, colouring="direction" if two_ways else "speed")
        self._has_matched = False
        self._begin(result, alone=True)

    def _begin(self, shown: RecordedRun, alone: bool) -> None:
        self.measuring.begin(shown)
        self._play(alone)
        self._tell_of(shown)

    def _tell_of(self, shown: RecordedRun) -> None:
        messages, file = shown.recording.messages, shown.recording.file
        text = " ".join(message.for_window for message in messages) or _HINT
        ask_again = partial(self._ask_scale, f"{file.path.name} was read with these.", file)
        buttons = (("Frame rate and unit…", ask_again),) if file.frame_rate or file.length_unit else ()
        self.notices.post("recording", Notice(text, warning=bool(messages), buttons=buttons))

    def _ask_scale(self, question: str, suggested: TrajectoryFile) -> None:
        self.question = ScaleDialog(self.files.chooser.window, question, suggested)
        self.question.chosen.connect(self._load)
        self.question.show()

    def _play(self, alone: bool) -> None:
        """From the start, in real time."""
        if self.shown:
            runs, clock = self.workspace.runs, self.workspace.clock
            runs.show_recording(Replay(self.shown.recording), alone)
            clock.set_rate(1 / runs.plans[-1].step_duration)
            clock.play()

    def _matched(self, shown: RecordedRun, result: Scenario | NotStraight) -> None:
        if isinstance(result, NotStraight):
            self._play_present_scenario(shown, result.message.cause)
        elif self.files.begin(result):  # a document of its own, so that Save leaves the open file alone
            self.files.retire_pinned()  # the recording takes its place
            self._has_matched = True
            self._begin(shown, alone=False)

    def _play_present_scenario(self, shown: RecordedRun, why: str) -> None:
        recording, scenario = shown.recording, self.workspace.scenario
        _, top, _, bottom = recording.placement.area_to_cells(shown.area)
        needed = (bottom - top) * recording.plan.cell_size
        if scenario.width * scenario.cell_size < needed - 0.005:
            return self.notices.complain(
                f"{why} To play the present scenario beside it, make that at least {needed:.2f} m wide."
            )
        self.notices.post("error", None)
        self._play(alone=False)
        self.notices.post("recording", Notice(f"{why} So the model is the present scenario."))

    def _runs_replaced(self) -> None:
        self.matcher.cancel()  # its scenario would replace a change, or belong to another recording
        if not self.workspace.runs.recording:
            self.notices.post("recording", None)
