"""One way in for every kind of file: scenarios, measured tables and trajectories."""

from collections.abc import Sequence

from corridor.files.record import MEDIA
from ui.window.tasks.files import Files, holds_scenario
from ui.window.tasks.measured_data import MeasuredData
from ui.window.tasks.recordings import Recordings


def _kinds() -> dict[str, tuple[str, ...]]:
    """The readers are loaded on use, for a quick launch."""
    from corridor.files.tables.measured import SUFFIXES as TABLES
    from corridor.files.trajectories.reading import SUFFIXES as TRAJECTORIES

    return {
        "All that Corridor opens": (".toml", *MEDIA, *TABLES, *TRAJECTORIES),
        "Scenarios, and exports that hold one": (".toml", *MEDIA),
        "Measured tables and trajectories": (*TABLES, *TRAJECTORIES),
    }


class Opening:
    def __init__(self, files: Files, data: MeasuredData, recordings: Recordings) -> None:
        self.files, self.data, self.recordings = files, data, recordings

    def ask(self) -> None:
        kinds = (
            f"{name} ({' '.join('*' + end for end in dict.fromkeys(ends))})"
            for name, ends in _kinds().items()
        )
        self.open(self.files.chooser.to_open("Open", ";;".join(kinds)))

    def open(self, paths: Sequence[str]) -> None:
        """Of scenarios and of trajectories, only the first."""
        from corridor.files.trajectories.reading import holds_trajectories

        scenarios = [path for path in paths if holds_scenario(path)]
        recorded = [path for path in paths if path not in scenarios and holds_trajectories(path)]
        if scenarios:
            self.files.open(scenarios[0])
        if recorded:
            self.data.clear()  # or it would be unclear what Calibrate fits
            self.recordings.open(recorded[0])
        if tables := [path for path in paths if path not in scenarios + recorded]:
            self.data.open(tables)
