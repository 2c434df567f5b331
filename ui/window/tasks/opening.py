"""The window's one way in for every kind of file: drops, Open… and `corridor FILE`."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from corridor.errors import InputError
from corridor.files.kinds import PLAN_SUFFIXES, Kind, files_of, kind_of
from corridor.files.record import MEDIA
from corridor.presets import load_preset
from corridor.scenario import Scenario
from ui.window.floor.tools import Tools
from ui.window.tasks.measured_data import MeasuredData
from ui.window.tasks.presets import Presets
from ui.window.tasks.recordings import Recordings

if TYPE_CHECKING:
    from ui.window.dialogs.plan import PlanDialog

_CROWD = "measured-crowd"
_TRACE = "Draw the walls over the picture. Then add doors, an exit and people."
_EDIT = "This is your plan as walls and doors. Choose People and click a room to give it a head count."


class FileOpener:
    """Hands each file to the task that opens its kind. A floor plan goes through its dialog first."""

    def __init__(self, presets: Presets, data: MeasuredData, recordings: Recordings, tools: Tools) -> None:
        self.presets, self.files, self.tools = presets, presets.files, tools
        self.data, self.recordings = data, recordings
        self.plan_dialog: PlanDialog | None = None
        data.is_recording.connect(recordings.open)
        recordings.is_table.connect(lambda path: data.open([path]))

    def ask(self) -> None:
        """Ask which files to open. The readers are loaded on use, for a quick launch."""
        from corridor.files.tables.reading import SUFFIXES as TABLES
        from corridor.files.trajectories.reading import SUFFIXES as TRAJECTORIES

        kinds = {
            "All that Corridor opens": (".toml", *MEDIA, *PLAN_SUFFIXES, *TABLES, *TRAJECTORIES),
            "Scenarios, and exports that hold one": (".toml", *MEDIA),
            "Floor plans": PLAN_SUFFIXES,
            "Measured tables and trajectories": (*TABLES, *TRAJECTORIES),
        }
        filters = ";;".join(f"{name} (*{' *'.join(dict.fromkeys(ends))})" for name, ends in kinds.items())
        self.open(self.files.chooser.to_open("Open", filters))

    def open(self, paths: Sequence[str]) -> None:
        """Open all the tables, and the first file of each other kind."""
        found: dict[Kind, list[str]] = defaultdict(list)
        for given in paths:
            try:
                for path in files_of(Path(given)):
                    found[kind_of(path)].append(str(path))
            except InputError as error:
                self.files.notices.complain(error)
        if scenarios := found[Kind.SCENARIO]:
            self.files.open(scenarios[0])
        elif plans := found[Kind.PLAN]:
            self._open_plan(plans[0])
        if recordings := found[Kind.RECORDING]:
            self.data.clear()  # or it would be unclear what Calibrate fits
            self.recordings.open(recordings[0])
            if len(recordings) > 1:
                self.files.notices.complain(
                    f"Opened only {Path(recordings[0]).name}: one recording plays at a time. "
                    "If each file is one person, open their folder."
                )
        if tables := found[Kind.TABLE] + found[Kind.FOLDER] + found[Kind.UNKNOWN]:
            self.data.open(tables)

    def _open_plan(self, path: str) -> None:
        from ui.window.dialogs.plan import PlanDialog  # loaded on use, for a quick launch

        if self.plan_dialog:
            self.plan_dialog.reject()
        window, style = self.files.chooser.window, self.files.workspace.view.style
        self.plan_dialog = dialog = PlanDialog(window, path, load_preset(_CROWD), style)
        dialog.worker.refused.connect(self.files.notices.complain)
        dialog.chosen.connect(self._begin_plan)
        dialog.finished.connect(lambda: setattr(self, "plan_dialog", None))
        dialog.show()

    def _begin_plan(self, scenario: Scenario) -> None:
        if self.files.begin(scenario, unsaved=True) and self.plan_dialog:
            self.plan_dialog.accept()
            self.presets.present(_CROWD)  # in real units and at the pace of that preset
            is_picture = scenario.drawing and scenario.drawing.picture
            self.presets.hint(_TRACE if is_picture else _EDIT)
            if is_picture:
                self.tools.choose("wall")
