"""Files of trajectories where a command takes scenarios: as its argument, and after `--beside`."""

from collections.abc import Mapping
from functools import wraps
from pathlib import Path
from typing import Any

from corridor.errors import InputError
from corridor.files.kinds import Kind, kind_of
from corridor.files.typed_settings import TYPED_SETTINGS
from ui.cli.recording_flags import RecordingFlags, recording_options
from ui.cli.scenario_flags import Handler


def recordings_as_runs(handler: Handler) -> Handler:
    """Hand a command `recorded`: the recordings among `file` and `beside`, read and by those names.

    It goes above `scenario_options`, from which it keeps those files.
    """

    @recording_options
    @wraps(handler)
    def with_recordings(recording_flags: RecordingFlags, **options: Any) -> Any:
        given = {name: Path(options[name]).expanduser() for name in ("file", "beside") if options[name]}
        kinds = {name: kind_of(path, recording_flags.columns) for name, path in given.items()}
        paths = {name: path for name, path in given.items() if kinds[name] is Kind.RECORDING}
        if not paths:
            recording_flags.refuse_any([given[name] for name in given if kinds[name] is Kind.TABLE])
        if "file" in paths:
            _refuse_scenario_flags(options)
            options |= {"file": None, "beside": options["beside"] or "none"}
        if "beside" in paths:
            options["beside"] = "none"
        recorded = {name: recording_flags.open(path) for name, path in paths.items()}
        return handler(recorded=recorded, **options)

    return with_recordings


def scenario_flags_given(options: Mapping[str, Any]) -> list[str]:
    return [name for name in ("preset", *TYPED_SETTINGS) if options[name] not in (None, ())]


def _refuse_scenario_flags(options: Mapping[str, Any]) -> None:
    if given := scenario_flags_given(options):
        raise InputError(
            f"--{given[0].replace('_', '-')} is for a scenario, and {options['file']} is a recording.",
            "To show both, give the recording after --beside.",
        )
