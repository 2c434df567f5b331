"""Files of trajectories where a command takes scenarios: as its argument, and after `--beside`."""

from collections.abc import Mapping
from functools import wraps
from pathlib import Path
from typing import Any

from corridor.errors import InputError
from corridor.files.kinds import Kind, kind_of
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.measure.recordings.placement import Area
from corridor.scenario import Scenario
from ui.cli.data_flags import recording_options
from ui.cli.scenario_flags import Handler


def recordings_as_runs(handler: Handler) -> Handler:
    """Hands a command `area`, and `recorded`: the trajectories among `file` and `beside`, by those names.

    It goes above `scenario_options`, from which it keeps those files.
    """

    @recording_options
    @wraps(handler)
    def with_recordings(
        area: Area | None, frame_rate: float | None, length_unit: str | None, **options: Any
    ) -> Any:
        recorded = {
            name: TrajectoryFile(Path(options[name]).expanduser(), frame_rate, length_unit)
            for name in ("file", "beside")
            if options[name] and kind_of(options[name]) is Kind.RECORDING
        }
        if not recorded and any(flag is not None for flag in (area, frame_rate, length_unit)):
            raise InputError(
                "--area, --frame-rate and --length-unit are for trajectories, and none are given."
            )
        if "file" in recorded:
            _refuse_scenario_flags(options)
            options |= {"file": None, "beside": options["beside"] or "none"}
        if "beside" in recorded:
            options["beside"] = "none"
        return handler(recorded=recorded, area=area, **options)

    return with_recordings


def scenario_flags_given(options: Mapping[str, Any]) -> list[str]:
    return [name for name in ("preset", *Scenario.model_fields) if options[name] not in (None, ())]


def _refuse_scenario_flags(options: Mapping[str, Any]) -> None:
    if given := scenario_flags_given(options):
        raise InputError(
            f"--{given[0].replace('_', '-')} is for a scenario, and {options['file']} is a recording.",
            "To show both, give the recording after --beside.",
        )
