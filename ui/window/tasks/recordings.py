"""Real people in the window: loading a recording, playing it, and matching a scenario to it."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from corridor.errors import InputError
from corridor.files.trajectories.reading import first_rows
from corridor.files.trajectories.scale import ScaleNeeded
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.measure.recordings.matching import matching_scenario
from corridor.measure.recordings.recorded_run import RecordedRun, recorded_run
from corridor.measure.recordings.recording import Replay, load_recording
from corridor.measure.recordings.straight import NotStraight
from corridor.scenario import Scenario
from corridor.scenario.wording import one_line
from ui.views.style import Style
from ui.window.background.worker import Job, Worker
from ui.window.floor.editor import MeasuringAreaEditor
from ui.window.floor.view import FloorView
from ui.window.panels.bars import RecordingBar
from ui.window.state.measuring import Attempt, Measuring
from ui.window.state.notices import Notice
from ui.window.tasks.files import Files

if TYPE_CHECKING:  # loaded on use, for a quick launch
    from ui.window.dialogs.recording_preview import RecordingPreview

_HINT = "Drag the measuring area or its edges. Its points join the diagram as the recording plays."


class Recordings(QObject):
    """Opens a recording, and plays it alone or beside the model."""

    is_table = Signal(str)
    """The user says that the file with this path is no recording."""

    def __init__(self, files: Files, floor: FloorView) -> None:
        super().__init__(workspace := files.workspace)
        self.files, self.workspace, self.notices = files, workspace, workspace.notices
        self.preview: RecordingPreview | None = None
        self.measuring = Measuring(workspace)
        self._has_matched = False
        self.measuring.changed.connect(floor.update)
        floor.editors.insert(0, MeasuringAreaEditor(self.measuring))
        self.loader, self.matcher = Worker(self, "recording"), Worker(self, "match")
        self.loader.refused.connect(self.cancel)
        self.loader.refused.connect(self.notices.complain)
        self.matcher.refused.connect(self._not_matched)
        self.bar = RecordingBar(workspace, self.measuring)
        self.bar.cancel.clicked.connect(self.cancel)
        self.bar.beside.clicked.connect(self.toggle_model)
        workspace.runs.replaced.connect(self._runs_replaced)

    @property
    def shown(self) -> RecordedRun | None:
        return self.measuring.shown

    def open(self, path: str) -> None:
        """Load a file of trajectories or a folder of people, and play it. Any doubt opens the preview."""
        file = TrajectoryFile(Path(path).expanduser().absolute())

        def work(job: Job) -> Attempt:
            sample = first_rows(file.path)
            try:
                recording = load_recording(file, job.stop, partial(job.send, self.bar.show_progress))
            except InputError as error:
                if not (sample or isinstance(error, ScaleNeeded)):
                    raise  # the preview has no choice that could mend it
                return file, sample, error
            return file, sample, recorded_run(recording)

        self.notices.post("error", None)
        self.bar.show_loading(one_line(file.path.name))
        self.loader.submit(work, self._loaded)

    def cancel(self) -> None:
        self.loader.cancel()
        self.bar.show_loading("")

    def toggle_model(self) -> None:
        """Show or hide the model. It is matched only once, so that the user's changes to it are kept."""
        is_alone = self.workspace.runs.recording_alone
        if (shown := self.shown) and is_alone and not self._has_matched:
            self.matcher.submit(lambda _: matching_scenario(shown.recording), partial(self._matched, shown))
        else:
            self._play(alone=not is_alone)

    def _loaded(self, attempt: Attempt) -> None:
        self.bar.show_loading("")
        _, _, outcome = attempt
        if isinstance(outcome, InputError) or outcome.recording.doubts:
            self._ask(attempt)
        else:
            self._show(outcome)

    def _ask(self, attempt: Attempt) -> None:
        from ui.window.dialogs.recording_preview import RecordingPreview

        style = Style(self.workspace.view.settings.dark)
        self.preview = preview = RecordingPreview(self.files.chooser.window, style, attempt)
        preview.accepted.connect(lambda: self._show(preview.run))
        preview.other_kind.connect(self.is_table)
        preview.open()

    def _show(self, run: RecordedRun) -> None:
        two_ways = len(run.recording.plan.directions) > 1
        self.workspace.view.choose(speed_axis=True, colouring="direction" if two_ways else "speed")
        self._begin(run, alone=True)

    def _begin(self, shown: RecordedRun, alone: bool) -> None:
        self._has_matched = not alone
        self.measuring.begin(shown)
        self._play(alone)
        text = " ".join(note.for_window for note in shown.notes) or _HINT
        buttons = (("Columns and scale…", self._ask_again),)
        self.notices.post("recording", Notice(text, warning=bool(shown.notes), buttons=buttons))

    def _ask_again(self) -> None:
        if shown := self.shown:
            file = shown.recording.file
            self.loader.submit(lambda _: (file, first_rows(file.path), shown), self._ask)

    def _play(self, alone: bool) -> None:
        """Play the recording from its start, in real time."""
        if self.shown:
            self.workspace.runs.show_recording(Replay(self.shown.recording), alone)
            self.workspace.clock.set_real_time()
            self.workspace.clock.play()

    def _matched(self, shown: RecordedRun, scenario: Scenario) -> None:
        if self.files.begin(scenario):  # a document of its own, so that Save leaves the open file alone
            self.files.retire_pinned()  # the recording takes its place
            self._begin(shown, alone=False)

    def _not_matched(self, error: InputError) -> None:
        """Put the present scenario beside a recording that has no match, if it is as wide as the area."""
        if not ((shown := self.shown) and isinstance(error, NotStraight)):
            return self.notices.complain(error)
        recording, scenario = shown.recording, self.workspace.scenario
        _, top, _, bottom = recording.placement.area_to_cells(shown.area)
        needed = (bottom - top) * recording.plan.cell_size
        if scenario.width * scenario.cell_size < needed - 0.005:
            advice = f"To play the present scenario beside it, make that at least {needed:.2f} m wide."
            return self.notices.complain(f"{error} {advice}")
        self.notices.post("error", None)
        self._play(alone=False)
        self.notices.post("recording", Notice(f"{error} So the model is the present scenario."))

    def _runs_replaced(self) -> None:
        self.matcher.cancel()  # its scenario would replace a change, or belong to another recording
        if not self.workspace.runs.recording:
            self.notices.post("recording", None)
