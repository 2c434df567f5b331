"""The words and numbers round the pictures of a clip."""

import re
from collections.abc import Sequence

from corridor.errors import Message
from corridor.measure.tour import Tour, Visit
from corridor.safety.labels import labels
from corridor.scenario import Scenario
from corridor.scenario.settings import empties
from corridor.scenario.units import units_for
from corridor.scenario.wording import one_line, settings_text
from ui.export.film.content import Footnote, Readout
from ui.export.film.inputs import Run
from ui.export.film.playback import Playback


def run_labels(runs: Sequence[Run], si_units: bool) -> list[str]:
    match runs:
        case [Scenario() as a, Scenario() as b]:
            return [f"{letter}: {text}" for letter, text in zip("AB", labels(a, b, si_units), strict=True)]
        case [_]:
            return [""]
    return ["Model" if isinstance(run, Scenario) else f"Recording: {_title(run)}" for run in runs]


def _title(run: Run) -> str:
    return one_line(run.title if isinstance(run, Scenario) else run.recording.name)


def title_text(runs: Sequence[Run]) -> str:
    """Beside another run, a recording is named by its label. One title of two would pass for both."""
    titles = [_title(run) for run in runs if isinstance(run, Scenario) or len(runs) == 1]
    return " · ".join(dict.fromkeys(titles)) if all(titles) else ""


def caption_text(runs: Sequence[Run], si_units: bool) -> str:
    """The settings of the first scenario: those of a second follow from its label."""
    scenarios = [run for run in runs if isinstance(run, Scenario)]
    parts = [f"Measured in {run.area.text}" for run in runs if not isinstance(run, Scenario)][:1]
    if scenarios:
        whose = "A: " if len(scenarios) > 1 else "Model: " if parts else ""
        parts.append(whose + settings_text(scenarios[0], si_units))
    # A line breaks only between settings.
    return re.sub("(?<![,·]) ", "\N{NO-BREAK SPACE}", " · ".join(parts))


def warning_footnotes(warnings: Sequence[Message]) -> list[Footnote]:
    """The opening clause of each. The export's notes have them whole."""
    clauses = [re.split(r"(?<=.{50})[.:](?: |$)", warning.cause)[0].rstrip(".") for warning in warnings]
    return [Footnote(f"Not to be trusted for real crowds. {'. '.join(clauses)}.", "red")] if clauses else []


def evacuates(run: Run) -> bool:
    return isinstance(run, Scenario) and empties(run)


def clock_text(playbacks: Sequence[Playback], si_units: bool) -> str:
    """Steps are given where all count the same ones, and they mean something."""
    plans = [playback.plan for playback in playbacks]
    has_steps = all(plan.hops and plan.step_duration == plans[0].step_duration for plan in plans)
    step = f"step {playbacks[0].moment.frame.step:,}" if has_steps or not si_units else ""
    seconds = f"{_seconds(playbacks):,.1f} s" if si_units else ""
    return " · ".join(filter(None, (step, seconds)))


def _seconds(playbacks: Sequence[Playback]) -> float:
    return max(playback.seconds for playback in playbacks)


def evacuation_readouts(playbacks: Sequence[Playback], speed_up: float) -> list[Readout]:
    """The clock, and for each evacuation the count; none if there is no evacuation."""
    if not any(evacuates(playback.run) for playback in playbacks):
        return []
    name = "Time" if abs(speed_up - 1) < 0.02 else f"Time, at {float(f'{speed_up:.2g}'):,g}×"
    readouts = [Readout(name, f"{_seconds(playbacks):,.1f} s")]
    for playback in playbacks:
        inside, whose = f"{len(playback.moment.frame.people):,}", playback.label.partition(":")[0]
        if not whose:
            readouts.append(Readout("Still inside", inside))
        elif evacuates(playback.run) and playback.has_ended:
            readouts.append(Readout(f"{whose}: empty after", f"{playback.seconds:,.1f} s"))
        elif evacuates(playback.run):
            readouts.append(Readout(f"{whose}: still inside", inside))
    return readouts


def value_headline(tour: Tour, visit: Visit, si_units: bool) -> str:
    setting = tour.setting.in_real_units(tour.plan.scenario) if si_units else tour.setting
    if setting.path == "density":
        density = units_for(visit.scenario, si_units).density
        return f"{density.name} = {visit.scenario.density * density.factor:.2f} {density.unit}"
    value = float(f"{visit.value:.4g}") if isinstance(visit.value, float) else visit.value
    return f"{setting.title} = {setting.text(value)}"
