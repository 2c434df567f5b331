"""The flags that say how to read and measure a recording, and recordings in place of scenarios."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, NamedTuple

import click

from corridor.errors import InputError
from corridor.files.kinds import Kind, kind_of
from corridor.files.trajectories.columns import HOW_TO_NAME
from corridor.files.trajectories.reading import first_rows
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.files.typed_settings import TYPED_SETTINGS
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

    @classmethod
    def taken_from(cls, options: dict[str, Any]) -> "RecordingFlags":
        return cls(*(options.pop(name) for name in cls._fields))

    @property
    def given(self) -> list[str]:
        return [f"--{name.replace('_', '-')}" for name, value in self._asdict().items() if value is not None]

    def open(self, path: Path, per: str = "m2") -> RecordedRun:
        """Read a recording with a progress bar, and make sure that there is something to measure."""
        file = TrajectoryFile(path, self.frame_rate, self.length_unit, self.columns)
        with progress_bar("read") as progress:
            run = recorded_run(load_recording(file, progress=progress), self.area, self.between, per)
        if not len(run.points(per).steps):
            advice = f"Give an --area within that{', or other times' if self.between else ''}."
            doubts = " ".join(map(str, run.recording.doubts))  # a wrong unit or column may be the cause
            raise InputError(f"{path.name}: {run.why_no_points()} {advice} {doubts}".strip())
        return run

    def refuse_any(self, paths: Sequence[Path]) -> None:
        """Refuse any flag that is given, since none of the command's files is a recording."""
        if self.given:
            cause = f"Flags such as {self.given[0]} are for trajectories, and none are given."
            for path in paths:
                if (sample := first_rows(path)) and not sample.mentions_density:
                    raise InputError(f"{cause} {path.name} may hold some. {sample.first_row}", HOW_TO_NAME)
            has_workbook = any(path.suffix.lower().startswith((".xls", ".ods")) for path in paths)
            raise InputError(cause, "Save any that are in a workbook as CSV." if has_workbook else "")


def _numbers(text: str, count: int, refusal: str) -> list[float]:
    """Split a list such as 1,2.5 into so many finite numbers."""
    with suppress(ValueError):
        numbers = [float(part) for part in text.replace("−", "-").split(",")]
        if len(numbers) == count and all(map(math.isfinite, numbers)):
            return numbers
    raise InputError(f"{refusal}, not {text!r}.")


def _parse_area(text: str) -> Area:
    corners = _numbers(text, 4, "--area takes two corners in metres, such as 0,-2,1.8,2")
    return Area.around(corners[::2], corners[1::2])


def _parse_times(text: str) -> Times:
    first, last = _numbers(text, 2, "--between takes two times in seconds, such as 10,50")
    if not 0 <= first < last:
        raise InputError(f"--between takes the earlier time first, counted from 0, not {text!r}.")
    return first, last


RECORDING_OPTIONS = (
    click.option(
        "--area",
        metavar="X0,Y0,X1,Y1",
        callback=lambda _context, _option, text: None if text is None else _parse_area(text),
        help="Where to measure trajectories, in metres in the file's axes.  [default: where people pass]",
    ),
    click.option(
        "--between",
        metavar="T0,T1",
        callback=lambda _context, _option, text: None if text is None else _parse_times(text),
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


def recordings_as_runs(handler: Handler) -> Handler:
    """Hand a command `recorded`: the recordings among `file` and `beside`, read and by those names.

    It goes above `scenario_options`, from which it keeps those files.
    """

    @wraps(handler)
    def with_recordings(**options: Any) -> Any:
        recording_flags = RecordingFlags.taken_from(options)
        given = {name: Path(options[name]).expanduser() for name in ("file", "beside") if options[name]}
        kinds = {name: kind_of(path, recording_flags.columns) for name, path in given.items()}
        paths = {name: path for name, path in given.items() if kinds[name] is Kind.RECORDING}
        if not paths:
            recording_flags.refuse_any([given[name] for name in given if kinds[name] is Kind.TABLE])
        if "file" in paths:
            if flags := [name.replace("_", "-") for name in scenario_flags_given(options)]:
                cause = f"--{flags[0]} is for a scenario, and {options['file']} is a recording."
                raise InputError(cause, "To show both, give the recording after --beside.")
            options["file"] = None
        if "beside" in paths:
            options["beside"] = "none"
        return handler(recorded={name: recording_flags.open(path) for name, path in paths.items()}, **options)

    return with_options(with_recordings, RECORDING_OPTIONS)


def scenario_flags_given(options: Mapping[str, Any]) -> list[str]:
    return [name for name in ("preset", *TYPED_SETTINGS) if options[name] not in (None, ())]
