"""The window's one way in for every kind of file: drops, Open… and `corridor FILE`."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from corridor.errors import InputError
from corridor.files.kinds import PLAN_SUFFIXES, Kind, files_of, kind_of
from corridor.files.record import MEDIA
from ui.window.tasks.files import Files
from ui.window.tasks.measured_data import MeasuredData
from ui.window.tasks.plans import Plans
from ui.window.tasks.recordings import Recordings


def _name_filters() -> str:
    """Return the choices of the file dialog. The readers are loaded on use, for a quick launch."""
    from corridor.files.tables.reading import SUFFIXES as TABLES
    from corridor.files.trajectories.reading import SUFFIXES as TRAJECTORIES

    suffixes = {
        "All that Corridor opens": (".toml", *MEDIA, *PLAN_SUFFIXES, *TABLES, *TRAJECTORIES),
        "Scenarios, and exports that hold one": (".toml", *MEDIA),
        "Floor plans": PLAN_SUFFIXES,
        "Measured tables and trajectories": (*TABLES, *TRAJECTORIES),
    }
    return ";;".join(f"{name} (*{' *'.join(dict.fromkeys(ends))})" for name, ends in suffixes.items())


class FileOpener:
    """Hands each file to the task that opens its kind."""

    def __init__(self, files: Files, data: MeasuredData, recordings: Recordings, plans: Plans) -> None:
        self.files, self.data, self.recordings, self.plans = files, data, recordings, plans
        data.is_recording.connect(recordings.open)
        recordings.is_table.connect(lambda path: data.open([path]))

    def ask(self) -> None:
        self.open(self.files.chooser.to_open("Open", _name_filters()))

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
            self.plans.open(plans[0])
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
