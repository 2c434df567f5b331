"""The flags that say how to read a recording, and where and when to measure it."""

import math
from collections.abc import Sequence
from functools import wraps
from pathlib import Path
from typing import Any, NamedTuple

import click

from corridor.errors import InputError
from corridor.files.trajectories.columns import HOW_TO_NAME, first_row_text
from corridor.files.trajectories.reading import first_rows
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.measure.recordings.placement import Area
from corridor.measure.recordings.recorded_run import RecordedRun, Times, recorded_run
from corridor.measure.recordings.recording import load_recording
from ui.cli.output import progress_bar
from ui.cli.scenario_flags import Handler, with_options


class RecordingFlags(NamedTuple):
    """The values of the flags. None leaves a matter to the file or to the default."""

    area: Area | None
    between: Times | None
    frame_rate: float | None
    length_unit: str | None
    columns: str | None

    @property
    def are_given(self) -> bool:
        return any(value is not None for value in self)

    def open(self, path: Path, per: str = "m2") -> RecordedRun:
        """Read a recording with a progress bar, and make sure that there is something to measure."""
        file = TrajectoryFile(path, self.frame_rate, self.length_unit, self.columns)
        with progress_bar("%") as progress:
            recording = load_recording(file, progress=progress)
        run = recorded_run(recording, self.area, self.between, per)
        run.check_entered(run.points(per))
        return run

    def refuse_any(self, paths: Sequence[Path] = ()) -> None:
        """Refuse the flags, since none of the command's files is a recording."""
        if not self.are_given:
            return
        flag = next(name for name, value in self._asdict().items() if value is not None).replace("_", "-")
        cause = f"Flags such as --{flag} are for trajectories, and none are given."
        for path in paths:
            if not path.exists():
                raise InputError(f"Cannot read {path}: no such file or directory.")
            sample = first_rows(TrajectoryFile(path)) if path.is_file() else None
            if sample and not sample.mentions_density:
                raise InputError(f"{cause} {path.name} may hold some. {first_row_text(sample)}", HOW_TO_NAME)
        raise InputError(f"{cause} Save any that are in a workbook as CSV." if paths else cause)


def _numbers(text: str) -> list[float]:
    """Split a list such as 1,2.5. Return nothing if any part is not a number."""
    try:
        numbers = [float(part) for part in text.replace("−", "-").split(",")]
    except ValueError:
        return []
    return numbers if all(map(math.isfinite, numbers)) else []


def _parse_area(text: str) -> Area:
    corners = _numbers(text)
    if len(corners) != 4:
        raise InputError(f"--area takes two corners in metres, such as 0,-2,1.8,2, not {text!r}.")
    return Area.around(corners[::2], corners[1::2])


def _parse_times(text: str) -> Times:
    times = _numbers(text)
    if len(times) != 2 or not 0 <= times[0] < times[1]:
        raise InputError(
            f"--between takes two times in seconds, the earlier first, such as 10,50, not {text!r}."
        )
    return times[0], times[1]


_OPTIONS = (
    click.option(
        "--area",
        metavar="X0,Y0,X1,Y1",
        help="Where to measure trajectories, in metres in the file's axes.  [default: where people pass]",
    ),
    click.option(
        "--between",
        metavar="T0,T1",
        help="When to measure trajectories, in seconds from their first frame.  [default: throughout]",
    ),
    click.option("--frame-rate", type=float, metavar="FPS", help="Frames per second of trajectories."),
    click.option(
        "--length-unit",
        metavar="UNIT",
        help="The unit of trajectories: m, cm, mm, ft, or the metres for each unit, such as 0.02 for pixels.",
    ),
    click.option(
        "--columns",
        metavar="NAMES",
        help="What the columns hold: such as frame,id,x,-,y or id,time,x,y for trajectories, "
        "and density,speed or -,density,flow for a table. - skips a column.",
    ),
)


def recording_options(handler: Handler) -> Handler:
    """Add the flags, and hand them to the command as one argument, `recording_flags`."""

    @wraps(handler)
    def with_flags(area: str | None, between: str | None, **options: Any) -> Any:
        flags = RecordingFlags(
            None if area is None else _parse_area(area),
            None if between is None else _parse_times(between),
            *(options.pop(name) for name in ("frame_rate", "length_unit", "columns")),
        )
        return handler(recording_flags=flags, **options)

    return with_options(with_flags, _OPTIONS)
