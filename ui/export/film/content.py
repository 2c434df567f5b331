"""What one frame of a clip holds, with its words and numbers. Any thread may make it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from corridor.errors import Message
from corridor.measure.player import Playhead
from corridor.measure.tour import Tour, Visit
from corridor.safety.outcome import side_names
from corridor.scenario import Scenario, empties
from corridor.scenario.units import units_for
from corridor.scenario.wording import one_line, settings_text
from ui.export.film.inputs import Run
from ui.views.chart import AnyPlot
from ui.views.floor.picture import FloorScene

_MOST_WARNINGS = 8  # more would crowd out the floor


class Readout(NamedTuple):
    """A number in large type, under its name."""

    name: str
    value: str
    colour: str = "ink"


class Footnote(NamedTuple):
    """A paragraph at the foot of the frame."""

    text: str
    colour: str = "muted"
    size: float = 11
    bold: bool = False


@dataclass(frozen=True, eq=False)
class FrameContent:
    """The floors, plots and texts of one frame."""

    scenes: Sequence[FloorScene]
    plots: Sequence[AnyPlot]
    """One plot, or each run's step turn by turn. The same object for as long as it is unchanged."""
    floors_first: bool
    """Whether the floors get all the room they can, and the plot only what is left."""
    footnotes: Sequence[Footnote]
    headline: str = ""
    """The present value of a tour. It takes the title's place, and the title moves to the right."""
    title: str = ""
    readouts: Sequence[Readout] = ()
    clock: str = ""
    """In small type, beside the last footnote."""


def footnotes(difference: str, warnings: Sequence[Message]) -> list[Footnote]:
    """How two runs differ, and the opening clause of each warning. The export's notes have them whole."""
    notes = [Footnote(difference, "ink", 14, bold=True)] if difference else []
    clauses = [re.split(r"(?<=.{50})[.:](?: |$)", warning.cause)[0].rstrip(".") for warning in warnings]
    if len(clauses) > _MOST_WARNINGS:
        shown = _MOST_WARNINGS - 1
        clauses[shown:] = [f"And {len(clauses) - shown} more warnings"]
    return [*notes, Footnote(f"Warning: {'. '.join(clauses)}.", "red")] if clauses else notes


def captioned(
    content: FrameContent, runs: Sequence[Run], playheads: Sequence[Playhead], speed_up: float, si_units: bool
) -> FrameContent:
    """The content with a title, the settings, and an evacuation's readouts or else a small clock."""
    settings = Footnote(_settings_text(runs, si_units))
    content = replace(content, title=_title_text(runs), footnotes=[*content.footnotes, settings])
    if any(map(evacuates, playheads)):
        return replace(content, readouts=_readouts(playheads, content.scenes, speed_up))
    return replace(content, clock=_clock_text(playheads, si_units))


def run_labels(runs: Sequence[Run], si_units: bool) -> list[str]:
    """The name over each floor; none for a run alone."""
    scenarios = [run for run in runs if isinstance(run, Scenario)]
    if len(runs) == 1 or len(scenarios) == 2:
        return side_names(scenarios, si_units)
    return ["Model" if isinstance(run, Scenario) else f"Recording: {_title(run)}" for run in runs]


def _title(run: Run) -> str:
    return one_line(run.title if isinstance(run, Scenario) else run.recording.name)


def _title_text(runs: Sequence[Run]) -> str:
    """The scenarios' titles, or a lone recording's name. Empty if only one of two has a title."""
    titles = [_title(run) for run in runs if isinstance(run, Scenario) or len(runs) == 1]
    return " · ".join(dict.fromkeys(titles)) if all(titles) else ""


def _settings_text(runs: Sequence[Run], si_units: bool) -> str:
    """The settings of the first scenario: those of a second follow from its label."""
    scenarios = [run for run in runs if isinstance(run, Scenario)]
    parts = [run.caption.removesuffix(".") for run in runs if not isinstance(run, Scenario)][:1]
    if scenarios:
        whose = "A: " if len(scenarios) > 1 else "Model: " if parts else ""
        parts.append(whose + settings_text(scenarios[0], si_units))
    # A line breaks only between settings.
    return re.sub("(?<![,·]) ", "\N{NO-BREAK SPACE}", " · ".join(parts)).replace("/", "/\N{WORD JOINER}")


def evacuates(playhead: Playhead) -> bool:
    scenario = playhead.moment.scenario
    return scenario is not None and empties(scenario)


def _clock_text(playheads: Sequence[Playhead], si_units: bool) -> str:
    """The step and the time. In real units the step is left out, unless all runs hop in the same steps."""
    plans = [each.moment.frame.plan for each in playheads]
    has_steps = all(plan.hops and plan.step_duration == plans[0].step_duration for plan in plans)
    step = f"step {playheads[0].moment.frame.step:,}" if has_steps or not si_units else ""
    seconds = _time_text(playheads) if si_units else ""
    return " · ".join(filter(None, (step, seconds)))


def _time_text(playheads: Sequence[Playhead]) -> str:
    return f"{max(each.seconds for each in playheads):,.1f} s"


def _readouts(playheads: Sequence[Playhead], scenes: Sequence[FloorScene], speed_up: float) -> list[Readout]:
    """The clock, and for each evacuation its count and then its time."""
    rounded = float(f"{speed_up:.2g}")
    name = "Time" if abs(speed_up - 1) < 0.02 else f"Time, at {rounded:,g}×"
    readouts = [Readout(name, _time_text(playheads))]
    for playhead, scene, colour in zip(playheads, scenes, ("blue", "red"), strict=False):
        if not evacuates(playhead):
            continue
        if playhead.has_ended:
            name, value = "empty after", _time_text([playhead])
        else:
            name, value = "still inside", f"{len(playhead.moment.frame.people):,}"
        whose = scene.label.partition(":")[0]
        readouts.append(Readout(f"{whose}: {name}" if whose else name.capitalize(), value, colour))
    return readouts


def value_headline(tour: Tour, visit: Visit, si_units: bool) -> str:
    """The setting of a tour with its present value."""
    setting = tour.setting.in_real_units(tour.plan.scenario) if si_units else tour.setting
    if setting.path == "density":
        density = units_for(visit.scenario, si_units).density
        return f"{density.name} = {visit.scenario.density * density.factor:.2f} {density.unit}"
    value = float(f"{visit.value:.4g}") if isinstance(visit.value, float) else visit.value
    return f"{setting.title} = {setting.text(value)}"
