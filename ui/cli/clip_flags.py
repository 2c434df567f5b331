"""From the flags of `animate` to a clip, with what suits the scenario wherever a flag is left out."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import click

from corridor.errors import InputError, whole_number
from corridor.measure.clearing import MAX_RUNS
from corridor.measure.recordings.matching import matching_scenario
from corridor.measure.recordings.recorded_run import RecordedRun
from corridor.measure.recordings.straight import NotStraight
from corridor.measure.studies.plan import StudyPlan, plan_study
from corridor.presets import load_preset
from corridor.scenario import Scenario, empties
from corridor.scenario.variation import parse_variation
from ui.cli.recording_flags import scenario_flags_given
from ui.export.clip import Clip, parse_size
from ui.export.film.inputs import ClipInput, Run, usual_first_step, usual_layout
from ui.views.settings import ViewSettings, colouring_for

Flags = Mapping[str, Any]


def clip_input(scenario: Scenario, beside: Scenario | None, flags: Flags) -> ClipInput:
    """The runs, the tour and the view that the flags ask for."""
    recorded, given = flags["recorded"], click.get_current_context().params
    is_scenario_given = given["file"] or set(scenario_flags_given(given)) - {"seed"}
    if "beside" in recorded and not is_scenario_given:
        scenario = _matching(recorded["beside"], scenario)
    runs = tuple(run for run in (recorded.get("file", scenario), recorded.get("beside", beside)) if run)
    count = whole_number("runs", flags["runs"], 1, MAX_RUNS)
    tour = None if flags["vary"] is None else _tour(runs, flags["vary"], count)
    source = ClipInput(runs, tour=tour, evacuation_runs=count)
    whole_number("lane", flags["lane"], 0, max((each.width for each in source.scenarios), default=1) - 1)
    si_units = flags["units"] == "real" if flags["units"] else _calls_for_real_units(source)
    if not si_units and source.has_recording:
        raise InputError("A recording is in metres and seconds.", "Leave out --units cells.")
    shows_queues = source.has_recording or source.has_evacuation
    colouring = flags["colour"] or ("speed" if shows_queues else colouring_for(source.scenarios[-1]))
    settings = ViewSettings(si_units, colouring=colouring, trails=flags["trails"], lane=flags["lane"])
    return replace(source, settings=settings)


def _matching(run: RecordedRun, default: Scenario) -> Scenario:
    """The scenario that matches a recording of a straight corridor, or else the preset `measured-crowd`."""
    try:
        return matching_scenario(run.recording).replace(seed=default.seed)
    except NotStraight:
        return load_preset("measured-crowd").replace(seed=default.seed)


def _tour(runs: tuple[Run, ...], variation: str, evacuations: int) -> StudyPlan:
    scenario, *others = runs
    if not isinstance(scenario, Scenario):
        raise InputError("A recording has no settings to vary.")
    if others:
        raise InputError("A clip shows either two runs or a tour of one.", "With --vary, give --beside none.")
    path, values = parse_variation(scenario, variation)
    plan = plan_study(scenario, {path: values}, evacuations if empties(scenario) else None)
    if duration := plan.duration_warning():
        click.echo(f"Note: {duration}", err=True)
    return plan


def _calls_for_real_units(source: ClipInput) -> bool:
    """Whether cells and steps would mislead: for real crowds, or where they differ between the runs."""
    grids = {(each.cell_size, each.step_duration) for each in source.scenarios}
    return source.has_real_people or len(grids) > 1 or source.has_evacuation


def clip_of(source: ClipInput, flags: Flags) -> Clip:
    """The clip that the flags ask for."""
    layout, pace = flags["layout"] or usual_layout(source), flags["steps_per_second"]
    if fits_pace := pace is None:
        pace = 1 / source.step_duration if flags["units"] == "real" else Clip.steps_per_second
    return Clip(
        source.usual_seconds if flags["seconds"] is None else flags["seconds"],
        flags["fps"],
        *parse_size(flags["size"]),
        usual_first_step(source, layout) if flags["first_step"] is None else flags["first_step"],
        pace,
        layout,
        dark=flags["theme"] == "dark",
        caption=flags["caption"],
        fits_length=fits_pace and flags["seconds"] is None,
        fits_pace=fits_pace,
    )
